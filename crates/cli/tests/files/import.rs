//! A plan by itself, and `jostle import`.

use serde_json::json;

use crate::assert_refused;
use crate::common::Desk;

pub fn files(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(desk.path(folder)).unwrap();
    let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

/// Imports a plan into the folder `plan`, and compares the runs of both byte for byte.
#[track_caller]
pub fn assert_same_run(desk: &Desk, plan: &str, flags: &str) {
    let outcome = desk.jostle(&format!("import {plan} -o plan --overwrite {flags}"));
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    let [direct, imported] = [&format!("{plan} {flags}")[..], "plan/scenario.toml"].map(|scenario| {
        assert!(desk.run(&format!("{scenario} --no-report"))["people"]["arrived"].as_u64() > Some(0));
        desk.read("out/trajectories.csv")
    });
    assert!(direct == imported, "the runs of {plan} differ");
}

fn feature(properties: serde_json::Value, [x0, y0, x1, y1]: [f64; 4]) -> serde_json::Value {
    let ring = [[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]];
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": "Polygon", "coordinates": [ring] } })
}

fn collection(features: &[serde_json::Value]) -> String {
    json!({ "type": "FeatureCollection", "features": features }).to_string()
}

/// In units of which a metre has `scale`.
fn hall(scale: f64) -> String {
    let on =
        |layer: &str, area: [f64; 4]| feature(json!({ "layer": layer }), area.map(|length| length * scale));
    let wall =
        json!({ "type": "LineString", "coordinates": [[15.0 * scale, 0], [15.0 * scale, 4.3 * scale]] });
    collection(&[
        on("walkablearea", [0.0, 0.0, 20.0, 10.0]),
        on("obstacles", [15.0, 5.5, 15.3, 10.0]),
        on("exits", [19.0, 0.0, 20.0, 10.0]),
        on("distributions", [0.0, 0.0, 12.0, 10.0]),
        json!({ "type": "Feature", "properties": { "layer": "obstacles" }, "geometry": wall }),
    ])
}

#[test]
fn a_plan_by_itself_has_one_person_to_each_ten_square_metres() {
    let desk = Desk::new();
    assert_eq!(desk.write("hall.geojson", &hall(1.0)).run("hall.geojson")["people"]["arrived"], 12);
    assert_eq!(desk.run("hall.geojson --set groups.occupants.density=0.5")["people"]["arrived"], 60);
    assert!(!desk.read("out/report.html").contains("people file"));
    desk.write("bare.wkt", "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))");
    assert_refused(&desk, "run bare.wkt", &["bare.wkt: groups", "no start area"]);
}

#[test]
fn an_imported_drawing_gives_the_same_run() {
    let desk = Desk::new();
    assert_same_run(desk.write("hall.geojson", &hall(1.0)), "hall.geojson", "");
    assert_same_run(
        desk.write("feet.geojson", &hall(1.0 / 0.3048)),
        "feet.geojson",
        "--set geometry.units=ft",
    );
    assert_eq!(files(&desk, "plan"), ["floor-1.geojson", "floor-1.png", "notes.txt", "scenario.toml"]);
}

#[test]
fn an_import_replaces_nothing_unasked() {
    let desk = Desk::new();
    assert_eq!(desk.write("hall.geojson", &hall(1.0)).jostle("import hall.geojson -o plan").status, 0);
    desk.write("plan/scenario.toml", "edited");
    assert_refused(&desk, "import hall.geojson -o plan", &["scenario.toml", "--overwrite"]);
    assert_refused(&desk, "import plan/floor-1.geojson -o plan --overwrite", &["would replace the plan"]);
    assert_refused(&desk, "import plan/scenario.toml -o other", &["must end in .ifc"]);
    assert_refused(&desk, "import hall.geojson -o other --set simulation.seed=2", &["only geometry.units"]);
    assert_eq!(desk.read("plan/scenario.toml"), "edited");
}

#[test]
fn the_levels_of_an_indoor_map_are_floors() {
    let on = |level: &str, area| feature(json!({ "indoor": "area", "level": level }), area);
    let parts =
        [[0.0, 0.0, 9.0, 10.0], [9.0, 9.0, 11.0, 10.0], [11.0, 0.0, 20.0, 10.0]].map(|part| on("0", part));
    let desk = Desk::new();
    desk.write("map.geojson", &collection(&[&[on("1", [0.0, 0.0, 20.0, 10.0])], &parts[..]].concat())).write(
        "s.toml",
        "geometry.file = 'map.geojson'
        stairwells = [{ entry = [0, 4.4, 0, 2], run = 3 }]
        targets = [{ name = 'exit', area = [19, 0, 20, 10] }]
        groups = [{ count = 5, floor = ['0', '1'], area = [1, 0, 8, 10] }]",
    );
    let summary = desk.run("s.toml");
    let floor = |at: usize| {
        (
            summary["floors"][at]["name"].as_str().unwrap(),
            summary["floors"][at]["area"].as_f64().unwrap().round(),
        )
    };
    assert_eq!([floor(0), floor(1)], [("0", 182.0), ("1", 200.0)]);
    assert_eq!((&summary["people"]["arrived"], &summary["stairs"][0]["users"]), (&json!(10), &json!(5)));
}

#[test]
fn a_plan_that_is_refused_still_shows_its_warnings() {
    let features = [
        ("walkablearea", 0.0, 20.0),
        ("obstacles", 9.0, 10.0),
        ("exits", 19.0, 20.0),
        ("distributions", 0.0, 8.0),
        ("doors", 9.0, 10.0),
    ]
    .map(|(layer, from, to)| feature(json!({ "layer": layer }), [from, 0.0, to, 10.0]));
    let desk = Desk::new();
    desk.write("shut.geojson", &collection(&features));
    assert_refused(
        &desk,
        "run shut.geojson",
        &["walls close off every way", "\nwarning: shut.geojson", "`doors`"],
    );
}

#[cfg(not(feature = "ifc"))]
#[test]
fn a_build_without_ifc_says_how_to_get_it() {
    assert_refused(Desk::new().write("m.ifc", "ISO-10303-21;"), "run m.ifc", &["m.ifc", "--features ifc"]);
}
