//! Drawings and maps as they really are. Most tests put one obstacle on a floor of 20 × 10 m.

mod blocks;
mod entities;
mod hostile;
mod layers;
mod maps;
mod references;
mod units;
mod walls;

use serde_json::{Value, json};

use crate::cad::{METRES, floor};
use crate::common::Desk;
use crate::survey;

/// The sections of a DXF file, as codes and values by turns with spaces between.
#[derive(Default)]
pub struct Dxf<'a> {
    pub units: u8,
    pub layers: &'a str,
    pub blocks: &'a str,
    pub entities: &'a str,
    pub objects: &'a str,
}

impl Dxf<'_> {
    pub fn text(&self) -> String {
        let Self { units, layers, blocks, entities, objects } = self;
        let text = format!(
            "0 SECTION 2 HEADER 9 $ACADVER 1 AC1027 9 $INSUNITS 70 {units} 0 ENDSEC
             0 SECTION 2 TABLES 0 TABLE 2 LAYER {layers} 0 ENDTAB 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC
             0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 SECTION 2 OBJECTS {objects} 0 ENDSEC 0 EOF"
        );
        text.split_whitespace().map(|word| format!("{word} \r\n")).collect()
    }

    /// In metres, as `plan.dxf`, which `s.toml` names.
    fn desk(self) -> Desk {
        let desk = Desk::new();
        desk.write("plan.dxf", &Self { units: METRES, ..self }.text())
            .write("s.toml", "geometry.file = 'plan.dxf'");
        desk
    }

    fn on_floor(self) -> Desk {
        Dxf { entities: &format!("{} {}", floor(), self.entities), ..self }.desk()
    }
}

fn entities(entities: &str) -> Dxf<'_> {
    Dxf { entities, ..Dxf::default() }
}

/// `numbers` are x and y by turns. Each point has the group `code` for its x.
fn points(code: u8, numbers: &str) -> String {
    let each = [code, code + 10].into_iter().cycle().zip(numbers.split_whitespace());
    each.map(|(code, number)| format!(" {code} {number} ")).collect()
}

fn open(layer: &str, numbers: &str) -> String {
    format!(" 0 LWPOLYLINE 8 {layer} {}", points(10, numbers))
}

fn closed(layer: &str, numbers: &str) -> String {
    format!(" 0 LWPOLYLINE 8 {layer} 70 1 {}", points(10, numbers))
}

/// It leaves 191 m² of the floor.
const WALL: &str = "8 0  9 0  9 9  8 9";

/// The warnings must have all of `words`. With none, there must be no warning.
#[track_caller]
fn assert_read(desk: &Desk, plan: &str, flags: &str, expected: f64, words: &[&str]) {
    let (area, _, warnings) = survey(desk, plan, flags);
    assert!((area - expected).abs() < 0.11, "{area} m², not {expected}; {warnings}");
    assert!(words.iter().all(|word| warnings.contains(word)), "{words:?} are not in: {warnings}");
    assert!(!words.is_empty() || warnings.is_empty(), "{warnings}");
}

#[track_caller]
fn assert_covers(dxf: Dxf, size: f64, words: &[&str]) {
    assert_read(&dxf.on_floor(), "plan.dxf", "", 200.0 - size, words);
}

/// The thin walls of `s.toml`, to the millimetre.
fn thin_walls(desk: &Desk) -> Vec<[f64; 4]> {
    desk.run("s.toml --no-report");
    let walls: Vec<[[f64; 2]; 2]> =
        serde_json::from_value(crate::json(desk, "out/trajectories.scene.json")["walls"].take()).unwrap();
    walls.into_iter().map(|[[a, b], [c, d]]| [a, b, c, d].map(|at| (at * 1e3).round() / 1e3)).collect()
}

fn feature(properties: Value, kind: &str, coordinates: Value) -> Value {
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } })
}

pub fn polygon(properties: Value, [x0, y0, x1, y1]: [f64; 4]) -> Value {
    feature(properties, "Polygon", json!([[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]]))
}

pub fn write_map(desk: &Desk, features: &[Value]) {
    desk.write("plan.geojson", &json!({ "type": "FeatureCollection", "features": features }).to_string());
}
