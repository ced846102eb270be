//! DXF plans. The files are written here group by group, so that no DXF library checks itself.

use std::f64::consts::PI;

use crate::common::Desk;
use crate::drawings::Dxf;
use crate::{assert_refused, json, survey};

pub const METRES: u8 = 6;
const MILLIMETRES: u8 = 4;

/// `blocks` and `entities` are codes and values by turns, with spaces between.
pub fn drawing(units: u8, blocks: &str, entities: &[String]) -> Desk {
    let desk = Desk::new();
    desk.write("plan.dxf", &Dxf { units, blocks, entities: &entities.join(" "), ..Dxf::default() }.text());
    desk
}

pub fn rectangle(layer: &str, [left, low, right, high]: [i32; 4]) -> String {
    format!(
        "0 LWPOLYLINE 8 {layer} 90 4 70 1 10 {left} 20 {low} 10 {right} 20 {low} 10 {right} 20 {high} 10 {left} 20 {high}"
    )
}

pub fn line(layer: &str, [x1, y1, x2, y2]: [i32; 4]) -> String {
    format!("0 LINE 8 {layer} 10 {x1} 20 {y1} 11 {x2} 21 {y2}")
}

pub fn floor() -> String {
    rectangle("walkablearea", [0, 0, 20, 10])
}

#[track_caller]
pub fn assert_area(desk: &Desk, expected: f64) {
    let (area, _, warnings) = survey(desk, "plan.dxf", "");
    assert!((area - expected).abs() < 0.15 && warnings.is_empty(), "{area} m², not {expected}; {warnings}");
}

#[test]
fn layers_match_in_any_case_and_name_the_targets_and_start_areas() {
    let entities = [
        rectangle("JPS-WalkableArea", [0, 0, 20, 10]),
        rectangle("Obstacles", [8, 4, 10, 6]),
        rectangle("jps-exits", [19, 0, 20, 2]),
        rectangle("EXITS", [19, 8, 20, 10]),
        rectangle("jps-distributions", [1, 1, 4, 4]),
        "0 CIRCLE 8 jps-waypoints 10 5 20 8 40 1".into(),
        rectangle("furniture", [12, 2, 14, 4]),
        rectangle("obstacles", [0, 0, 5, 5]).replace(" 8 ", " 67 1 8 "),
    ];
    let desk = drawing(METRES, "", &entities);
    assert_eq!(survey(&desk, "plan.dxf", ""), (196.0, "exit1, exit2, waypoint1".into(), String::new()));
    desk.write("s.toml", "geometry.file = 'plan.dxf'\ngroups = [{ count = 8, area = 'start1', route = ['waypoint1', 'exit2'] }]");
    assert_eq!(desk.run("s.toml")["targets"][1]["arrived"], 8);
    let rows = desk.table("out/trajectories.csv");
    assert!(rows[..8].iter().all(|row| (1.0..=4.0).contains(&row[3]) && (1.0..=4.0).contains(&row[4])));
}

#[test]
fn curves_enclose_their_true_area() {
    let half_disc = "0 ARC 8 obstacles 10 10 20 5 40 2 50 0 51 180";
    for (entities, area) in [
        (vec!["0 CIRCLE 8 obstacles 10 10 20 5 40 2".into()], 4.0 * PI),
        (vec![half_disc.into(), line("obstacles", [12, 5, 8, 5])], 2.0 * PI),
        (
            vec!["0 ELLIPSE 8 obstacles 10 10 20 5 11 0 21 3 40 0.5 41 0 42 6.283185307179586".into()],
            4.5 * PI,
        ),
        (vec!["0 SOLID 8 obstacles 10 1 20 1 11 3 21 1 12 1 22 4 13 3 23 4".into()], 6.0),
    ] {
        assert_area(&drawing(METRES, "", &[vec![floor()], entities].concat()), 200.0 - area);
    }
    // The east side bulges out, or in, by a half circle.
    for bulge in [1.0, -1.0] {
        let light =
            format!("0 LWPOLYLINE 8 walkablearea 70 1 10 0 20 0 10 10 20 0 42 {bulge} 10 10 20 4 10 0 20 4");
        let corners = [(0, 0, 0.0), (10, 0, bulge), (10, 4, 0.0), (0, 4, 0.0)];
        let corners =
            corners.map(|(x, y, bulge)| format!("0 VERTEX 8 walkablearea 10 {x} 20 {y} 42 {bulge}"));
        let heavy = format!("0 POLYLINE 8 walkablearea 66 1 70 1 {} 0 SEQEND", corners.join(" "));
        for outline in [light, heavy] {
            assert_area(&drawing(METRES, "", &[outline]), 40.0 + bulge * 2.0 * PI);
        }
    }
}

