//! A floor as GeoJSON, with a feature on each line.

use jostle_geometry::Outline;
use jostle_model::Vec2;
use serde_json::{Value, json};

use crate::plan_file::{Drawing, Layer};

pub fn of(drawing: &Drawing) -> String {
    let line = |points: &[Vec2]| Vec::from_iter(points.iter().map(Vec2::to_array));
    let closed = |ring: &Vec<Vec2>| {
        let first = ring.first().filter(|&first| Some(first) != ring.last());
        line(&Vec::from_iter(ring.iter().chain(first).copied()))
    };
    let polygon = |outline: &Outline| Vec::from_iter(outline.rings().map(closed));
    let shapes = drawing.shapes.iter().map(|shape| {
        let polygons = Vec::from_iter(shape.outlines.iter().map(polygon));
        feature(shape.layer, shape.name.as_deref(), "MultiPolygon", json!(polygons))
    });
    let walls = drawing
        .walls
        .iter()
        .map(|(points, _)| feature(Layer::Obstacles, None, "LineString", json!(line(points))));
    let features = Vec::from_iter(shapes.chain(walls)).join(",\n");
    format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{features}\n]}}\n")
}

fn feature(layer: Layer, name: Option<&str>, kind: &str, coordinates: Value) -> String {
    let properties = match name {
        Some(name) => json!({ "layer": layer.name(), "name": name }),
        None => json!({ "layer": layer.name() }),
    };
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } })
        .to_string()
}
