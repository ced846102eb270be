//! GeoJSON that is not marked up, and indoor maps with levels.

use super::*;
use crate::assert_refused;

const FLOOR: [f64; 4] = [0.0, 0.0, 20.0, 10.0];

fn map(features: &[Value]) -> Desk {
    let desk = Desk::new();
    write_map(&desk, features);
    desk.write("s.toml", "geometry.file = 'plan.geojson'");
    desk
}

/// Each floor's name, elevation and plan, and the warnings.
fn floors(features: &[Value]) -> (Vec<(String, f64, Value)>, String) {
    let desk = map(features);
    let warnings = desk.run("s.toml --no-report")["warnings"].to_string();
    let building = crate::json(&desk, "out/trajectories.scene.json")["building"].take();
    let each = building["levels"].as_array().unwrap().iter().zip(building["names"].as_array().unwrap());
    let floor = |(level, name): (&Value, &Value)| {
        (name.as_str().unwrap().to_owned(), level["elevations"][0].as_f64().unwrap(), level["plan"].clone())
    };
    (each.map(floor).collect(), warnings)
}

#[test]
fn a_polygon_inside_the_floor_is_warned_of() {
    for (area, size, words) in [
        ([8.0, 0.0, 9.0, 9.0], 200.0, "inside the walkable"),
        ([8.0, -1.0, 9.0, 9.0], 201.0, "mostly inside"),
    ] {
        let desk =
            map(&[polygon(json!({ "name": "floor" }), FLOOR), polygon(json!({ "name": "obstacle" }), area)]);
        assert_read(&desk, "plan.geojson", "", size, &["features[1]", words]);
    }
}

#[test]
fn levels_become_floors_from_the_lowest_up() {
    let on = |properties| polygon(properties, FLOOR);
    for (features, expected, is_assumed) in [
        (
            vec![on(json!({ "level": "1" })), on(json!({ "level": -1 })), on(json!({ "Level": 0.0 }))],
            "-1 -3, 0 0, 1 3",
            true,
        ),
        (vec![on(json!({ "indoor": "area", "level": "0;2-3" }))], "0 0, 2 6, 3 9", true),
        (vec![on(json!({ "tags": { "level": "0", "repeat_on": "1" } }))], "0 0, 1 3", true),
        (
            vec![
                on(json!({ "level": "OG", "elevation": 4.5 })),
                on(json!({ "level": "EG", "elevation": "0" })),
            ],
            "EG 0, OG 4.5",
            false,
        ),
    ] {
        let (floors, warnings) = floors(&features);
        assert_eq!(
            Vec::from_iter(floors.iter().map(|(name, z, _)| format!("{name} {z}"))).join(", "),
            expected
        );
        assert_eq!(warnings.contains("3 m above each other"), is_assumed, "{warnings}");
    }
}

#[test]
fn one_level_does_not_erase_the_wall_of_another() {
    let wall = polygon(json!({ "indoor": "wall", "level": 0 }), [8.0, 1.0, 9.0, 9.0]);
    let column = polygon(json!({ "layer": "obstacles" }), [2.0, 2.0, 3.0, 3.0]);
    let (floors, warnings) =
        floors(&[polygon(json!({ "indoor": "area", "level": "0;1" }), FLOOR), wall, column]);
    assert_eq!(Vec::from_iter(floors.iter().map(|floor| floor.2["floor"].as_array().unwrap().len())), [3, 2]);
    assert!(warnings.contains("1 obstacle without a level"), "{warnings}");
}

#[test]
fn only_the_ground_level_has_an_outside() {
    let walls = json!([[0, 4], [0, 0], [20, 0], [20, 10], [0, 10], [0, 5]]);
    let (floors, _) = floors(&[feature(json!({ "indoor": "wall", "level": "-1-1" }), "LineString", walls)]);
    assert_eq!(
        Vec::from_iter(floors.iter().map(|floor| floor.2["targets"].as_array().unwrap().len())),
        [0, 1, 0]
    );
}

/// A corridor has an entrance in the west. One room has a door to it at (15, 2), and the other has none.
fn assert_rooms_keep_their_walls(features: &[Value]) {
    let desk = map(features);
    desk.write("s.toml", "geometry.file = 'plan.geojson'\ngroups = [{ count = 10, area = 'office' }]");
    let summary = desk.run("s.toml --no-report --fps 20");
    assert_eq!(summary["people"]["arrived"], 10);
    let warnings = summary["warnings"].to_string();
    assert!(
        warnings.contains("1 sealed room with no way out, 79.") && warnings.contains("1 room without a door"),
        "{warnings}"
    );
    let rows = desk.table("out/trajectories.csv");
    assert!(rows.iter().filter(|row| (row[4] - 2.05).abs() < 0.05).all(|row| (row[3] - 15.0).abs() < 0.6));
}

#[test]
fn the_rooms_of_openstreetmap_keep_their_walls() {
    assert_rooms_keep_their_walls(&[
        polygon(json!({ "building": "yes" }), [-1.0, -1.0, 21.0, 11.0]),
        polygon(json!({ "indoor": "corridor" }), [0.0, 0.0, 20.0, 2.0]),
        polygon(json!({ "indoor": "room" }), [0.0, 2.0, 10.0, 10.0]),
        polygon(json!({ "indoor": "room", "name": "office" }), [10.0, 2.2, 20.0, 10.0]),
        feature(json!({ "door": "hinged", "width": "1.1 m" }), "Point", json!([15, 2.2])),
        feature(json!({ "entrance": "main" }), "Point", json!([0, 1])),
    ]);
}

#[test]
fn the_units_of_imdf_keep_their_walls() {
    let of = |kind: &str, mut feature: Value| {
        (feature["feature_type"], feature["properties"]["level_id"]) = (json!(kind), json!("a1"));
        feature
    };
    let mut level = of("level", polygon(json!({ "ordinal": 0 }), FLOOR));
    level["id"] = json!("a1");
    assert_rooms_keep_their_walls(&[
        level,
        of("unit", polygon(json!({ "category": "walkway" }), [0.0, 0.0, 20.0, 2.0])),
        of("unit", polygon(json!({ "category": "room" }), [0.0, 2.0, 10.0, 10.0])),
        of(
            "unit",
            polygon(json!({ "category": "office", "name": { "en": "office" } }), [10.0, 2.0, 20.0, 10.0]),
        ),
        of(
            "opening",
            feature(json!({ "category": "pedestrian" }), "LineString", json!([[14.5, 2], [15.5, 2]])),
        ),
        of(
            "opening",
            feature(json!({ "category": "emergencyexit" }), "LineString", json!([[0, 0.5], [0, 1.5]])),
        ),
    ]);
}

#[test]
fn each_broken_feature_is_named() {
    let broken = [json!([[[0, 0], [9]]]), json!([[[0, 0], ["a", 1]]])]
        .map(|rings| feature(json!({}), "Polygon", rings));
    let desk = map(&[&[polygon(json!({}), FLOOR)], &broken[..]].concat());
    assert_refused(&desk, "check s.toml", &["2 reasons", "features[1]", "features[2]"]);
}