#[test]
fn loose_lines_are_joined_and_open_obstacles_are_thin_walls() {
    let sides = [[0, 0, 20, 0], [0, 10, 20, 10], [0, 10, 0, 0], [20, 0, 20, 10], [20, 0, 0, 0]];
    let mut entities = sides.map(|side| line("walkablearea", side)).to_vec();
    entities.push(line("obstacles", [5, 0, 5, 8]));
    let desk = drawing(METRES, "", &entities);
    assert_area(&desk, 200.0);
    desk.run("s.toml");
    assert_eq!(
        json(&desk, "out/trajectories.scene.json")["walls"],
        serde_json::json!([[[5.0, 0.0], [5.0, 8.0]]])
    );
}

#[test]
fn blocks_and_mirrored_entities_land_where_they_are_drawn() {
    let block = format!("0 BLOCK 2 pillar 10 1 20 1 {} 0 ENDBLK", rectangle("0", [1, 1, 3, 2]));
    // Turned upright and doubled, it is 2 × 4 m, and only half of it is on the floor.
    let turned = "0 INSERT 8 obstacles 2 pillar 10 5 20 8 41 2 42 2 50 90".to_owned();
    let row = "0 INSERT 8 obstacles 2 pillar 10 8 20 1 70 3 44 4".to_owned();
    let mirrored = rectangle("obstacles", [-12, 5, -11, 6]) + " 210 0 220 0 230 -1";
    assert_area(&drawing(METRES, &block, &[floor(), turned, row, mirrored]), 200.0 - 4.0 - 6.0 - 1.0);
}

#[test]
fn declared_units_are_used_unless_they_are_absurd() {
    assert_area(&drawing(MILLIMETRES, "", &[rectangle("walkablearea", [0, 0, 20_000, 10_000])]), 200.0);
    let desk = drawing(MILLIMETRES, "", &[floor()]);
    let (area, _, warning) = survey(&desk, "plan.dxf", "");
    assert!(
        area == 200.0 && warning.contains("declares mm") && warning.contains("units = \"m\""),
        "{warning}"
    );
    assert_eq!(survey(&desk, "plan.dxf", "--set geometry.units=m"), (200.0, String::new(), String::new()));
}

#[test]
fn nothing_on_our_layers_vanishes_without_a_word() {
    for (entity, word) in [
        ("0 HATCH 8 obstacles".into(), "HATCH"),
        (rectangle("walkablearea", [2, 2, 3, 3]), "hole"),
        (line("A-WALLS", [2, 0, 2, 5]), "A-WALLS"),
    ] {
        let warning = survey(&drawing(METRES, "", &[floor(), entity]), "plan.dxf", "").2;
        assert!(warning.contains(word), "{warning}");
    }
}

#[test]
fn faults_name_their_layer_and_cause() {
    let endless = "0 BLOCK 2 loop 0 INSERT 8 0 2 loop 0 ENDBLK";
    for (entities, words) in [
        (vec![rectangle("A-WALL", [0, 0, 9, 9])], ["walkablearea", "A-WALL"]),
        (vec![floor(), line("exits", [1, 1, 2, 1])], ["layer `exits`", "open between (1.000, 1.000) and"]),
        (vec![floor(), "0 REGION 8 obstacles".into()], ["layer `obstacles`", "draw their outlines"]),
        (
            vec![floor(), "0 CIRCLE 8 obstacles 10 NaN 20 1 40 1".into()],
            ["layer `obstacles`", "not a number"],
        ),
        (vec![floor(), "0 INSERT 8 obstacles 2 loop".into()], ["plan.dxf", "nest more than 32"]),
        (vec![floor(), "0 INSERT 8 obstacles 2 absent".into()], ["`absent`", "not in the file"]),
    ] {
        let desk = drawing(METRES, endless, &entities);
        assert_refused(desk.write("s.toml", "geometry.file = 'plan.dxf'"), "check s.toml", &words);
    }
    let desk = drawing(METRES, "", &[floor()]);
    desk.write("s.toml", "geometry.file = 'plan.dxf'").write("plan.dxf", &desk.read("plan.dxf")[..200]);
    assert_refused(&desk, "check s.toml", &["plan.dxf", "not a whole DXF"]);
    assert_refused(&desk, "run plan.dxf", &["plan.dxf", "not a whole DXF"]);
}
