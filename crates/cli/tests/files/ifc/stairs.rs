//! Stairs of every usual shape, and ramps.

use std::collections::HashMap;

use super::writer::{Model, PLAIN, Polygon, Rectangle, STOREY, WALL, corners, flight, winders};
use super::{GROUND, House, Run, evacuate, house};

const CROWD: &str = "--set groups.0.density=0.3";

fn with_stair(treads: &[Polygon], well: Rectangle) -> Model {
    let House { mut model, slabs, .. } = house(2);
    model.cut(slabs[1], well, [STOREY - 0.3, STOREY + 0.1]);
    model.stair("Stair", treads, [0.0, STOREY]);
    model
}

/// All from upstairs come down, and nobody jumps from one level to another.
#[track_caller]
fn assert_all_descend(run: &Run, shape: &str) {
    let upstairs = *run.numbers("floors", "started").last().unwrap();
    assert!(upstairs > 10.0, "{shape}: {}", run.warnings);
    assert_eq!(run.numbers("stairs", "users").last(), Some(&upstairs), "{shape}");
    let mut heights = HashMap::new();
    for [id, x, y, z] in run.positions() {
        let before = heights.insert(id as u32, z).unwrap_or(z);
        assert!((z - before).abs() < 0.25, "{shape}: from {before} to {z} at ({x}, {y})");
    }
}

#[test]
fn stairs_as_one_mesh_may_be_straight_or_turn() {
    let (east, north, west) = ([0.28, 0.0], [0.0, 0.28], [-0.28, 0.0]);
    let first = || flight([6.0, 2.0, 6.0, 3.0], east, 5);
    let shapes = [
        ("straight", flight([4.0, 2.0, 4.0, 3.0], east, 16), [4.0, 2.0, 8.48, 3.0]),
        (
            "with a landing on the way",
            [first(), vec![corners([7.4, 2.0, 8.6, 3.0])], flight([8.6, 2.0, 8.6, 3.0], east, 8)].concat(),
            [6.0, 2.0, 10.84, 3.0],
        ),
        (
            "quarter turn",
            [first(), vec![corners([7.4, 2.0, 8.4, 3.0])], flight([7.4, 3.0, 8.4, 3.0], north, 10)].concat(),
            [6.0, 2.0, 8.4, 5.8],
        ),
        (
            "three flights",
            [
                first(),
                vec![corners([7.4, 2.0, 8.4, 3.0])],
                flight([7.4, 3.0, 8.4, 3.0], north, 4),
                vec![corners([7.4, 4.12, 8.4, 5.12])],
                flight([7.4, 4.12, 7.4, 5.12], west, 5),
            ]
            .concat(),
            [6.0, 2.0, 8.4, 5.12],
        ),
        (
            "winders that meet in a point",
            [first(), winders([7.4, 3.0], [0.0, 1.0], -90.0, 30.0, 6), flight([7.4, 3.0, 7.4, 4.0], west, 5)]
                .concat(),
            [6.0, 2.0, 8.4, 4.0],
        ),
        ("spiral", winders([8.0, 4.0], [0.1, 1.1], 180.0, 18.0, 15), [8.0, 2.9, 9.1, 5.1]),
        (
            "spiral, clockwise and wide",
            winders([8.0, 4.0], [1.0, 2.4], 0.0, -12.0, 15),
            [5.6, 1.6, 10.4, 4.0],
        ),
    ];
    for (shape, treads, well) in shapes {
        let run = evacuate(&with_stair(&treads, well), CROWD);
        assert_eq!(
            (run.names("floors"), run.names("stairs")),
            (vec!["Ground", "First"], vec!["Stair"]),
            "{shape}"
        );
        assert_all_descend(&run, shape);
    }
}

#[test]
fn a_handrail_in_the_mesh_and_treads_in_the_wall_change_nothing() {
    let House { mut model, slabs, .. } = house(2);
    model.cut(slabs[1], [4.0, 0.0, 8.48, 1.0], [STOREY - 0.3, STOREY + 0.1]);
    let mut solids = model.treads(&flight([4.0, -0.15, 4.0, 1.0], [0.28, 0.0], 16), [0.0, STOREY]);
    solids.push(model.upright(&[[4.0, 1.0], [8.48, 3.9], [8.48, 3.95], [4.0, 1.05]], [0.95, 1.0]));
    model.product("IFCSTAIR", "Stair", &solids, "$,.NOTDEFINED.");
    let run = evacuate(&model, "--set groups.0.density=1");
    assert_all_descend(&run, "");
    assert!(run.positions().iter().all(|&[_, x, y, _]| x < 0.0 || y > 0.1));
}

