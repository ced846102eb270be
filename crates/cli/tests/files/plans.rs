//! WKT and GeoJSON plans, their units, and other people's real plans.

use geo::{Contains, Geometry, Point, Polygon};
use serde_json::{Value, json};
use wkt::TryFromWkt;

use crate::common::{Desk, shared};
use crate::{assert_refused, survey};

fn ring([left, low, right, high]: [f64; 4]) -> Value {
    json!([[left, low], [right, low], [right, high], [left, high], [left, low]])
}

fn feature(properties: Value, corners: [f64; 4]) -> Value {
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": "Polygon", "coordinates": [ring(corners)] } })
}

fn collection(features: &[Value]) -> Desk {
    let desk = Desk::new();
    desk.write("plan.geojson", &json!({ "type": "FeatureCollection", "features": features }).to_string());
    desk
}

#[test]
fn wkt_may_be_a_multipolygon_or_a_collection() {
    let parts =
        "((0 0, 10 0, 10 10, 0 10, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1)), ((10 0, 15 0, 15 2, 10 2, 10 0))";
    for text in
        [format!("MULTIPOLYGON ({parts})"), format!("SRID=25832;GeometryCollection(MultiPolygon({parts}))")]
    {
        assert_eq!(survey(Desk::new().write("plan.WKT", &text), "plan.WKT", "").0, 109.0);
    }
}

#[test]
fn a_bare_geojson_geometry_is_the_floor() {
    let polygons = json!([
        [ring([0.0, 0.0, 10.0, 10.0]), ring([1.0, 1.0, 2.0, 2.0])],
        [[[10, 0, 3], [14, 0, 3], [10, 5, 3]]]
    ]);
    let text = json!({ "type": "MultiPolygon", "coordinates": polygons }).to_string();
    assert_eq!(survey(Desk::new().write("plan.json", &text), "plan.json", "").0, 109.0);
}

#[test]
fn geojson_features_have_layers_and_names() {
    let wall = json!({ "type": "Feature", "properties": null, "geometry": { "type": "LineString", "coordinates": [[5, 0], [5, 8]] } });
    let desk = collection(&[
        feature(json!({ "Layer": "jps-walkablearea" }), [0.0, 0.0, 20.0, 10.0]),
        feature(json!({ "type": "obstacle", "height": 3 }), [8.0, 4.0, 10.0, 6.0]),
        feature(json!({ "layer": "exits", "name": "Tür" }), [19.0, 0.0, 20.0, 2.0]),
        feature(json!({ "layer": "exits" }), [19.0, 8.0, 20.0, 10.0]),
        feature(json!({ "layer": "distributions", "name": "lobby" }), [0.0, 0.0, 4.0, 4.0]),
        feature(json!({ "layer": "obstacels" }), [30.0, 0.0, 40.0, 4.0]),
        wall,
    ]);
    let (area, targets, warning) = survey(&desk, "plan.geojson", "");
    assert_eq!((area, targets.as_str()), (196.0, "Tür, exit2"));
    assert!(warning.contains("features[5]") && warning.contains("`obstacels`"), "{warning}");
    desk.write(
        "s.toml",
        "geometry.file = 'plan.geojson'\ngroups = [{ count = 5, area = 'lobby', route = 'Tür' }]",
    );
    assert_eq!(desk.run("s.toml")["targets"][0]["arrived"], 5);
    assert!(desk.table("out/trajectories.csv").iter().any(|row| row[4] > 8.0), "nobody went round the wall");
}

#[test]
fn geojson_faults_name_the_feature() {
    let mut broken = feature(json!({}), [0.0, 0.0, 9.0, 9.0]);
    broken["geometry"]["coordinates"][0][2] = json!([9]);
    let desk = collection(&[broken]);
    desk.write("s.toml", "geometry.file = 'plan.geojson'");
    assert_refused(&desk, "check s.toml", &["features[0].geometry.coordinates[0][2]", "[x, y]"]);
}

