//! Floors, what stands on them, and their spaces.

use super::writer::{Model, PLAIN, STOREY, Style, WALL, corners, offices};
use super::{GROUND, House, OUTLINE, evacuate, house};
use crate::common::Desk;

#[test]
fn a_model_by_itself_gives_a_report() {
    let desk = Desk::new();
    let summary = desk.write("block.ifc", &offices(PLAIN, 3).text()).run("block.ifc");
    // Each storey has about 265 m² indoors.
    assert!((78..=81).contains(&summary["people"]["arrived"].as_u64().unwrap()), "{summary}");
    assert!(["Level 2", "East 2", "Entrance"].iter().all(|name| desk.read("out/report.html").contains(name)));
}

#[test]
fn schemas_units_and_coordinates_make_no_difference() {
    let plain = evacuate(&offices(PLAIN, 2), "");
    assert_eq!((plain.names("floors"), plain.names("stairs")), (vec!["Level 0", "Level 1"], vec!["East"]));
    assert_eq!(plain.warnings, "");
    let origin = [456_000.0, 5_430_000.0, 112.5];
    for style in [
        Style { schema: "IFC2X3", unit: 1e-3, ..PLAIN },
        Style { schema: "IFC4X3_ADD2", unit: 0.3048, turn: 90.0, ..PLAIN },
        // Rounding leaves spikes and slivers at these angles.
        Style { unit: 1e-3, origin, turn: 37.0, ..PLAIN },
        Style { unit: 1e-3, origin, turn: 82.0, ..PLAIN },
    ] {
        let run = evacuate(&offices(style, 2), "");
        assert_eq!((run.names("floors"), &run.warnings[..]), (plain.names("floors"), ""));
        assert_eq!(run.numbers("floors", "elevation"), [0.0, STOREY].map(|z| style.origin[2] + z));
        for (area, plain) in run.numbers("floors", "area").into_iter().zip(plain.numbers("floors", "area")) {
            assert!((area - plain).abs() < 0.3, "{area} is not {plain}");
        }
        let (sine, cosine) = style.turn.to_radians().sin_cos();
        for [_, x, y, _] in run.positions() {
            let (x, y) = (x - style.origin[0], y - style.origin[1]);
            let own = [x * cosine + y * sine, y * cosine - x * sine];
            assert!((-1.7..24.0).contains(&own[0]) && (0.0..12.0).contains(&own[1]), "{own:?}");
        }
    }
}

#[test]
fn what_a_body_would_hit_is_in_the_way() {
    let mut model = house(1).model;
    evacuate(&model, "").assert_areas(&[GROUND]);
    model.block("IFCCOLUMN", "Column", [5.0, 5.0, 6.0, 6.0], [0.0, 2.8]);
    model.block("IFCWALL", "Parapet", [8.0, 2.0, 8.5, 6.0], [0.0, 0.9]);
    model.block("IFCWALL", "Hangs low", [10.0, 2.0, 10.5, 4.0], [1.5, 2.8]);
    model.block("IFCWALL", "Hangs high", [2.0, 0.0, 2.5, 8.0], [2.2, 2.8]);
    model.block("IFCSLAB", "Plinth", [3.0, 6.0, 4.0, 7.0], [0.0, 0.6]);
    model.block("IFCFURNISHINGELEMENT", "Desk", [3.0, 3.0, 4.0, 4.0], [0.0, 0.8]);
    let run = evacuate(&model, "");
    run.assert_areas(&[GROUND - 1.0 - 2.0 - 1.0 - 1.0]);
    run.assert_warns(&["1 IfcFurnishingElement"]);
}

#[test]
fn railings_and_curtain_walls_close_a_room() {
    for kind in ["IFCRAILING", "IFCPLATE", "IFCMEMBER"] {
        let mut model = house(1).model;
        let heights = if kind == "IFCRAILING" { [0.9, 1.0] } else { [0.0, 2.8] };
        let part = model.block(kind, "Part", [8.0, 0.0, 8.05, 8.0], heights);
        if kind != "IFCRAILING" {
            let whole = model.product("IFCCURTAINWALL", "Screen", &[], "$,$");
            model.aggregate(whole, &[part]);
        }
        let run = evacuate(&model, "--set groups.0.density=1");
        run.assert_warns(&["no way out"]);
        assert!(run.positions().iter().all(|&[_, x, ..]| x < 8.0), "{kind}");
    }
}

