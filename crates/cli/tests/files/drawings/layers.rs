//! Which layers are read.

use super::*;
use crate::assert_refused;

#[test]
fn jupedsims_names_may_have_a_suffix() {
    for layer in ["obstacles-columns", "jps-obstacles_2", "Obstacles1", "site|obstacles", "site$0$obstacle"] {
        assert_covers(entities(&closed(layer, WALL)), 9.0, &[]);
    }
    let exits =
        ["exits-north", "EXIT2", "exit-signs", "areas", "sealed"].map(|layer| closed(layer, "1 1 2 1 2 2"));
    let exits =
        Vec::from_iter(exits.iter().enumerate().map(|(at, exit)| format!("{exit} 10 1 20 {}", at + 2)));
    assert_eq!(
        survey(&entities(&exits.concat()).on_floor(), "plan.dxf", ""),
        (200.0, "exit1, exit2".into(), "".into())
    );
}

fn office() -> Desk {
    let parts = [
        closed("Slab", "0 0  20 0  20 10  0 10"),
        closed("A-WALL-FULL", WALL),
        closed("A-WALL-FULL", "12 2  16 2  16 6  12 6"),
        closed("A-WALL-DOOR", "19 0  20 0  20 10  19 10"),
        closed("A-FURN", "1 1  3 1  3 3"),
    ];
    entities(&parts.concat()).desk()
}

#[test]
fn layers_are_mapped_with_wildcards_in_any_case() {
    let flags = "--set geometry.layers={walkable='sla?',obstacles=['a-wall*','S-COLS'],exits='*WALL-DOOR'}";
    assert_read(&office(), "plan.dxf", flags, 175.0, &["`S-COLS` matches no layer", "taken as solid"]);
    assert_eq!(survey(&office(), "plan.dxf", flags).1, "exit1");
    let line = "check s.toml --set geometry.layers={walkable='Slab',obstacles='Wals'}";
    assert_refused(&office(), line, &["`Wals` matches no layer", "`A-FURN` (1 item)"]);
    assert_refused(&office(), "check s.toml --set geometry.layers.walls=x", &["unknown key `walls`"]);
    assert_refused(&office(), "check room --set geometry.layers.exits=x", &["only for a plan `file`"]);
}

#[test]
fn with_no_usable_layer_a_mapping_is_suggested_that_works() {
    let desk =
        entities(&(open("A-WALL", "0 2  0 0  9 0  9 6  0 6  0 3") + &open("A-FURN", "1 1 2 2").repeat(2)))
            .desk();
    let (toml, flag) = (r#"layers = { obstacles = ["A-WALL"] }"#, r#"geometry.layers.obstacles=["A-WALL"]"#);
    assert_refused(
        &desk,
        "check s.toml",
        &["`A-FURN` (2 items), `A-WALL` (1 item)", toml, &format!("--set '{flag}'")],
    );
    assert_eq!(survey(&desk, "plan.dxf", &format!("--set {flag}")), (180.0, "outside".into(), String::new()));
}

#[test]
fn geojson_layers_are_mapped_too() {
    let (desk, line) =
        (Desk::new(), |layer, points| feature(json!({ "Layer": layer }), "LineString", points));
    let walls = line("Wände", json!([[0, 2], [0, 0], [9, 0], [9, 6], [0, 6], [0, 3]]));
    write_map(&desk, &[walls, line("Maße", json!([[0, -9], [9, -9]]))]);
    assert_eq!(
        survey(&desk, "plan.geojson", "--set geometry.layers.obstacles=WÄNDE"),
        (180.0, "outside".into(), "".into())
    );
    assert_refused(&desk, "check s.toml", &["`Maße` (1 item)", r#"obstacles = ["Wände"]"#]);
}
