//! Skips or mends the harmless leftovers of drawing: stray lines, empty outlines and bow ties.

use jostle_geometry::{Area, Filling, Outline, ShapeError, is_tangled, sides, signed_size};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::chains::{drop_copies, join, take_dangles, tips};
use super::drawing::{Layer, bounds, without_slivers};
use super::problems::Problems;
use super::sketch::{Figure, Form, length, round};

/// Ends that are this close together, in m, are joined.
const JOIN_TOLERANCE: f64 = 0.002;
/// An outline that is no wall is closed across gaps of this length, in m.
const OUTLINE_GAP: f64 = 0.05;
/// Less than this, in m², is no area.
const NOTHING: f64 = 1e-9;

/// The loose lines of one layer, as outlines where they form any.
pub fn joined(mut figures: Vec<Figure>, layer: Layer, problems: &mut Problems) -> Vec<Figure> {
    drop_copies(&mut figures);
    let mut figures = join(figures, JOIN_TOLERANCE);
    if layer != Layer::Obstacles && figures.iter().any(Figure::is_line) {
        let is_speck =
            |figure: &mut Figure| matches!(&figure.form, Form::Line(line) if length(line) <= OUTLINE_GAP);
        let mut dangles = Vec::from_iter(figures.extract_if(.., is_speck));
        dangles.extend(take_dangles(&mut figures, OUTLINE_GAP));
        figures = join(figures, JOIN_TOLERANCE);
        let loops = |figures: &[Figure]| figures.iter().filter(|figure| !figure.is_line()).count();
        let first = figures.iter().find(|figure| figure.is_line()).map(|figure| figure.place.clone());
        let before = loops(&figures);
        figures = join(figures, OUTLINE_GAP);
        if let Some(place) = first {
            (before..loops(&figures))
                .for_each(|_| problems.count(&place, "outline(s) with a hairline gap", "closed"));
        }
        figures.extend(dangles);
    }
    without_boundaries(figures, layer)
}

/// A hatch often lies on the outlines that it was made from. They must neither count twice nor fill its islands.
fn without_boundaries(figures: Vec<Figure>, layer: Layer) -> Vec<Figure> {
    const SLACK: f64 = 0.02;
    let loops = figures.iter().enumerate().filter_map(|(at, figure)| {
        let (Form::Loop(ring), (min, max)) = (&figure.form, figure.form.bounds()) else { return None };
        Some(GeomWithData::new([min.x, min.y, max.x, max.y], (at, signed_size(ring).abs())))
    });
    let (loops, mut is_spare) = (RTree::bulk_load(loops.collect()), vec![false; figures.len()]);
    for (at, figure) in figures.iter().enumerate() {
        let Form::Fill(outlines) = &figure.form else { continue };
        let rings = Vec::from_iter(outlines.iter().flat_map(Outline::rings));
        for ring in &rings {
            let ((min, max), size) =
                (bounds(ring.iter().copied()).unwrap_or_default(), signed_size(ring).abs());
            let alike = loops.locate_within_distance([min.x, min.y, max.x, max.y], SLACK * SLACK).take(8);
            for (twin, _) in alike.map(|twin| twin.data).filter(|twin| (twin.1 - size).abs() <= SLACK * size)
            {
                is_spare[if rings.len() > 1 || layer == Layer::Obstacles { twin } else { at }] = true;
            }
        }
    }
    figures.into_iter().zip(is_spare).filter_map(|(figure, is_spare)| (!is_spare).then_some(figure)).collect()
}

/// Takes the lines out of a layer that needs outlines. Beside one they are stray, unless they nearly close.
pub fn drop_lines(figures: &mut Vec<Figure>, problems: &mut Problems) {
    let lines = Vec::from_iter(figures.extract_if(.., |figure| figure.is_line()));
    for figure in lines {
        let (Some([from, to]), Form::Line(line)) = (tips(&figure), &figure.form) else { continue };
        let is_outline = signed_size(line).abs() > 1.0 && from.distance(to) < length(line) / 2.0;
        if figures.is_empty() || is_outline {
            let [from, to] = [from, to].map(|end| format!("({:.3}, {:.3})", end.x, end.y));
            problems.refuse(&figure.place, format!("this outline is open between {from} and {to}; close it"));
        } else {
            stray(&figure, problems);
        }
    }
}

pub fn stray(figure: &Figure, problems: &mut Problems) {
    problems.count(&figure.place, &format!("stray line(s) among the {}", plural(figure.layer)), "left out");
}

fn plural(layer: Layer) -> &'static str {
    match layer {
        Layer::Walkable => "outlines of the floor",
        Layer::Starts => "start areas",
        Layer::Sealed => "sealed rooms",
        _ => layer.name(),
    }
}

/// Adds what can be made of a figure to `sound`. One that is in order stays as it is.
pub fn mend(figure: Figure, sound: &mut Vec<Figure>, problems: &mut Problems) {
    if figure.is_line() {
        return sound.push(figure);
    }
    let (given, mut kept, mut is_changed) = (figure.form.clone().into_outlines(), Vec::new(), false);
    let mut walls = Vec::new();
    for outline in given {
        match mended(&outline) {
            Ok(None) => {
                kept.push(outline);
                continue;
            }
            Ok(Some(area)) if area.size() > NOTHING => {
                problems.count(&figure.place, "self-crossing outline(s)", "read as all that it goes round");
                kept.extend(without_slivers(&area));
            }
            Ok(Some(_)) if figure.layer == Layer::Obstacles && length(&outline.outer) > JOIN_TOLERANCE => {
                let ring = outline.outer;
                walls.push(figure.with(Form::Line(if ring.len() == 2 { ring } else { round(&ring) })));
            }
            Ok(Some(_)) => {
                let noun = format!("empty outline(s) among the {}", plural(figure.layer));
                problems.count(&figure.place, &noun, "left out");
            }
            Err(cause) => problems.refuse(&figure.place, cause),
        }
        is_changed = true;
    }
    match (is_changed, &figure.form, &kept[..]) {
        (_, _, []) => {}
        (false, ..) => sound.push(figure),
        // What it goes round may still be rooms.
        (true, Form::Loop(_), _)
            if figure.layer == Layer::Obstacles && kept.iter().all(|part| part.holes.is_empty()) =>
        {
            sound.extend(kept.into_iter().map(|part| figure.with(Form::Loop(part.outer))));
        }
        (true, ..) => sound.push(figure.with(Form::Fill(kept))),
    }
    sound.extend(walls);
}

/// `None` if it needs no mending.
fn mended(outline: &Outline) -> Result<Option<Area>, ShapeError> {
    if is_tangled(&Vec::from_iter(outline.rings().flat_map(|ring| sides(ring))), 0.0) {
        return Err(ShapeError::Tangled);
    }
    if Area::new(std::slice::from_ref(outline)).is_ok_and(|area| area.size() > NOTHING) {
        return Ok(None);
    }
    let holes = outline.holes.iter().map(|hole| Area::filled(std::slice::from_ref(hole), Filling::NonZero));
    let holes = holes.collect::<Result<Vec<_>, _>>()?;
    let outer = Area::filled(std::slice::from_ref(&outline.outer), Filling::NonZero)?;
    Ok(Some(if outer.is_empty() { outer } else { outer.without(&Area::union(&Vec::from_iter(&holes))) }))
}

/// What mended figures cover.
pub fn area_of<'a>(figures: impl IntoIterator<Item = &'a Figure>) -> Area {
    let outlines = figures.into_iter().flat_map(|figure| figure.form.clone().into_outlines());
    Area::new(&Vec::from_iter(outlines)).unwrap_or_default()
}