#[test]
fn the_floor_is_the_top_of_the_screed_and_takes_in_single_steps() {
    let mut model = house(1).model;
    model.block("IFCSLAB", "Screed", [0.0, 0.0, 9.0, 8.0], [0.0, 0.12]);
    model.block("IFCSLAB", "Insulation", OUTLINE, [-0.5, -0.2]);
    let run = evacuate(&model, "");
    assert_eq!((run.names("floors"), run.numbers("floors", "elevation")), (vec!["Ground"], vec![0.12]));
    run.assert_areas(&[GROUND]);
}

#[test]
fn a_hole_in_a_slab_is_no_floor_even_within_a_space() {
    let House { mut model, slabs, .. } = house(1);
    model.space("1", "Hall", [0.0, 0.0, 12.0, 8.0], 0.0);
    model.cut(slabs[0], [4.0, 3.0, 7.0, 5.0], [-0.3, 0.1]);
    evacuate(&model, "").assert_areas(&[GROUND - 6.0]);
}

#[test]
fn spaces_stand_in_for_slabs_that_a_model_lacks() {
    let mut model = Model::new(PLAIN);
    model.storey("Ground", 0.0);
    let walls = model.walls([0.0, 0.0, 12.0, 8.0], 0.0);
    model.door("Front", walls[3], [-WALL, 1.0, 0.0, 2.0], 0.0);
    model.space("1", "Hall", [0.0, 0.0, 12.0, 8.0], 0.0);
    evacuate(&model, "").assert_areas(&[GROUND]);
}

#[test]
fn a_group_names_spaces_by_number_or_by_name() {
    let model = offices(PLAIN, 2);
    let starts = |flags: &str| {
        let run = evacuate(&model, &format!("--set groups.0.density=0.5 {flags}"));
        let people = run.summary["people"]["arrived"].as_u64().unwrap() as usize;
        (run.positions()[..people].to_vec(), run.numbers("floors", "started"))
    };
    let (positions, started) = starts("--set groups.0.area='1.21'");
    assert!(positions.iter().all(|&[_, x, y, _]| (4.0..7.8).contains(&x) && y > 7.2));
    assert_eq!(started, [0.0, 9.0]);
    assert_eq!(starts("--set groups.0.area=Office").1, [91.0, 91.0]);
}

#[test]
fn rooms_and_storeys_with_no_way_out_are_reported_and_stay_empty() {
    let mut model = house(2).model;
    model.space("2", "Attic", [0.0, 0.0, 12.0, 8.0], STOREY);
    model.walls([8.0, 4.0, 11.0, 7.0], 0.0);
    let run = evacuate(&model, "--set groups.0.density=1");
    run.assert_warns(&["no way out"]);
    assert_eq!(run.numbers("floors", "started")[1], 0.0);
    assert!(
        run.positions().iter().all(|&[_, x, y, _]| !((8.0..11.0).contains(&x) && (4.0..7.0).contains(&y)))
    );
}

#[test]
fn a_wall_that_cannot_be_meshed_is_named() {
    let mut model = house(1).model;
    let flat = model.prism(&corners([4.0, 4.0, 4.0, 4.0]), [0.0, 0.0]);
    model.product("IFCWALL", "Lost", &[flat], "$,$");
    evacuate(&model, "").assert_warns(&["no body", "IfcWall #", "`Lost`"]);
}

#[test]
fn a_scenario_adds_its_own_lift_and_targets() {
    let desk = Desk::new();
    desk.write("m.ifc", &offices(PLAIN, 2).text()).write(
        "s.toml",
        "geometry.file = 'm.ifc'
        lifts = [{ name = 'south', door = [21, 0, 22.2, 0] }]
        groups = [{ floor = 'Level 1', count = 4, uses = ['lifts'], route = 'Entrance' }]",
    );
    assert_eq!(desk.run("s.toml")["lifts"][0]["carried"], 4);
    crate::assert_refused(&desk, "check s.toml --set geometry.units=mm", &["m.ifc", "its own units"]);
    desk.write("s.toml", "floors = [{ file = 'm.ifc' }]");
    crate::assert_refused(&desk, "check s.toml", &["s.toml:1", "floors of its own"]);
}
