//! Plans as DXF, on JuPedSim's layers.

mod chains;
mod strokes;

use std::collections::BTreeSet;

use encoding_rs::UTF_8;
use jostle_geometry::{Area, Outline};

use self::strokes::{Stroke, Tracer};
use super::drawing::{Drawing, Layer, Shape, bounds};
use super::units::{Scale, Units};
use crate::error::{Place, Result, excerpt};
use crate::files::File;
use crate::syntax::decode_text;

/// A curve's chords stay this close to it, in m.
const CURVE_TOLERANCE: f64 = 0.005;
/// Ends that are this close together, in m, are joined.
const JOIN_TOLERANCE: f64 = 0.002;

pub fn read(
    file: &File,
    units: Option<Units>,
    place: &Place,
    warnings: &mut Vec<String>,
) -> Result<(Drawing, Scale)> {
    let file = load(file, place, warnings)?;
    // How finely curves are cut depends on the units, and those on a first look at the size.
    let rough = Tracer::trace(&file, f64::INFINITY, place)?;
    let floor = rough.strokes.iter().filter(|stroke| stroke.layer == Layer::Walkable);
    let size = bounds(floor.flat_map(|stroke| stroke.points.iter().copied()))
        .ok_or_else(|| place.error(no_floor(&rough.other_layers)))?;
    let scale = Scale::choose(units, declared_units(&file), size, place, warnings)?;
    let looks_meant = |name: &str| name.starts_with("jps") || name.contains("wall");
    for layer in rough.other_layers.iter().filter(|name| looks_meant(&name.to_lowercase())) {
        let cause = format!("the layer `{}` is not used; only {} are", excerpt(layer), Layer::NAMES);
        warnings.push(place.warning(cause));
    }

    let unit = scale.factor.max_element();
    let strokes = Tracer::trace(&file, CURVE_TOLERANCE / unit, place)?.strokes;
    let mut drawing = Drawing::default();
    for layer in Layer::DRAWN {
        let own = strokes.iter().filter(|stroke| stroke.layer == layer).cloned().collect();
        for stroke in chains::join(own, JOIN_TOLERANCE / unit) {
            add(&mut drawing, stroke)?;
        }
    }
    warn_of_islands(&drawing, &scale, warnings);
    Ok((drawing, scale))
}

fn load(file: &File, place: &Place, warnings: &mut Vec<String>) -> Result<dxf::Drawing> {
    let bytes = file.bytes()?;
    let loaded = if bytes.starts_with(b"AutoCAD Binary DXF") {
        dxf::Drawing::load(&mut &bytes[..])
    } else if bytes.starts_with(b"AC10") {
        return Err(place.error("is a DWG file; save the drawing as DXF"));
    } else {
        let text = decode_text(bytes, place)?;
        if !text.trim_end().ends_with("EOF") {
            return Err(place.error("is not a whole DXF file: it does not end in EOF"));
        }
        warn_of_fills(&text, place, warnings);
        let trimmed: String = text.trim_start().lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
        dxf::Drawing::load_with_encoding(&mut trimmed.as_bytes(), UTF_8)
    };
    loaded.map_err(|cause| place.error(format!("not valid DXF: {cause}")))
}

/// The `dxf` crate passes over these without a word, and an obstacle must not vanish so.
fn warn_of_fills(text: &str, place: &Place, warnings: &mut Vec<String>) {
    let (mut lines, mut fill) = (text.trim_start().lines().map(str::trim), None);
    let mut seen = BTreeSet::new();
    while let (Some(code), Some(value)) = (lines.next(), lines.next()) {
        match (code, fill) {
            ("0", _) => fill = ["HATCH", "MPOLYGON"].contains(&value).then_some(value),
            ("8", Some(kind)) if Layer::named(value).is_some() => drop(seen.insert((kind, value))),
            _ => {}
        }
    }
    warnings.extend(seen.iter().map(|(kind, layer)| {
        place.warning(format!(
            "a {kind} on the layer `{layer}` is left out; it counts only if its outline is drawn"
        ))
    }));
}

fn declared_units(file: &dxf::Drawing) -> Option<Units> {
    use dxf::enums::Units as Declared;
    match file.header.default_drawing_units {
        Declared::Meters => Some(Units::METRES),
        Declared::Decimeters => Some(Units::Length("dm", 0.1)),
        Declared::Centimeters => Some(Units::CENTIMETRES),
        Declared::Millimeters => Some(Units::MILLIMETRES),
        Declared::Kilometers => Some(Units::Length("km", 1000.0)),
        Declared::Inches => Some(Units::INCHES),
        Declared::Feet => Some(Units::FEET),
        Declared::Yards => Some(Units::Length("yd", 0.9144)),
        _ => None,
    }
}

fn no_floor(layers: &BTreeSet<String>) -> String {
    const MOST_LISTED: usize = 20;
    let names: Vec<String> = layers.iter().take(MOST_LISTED).map(|name| excerpt(name)).collect();
    let others = if names.is_empty() { String::new() } else { format!(" (it has {})", names.join(", ")) };
    format!("nothing is drawn on a layer called `walkablearea`{others}; put the floor's outline on one")
}

fn add(drawing: &mut Drawing, Stroke { layer, points, closed, place }: Stroke) -> Result<()> {
    if closed {
        let outlines = vec![Outline { outer: points, holes: Vec::new() }];
        drawing.shapes.push(Shape { layer, name: None, outlines, place });
    } else if layer == Layer::Obstacles {
        drawing.walls.push((points, place));
    } else {
        let [from, to] =
            [points[0], points[points.len() - 1]].map(|end| format!("({:.3}, {:.3})", end.x, end.y));
        return Err(place.error(format!("this outline is open between {from} and {to}; close it")));
    }
    Ok(())
}

/// A second outline inside the floor adds nothing to it, so it was probably meant as a hole.
fn warn_of_islands(drawing: &Drawing, scale: &Scale, warnings: &mut Vec<String>) {
    let floors = || drawing.shapes.iter().filter(|shape| shape.layer == Layer::Walkable);
    let Some((zero, _)) = drawing.bounds().filter(|_| floors().nth(1).is_some()) else { return };
    let area = |shape: &Shape| Area::new(&[shape.outlines[0].map(|p| (p - zero) * scale.factor)]).ok();
    let mut areas: Vec<_> = floors().filter_map(|shape| Some((area(shape)?, &shape.place))).collect();
    areas.sort_by(|a, b| b.0.size().total_cmp(&a.0.size()));
    let Some(((largest, _), others)) = areas.split_first() else { return };
    if let Some((_, place)) = others.iter().find(|(area, _)| area.without(largest).size() < 1e-6) {
        let cause = "this lies inside the walkable area and changes nothing; a hole belongs on `obstacles`";
        warnings.push(place.warning(cause));
    }
}