#[test]
fn people_pass_under_and_over_a_stair_where_there_is_headroom() {
    let mut model = with_stair(&flight([3.0, 3.0, 3.0, 4.0], [0.4, 0.0], 16), [4.5, 3.0, 9.4, 4.0]);
    let run = evacuate(&model, CROWD);
    // It has 2 m of headroom along a third of its 6.4 m.
    run.assert_areas(&[GROUND - 6.4 * 2.0 / 3.0, 96.0 - 4.9]);
    // These leave no other way from the north-east of the ground floor.
    for plan in [[3.0, 4.0, 3.2, 8.0], [9.2, 0.0, 9.4, 3.0]] {
        model.wall(plan, 0.0);
    }
    let run = evacuate(&model, "--set groups.0.density=0.6");
    assert_all_descend(&run, "");
    assert!(
        run.positions().iter().any(|&[_, x, y, z]| z == 0.0 && x < 9.2 && x > 7.3 && (3.2..3.8).contains(&y))
    );
}

#[test]
fn one_mesh_through_three_storeys_is_a_stair_between_each_two() {
    let House { mut model, slabs, .. } = house(3);
    let mut solids = Vec::new();
    for (storey, x, going, y) in [(1, 4.0, 0.28, 2.0), (2, 8.48, -0.28, 3.2)] {
        let z = STOREY * storey as f64;
        model.cut(slabs[storey], [4.0, 2.0, 9.7, 4.2], [z - 0.3, z + 0.1]);
        solids.extend(model.treads(&flight([x, y, x, y + 1.0], [going, 0.0], 16), [z - STOREY, z]));
    }
    solids.push(model.prism(&corners([8.48, 2.0, 9.7, 4.2]), [STOREY - 0.1, STOREY]));
    model.product("IFCSTAIR", "Stair", &solids, "$,.NOTDEFINED.");
    let run = evacuate(&model, CROWD);
    assert_eq!(run.names("stairs"), ["Stair", "Stair 2"]);
    assert_all_descend(&run, "");
}

#[test]
fn a_landing_where_a_stair_forks_is_a_floor() {
    let House { mut model, slabs, .. } = house(2);
    model.cut(slabs[1], [4.0, 1.04, 7.6, 6.96], [STOREY - 0.3, STOREY + 0.1]);
    model.stair("Stem", &flight([3.64, 3.0, 3.64, 5.0], [0.28, 0.0], 7), [0.0, 1.5]);
    model.slab([5.6, 3.0, 7.6, 5.0], 1.5);
    model.stair("South", &flight([5.6, 3.0, 7.6, 3.0], [0.0, -0.28], 7), [1.5, STOREY]);
    model.stair("North", &flight([5.6, 5.0, 7.6, 5.0], [0.0, 0.28], 7), [1.5, STOREY]);
    let run = evacuate(&model, CROWD);
    assert_eq!(run.names("floors"), ["Ground", "Ground +1.50", "First"]);
    assert_eq!(run.names("stairs").len(), 3);
    assert!(run.numbers("stairs", "users").iter().all(|&users| users > 3.0));
}

#[test]
fn a_ramp_with_a_landing_leads_to_a_split_level() {
    let mut model = Model::new(PLAIN);
    model.storey("Ground", 0.0);
    model.storey("Stage", 0.7);
    model.slab([-WALL, -WALL, 30.0 + WALL, 8.0 + WALL], 0.0);
    model.block("IFCSLAB", "Stage", [20.0, 0.0, 30.0, 8.0], [0.0, 0.7]);
    model.slab([-WALL, -WALL, 30.0 + WALL, 8.0 + WALL], STOREY);
    let walls = model.walls([0.0, 0.0, 30.0, 8.0], 0.0);
    model.door("Front", walls[3], [-WALL, 1.0, 0.0, 2.0], 0.0);
    let view = [[6.5, 0.0], [20.0, 0.0], [20.0, 0.7], [14.0, 0.35], [12.5, 0.35]];
    let solid = model.upright(&view, [3.0, 4.5]);
    model.product("IFCRAMP", "Slope", &[solid], "$,.NOTDEFINED.");
    let run = evacuate(&model, &format!("{CROWD} --set groups.0.uses=['ramps']"));
    assert_eq!((run.names("floors"), run.names("stairs")), (vec!["Ground", "Stage"], vec!["Slope"]));
    assert_all_descend(&run, "");
    let halfway = Vec::from_iter(
        run.positions()
            .into_iter()
            .filter(|&[_, x, y, _]| (12.6..13.9).contains(&x) && (3.0..4.5).contains(&y)),
    );
    assert!(!halfway.is_empty() && halfway.iter().all(|&[.., z]| (z - 0.35).abs() < 0.01));
}

#[test]
fn a_stair_that_leads_nowhere_is_named_and_stands_in_the_way() {
    let treads = flight([4.0, 2.0, 4.0, 3.0], [0.28, 0.0], 16);
    let mut walled = with_stair(&treads, [4.0, 2.0, 8.48, 3.0]);
    walled.wall([8.6, 1.0, 8.8, 4.0], STOREY);
    for model in [with_stair(&treads, [3.0, 1.0, 11.0, 4.0]), walled] {
        let run = evacuate(&model, CROWD);
        run.assert_warns(&["are left out: `Stair` at (4.14, 2.5, 0.18)"]);
        assert!(run.names("stairs").is_empty() && run.numbers("floors", "area")[0] < GROUND - 2.9);
    }
}