#[test]
fn longitude_and_latitude_must_be_declared_and_are_then_true_to_scale() {
    let desk = collection(&[feature(json!({}), [6.4, 49.9995, 6.401, 50.0005])]);
    assert_refused(
        desk.write("s.toml", "geometry.file = 'plan.geojson'"),
        "check s.toml",
        &["longitude", "units = \"degrees\""],
    );
    // At 50° north, a degree of longitude is 71,696 m, and one of latitude 111,229 m.
    let area = survey(&desk, "plan.geojson", "--set geometry.units=degrees").0;
    assert!((area - 71.696 * 111.229).abs() < 0.2, "{area}");
}

#[test]
fn implausible_sizes_say_what_to_set() {
    let desk = Desk::new();
    desk.write("plan.wkt", "POLYGON ((0 0, 24000 0, 24000 18000, 0 18000, 0 0))")
        .write("s.toml", "geometry.file = 'plan.wkt'");
    assert_refused(&desk, "check s.toml", &["plan.wkt", "units = \"mm\"", "24 × 18 m"]);
    assert_refused(&desk, "check s.toml --set geometry.units=degrees", &["not in degrees"]);
    assert_refused(&desk, "check room --set geometry.units=mm", &["only for a plan `file`"]);
    for (units, metres) in [("mm", 0.001), ("cm", 0.01), ("in", 0.0254), ("ft", 0.3048), ("m", 1.0)] {
        let (area, _, warnings) = survey(&desk, "plan.wkt", &format!("--set geometry.units={units}"));
        assert!((area - 432e6 * metres * metres).abs() < 0.1 && warnings.is_empty(), "{units}: {area}");
    }
    let warning = survey(desk.write("plan.wkt", "POLYGON ((0 0, 2400 0, 2400 1800, 0 0))"), "plan.wkt", "").2;
    assert!(warning.contains("\"cm\" if it is 24 × 18 m"), "{warning}");
}

/// The three large WKT plans are in `real_plans.rs`.
#[test]
#[ignore = "needs JOSTLE_SHARED"]
fn the_small_real_plans_are_evacuated() {
    let bottleneck = "targets = [{ name = 'exit', area = [23, 0, 24, 5] }]";
    for (plan, targets, people, area) in [
        ("ISO-Corner.dxf", "", 10, "'starts'"),
        ("ISO-Office.dxf", "", 60, "'starts'"),
        ("turns.dxf", "", 15, "'start1'"),
        ("double_bottleneck.wkt", bottleneck, 60, "[0, 0, 5, 5]"),
    ] {
        let (desk, file) = (Desk::new(), shared(&format!("data/plans/{plan}")));
        desk.write(
            "s.toml",
            &format!(
                "geometry.file = '{}'\n{targets}\ngroups = [{{ count = {people}, area = {area} }}]",
                file.display()
            ),
        );
        for seed in 1..=5 {
            let summary = desk.run(&format!("s.toml --seed {seed} --format csv,txt --fps 50 --threads 1"));
            assert!(
                summary["status"] == "finished" && summary["people"]["arrived"] == people,
                "{plan}: {summary}"
            );
            let floor: Polygon =
                Geometry::try_from_wkt_str(&desk.read("out/trajectories.wkt")).unwrap().try_into().unwrap();
            assert!(
                desk.table("out/trajectories.csv")
                    .iter()
                    .all(|row| floor.contains(&Point::new(row[3], row[4]))),
                "{plan}"
            );
        }
    }
}

#[test]
fn exits_that_a_repeated_plan_file_puts_on_every_floor_are_warned_of() {
    let desk = Desk::new();
    desk.write("p.wkt", "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ((0 0, 9 0, 9 6, 0 6, 0 0))), GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 1 6, 0 6, 0 0))))");
    let floors = "floors = [{ name = 'f', file = 'p.wkt', repeat = { count = 2, height = 3 } }]";
    for route in ["", ", route = 'exit1'"] {
        let outcome = desk
            .write("s.toml", &format!("{floors}\ngroups = [{{ floor = 'f2', count = 3{route} }}]"))
            .jostle("check s.toml");
        assert!(outcome.stderr.contains("which are on several floors"), "{route}: {}", outcome.stderr);
    }
}
