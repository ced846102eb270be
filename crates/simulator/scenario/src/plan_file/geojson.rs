//! Plans as GeoJSON. It is read from the scenario's own tree, so that an error names its feature.

use jostle_geometry::Outline;
use jostle_model::Vec2;

use super::drawing::{Drawing, Layer, Shape};
use crate::error::{Place, Result, excerpt};
use crate::files::File;
use crate::limits;
use crate::syntax::{self, Item, Table};

/// The properties that may say which layer a feature is on.
const LAYER_KEYS: [&str; 4] = ["layer", "type", "kind", "role"];

const GEOMETRIES: [&str; 7] =
    ["Polygon", "MultiPolygon", "LineString", "MultiLineString", "GeometryCollection", "Point", "MultiPoint"];

struct Feature<'a> {
    geometry: Item<'a>,
    name: Option<String>,
    layer: Option<Layer>,
    /// What its properties call it, which may be none of our layers.
    label: Option<&'a str>,
}

#[derive(Default)]
struct Parts {
    outlines: Vec<Outline>,
    lines: Vec<Vec<Vec2>>,
    points: usize,
}

pub fn read(file: &File, place: &Place, warnings: &mut Vec<String>) -> Result<Drawing> {
    let text = file.text()?;
    // Each corner is a list, and there are fewer lists round corners than corners.
    if text.matches('[').nth(2 * limits::VERTICES).is_some() {
        return Err(place.error(limits::too_many_vertices()));
    }
    let root = syntax::parse_json(&place.file, &text, None)?;
    let root = Item::root(&place.file, &root).any_table()?;
    let mut drawing = Drawing::default();
    if is_web_mercator(&root) {
        let cause = "Web Mercator (EPSG:3857) stretches lengths; export the plan in UTM or in degrees";
        warnings.push(place.warning(cause));
    }
    let features = match root.need("type")?.text()? {
        "FeatureCollection" => root.need("features")?.list()?.map(|item| feature(&item)).collect(),
        "Feature" => feature(&root.item).map(|feature| vec![feature]),
        _ => Ok(vec![Some(Feature { geometry: root.item.clone(), name: None, layer: None, label: None })]),
    }?;
    let has_floor = features.iter().flatten().any(|feature| feature.layer == Some(Layer::Walkable));
    for feature in features.into_iter().flatten() {
        add(&mut drawing, feature, has_floor, warnings)?;
    }
    Ok(drawing)
}

fn is_web_mercator(root: &Table) -> bool {
    let name = || root.get("crs")?.any_table().ok()?.get("properties")?.any_table().ok()?.get("name");
    name().is_some_and(|name| name.text().is_ok_and(|name| name.ends_with(":3857")))
}

/// `None` for one without a geometry.
fn feature<'a>(item: &Item<'a>) -> Result<Option<Feature<'a>>> {
    let table = item.any_table()?;
    let properties = table.read("properties", Item::any_table)?;
    let text = |key| {
        let mut entries = properties.iter().flat_map(Table::entries);
        entries
            .find(|(name, _)| name.eq_ignore_ascii_case(key))?
            .1
            .text()
            .ok()
            .filter(|text| !text.is_empty())
    };
    let is_wall = |label: &str| ["wall", "walls"].iter().any(|name| label.eq_ignore_ascii_case(name));
    let own = |label| [Layer::Areas, Layer::Sealed].into_iter().find(|layer| layer.name() == label);
    let labels = || LAYER_KEYS.into_iter().filter_map(text);
    Ok(table.get("geometry").map(|geometry| Feature {
        geometry,
        name: text("name").map(str::to_owned),
        layer: labels().find_map(|label| {
            Layer::named(label).or(own(label)).or(is_wall(label).then_some(Layer::Obstacles))
        }),
        label: labels().next(),
    }))
}

/// `has_floor` says whether some feature is marked as the walkable area.
fn add(drawing: &mut Drawing, feature: Feature, has_floor: bool, warnings: &mut Vec<String>) -> Result<()> {
    let Feature { geometry, name, layer, label } = feature;
    let (mut parts, place) = (Parts::default(), geometry.place());
    parts.gather(&geometry)?;
    let is_solid = matches!(layer, None | Some(Layer::Obstacles));
    if layer.is_some() && (parts.points > 0 || !(is_solid || parts.lines.is_empty())) {
        return Err(place.error("this must be a Polygon; only obstacles may be lines"));
    }
    if layer.is_none() {
        let (known, stray) =
            (Layer::NAMES, label.map_or("none".into(), |text| format!("`{}`", excerpt(text))));
        let is_left_out = has_floor && (label.is_some() || !parts.outlines.is_empty());
        if is_left_out || label.is_some() {
            let fate =
                if is_left_out { "is left out" } else { "counts as floor, or as a wall if it is a line" };
            warnings.push(place.warning(format!("this {fate}: its layer is {stray}, not one of {known}")));
        } else if parts.points > 0 {
            warnings.push(place.warning("a point has no part in a plan, and is left out"));
        }
        if is_left_out {
            return Ok(());
        }
    }
    drawing.walls.extend(parts.lines.into_iter().map(|line| (line, place.clone())));
    if !parts.outlines.is_empty() {
        let layer = layer.unwrap_or(Layer::Walkable);
        drawing.shapes.push(Shape { layer, name, outlines: parts.outlines, place });
    }
    Ok(())
}

impl Parts {
    fn gather(&mut self, geometry: &Item) -> Result<()> {
        let table = geometry.any_table()?;
        let kind = GEOMETRIES[table.need("type")?.choice("geometry", &GEOMETRIES)?];
        if kind == "GeometryCollection" {
            return table.need("geometries")?.list()?.try_for_each(|part| self.gather(&part));
        }
        let coordinates = table.need("coordinates")?;
        for part in if kind.starts_with("Multi") { coordinates.list()?.collect() } else { vec![coordinates] }
        {
            match kind.trim_start_matches("Multi") {
                "Polygon" => {
                    let mut rings = part.list()?.map(|ring| line(&ring));
                    let outer = rings.next().ok_or_else(|| part.error("a polygon needs a ring"))??;
                    self.outlines.push(Outline { outer, holes: rings.collect::<Result<_>>()? });
                }
                "LineString" => self.lines.push(line(&part)?),
                _ => self.points += 1,
            }
        }
        Ok(())
    }
}

/// A height is dropped.
fn line(item: &Item) -> Result<Vec<Vec2>> {
    let point = |item: Item| match item.list().map(|numbers| numbers.take(2).collect::<Vec<_>>()).as_deref() {
        Ok([x, y]) => Ok(Vec2::new(x.number()?, y.number()?)),
        _ => Err(item.expected("[x, y]")),
    };
    item.list()?.map(point).collect()
}
