//! Which doors are exits.

use super::writer::{Model, PLAIN, STOREY, WALL, flight};
use super::{GROUND, House, OUTLINE, evacuate, house};
use crate::common::Desk;

fn exits(model: &Model) -> Vec<String> {
    let desk = Desk::new();
    desk.write("m.ifc", &model.text());
    let (_, names, _) = crate::survey(&desk, "m.ifc", "");
    let mut names = Vec::from_iter(names.split(", ").filter(|name| !name.is_empty()).map(str::to_owned));
    names.sort();
    names
}

#[test]
fn doors_and_openings_in_outer_walls_are_exits_and_windows_are_not() {
    let House { mut model, walls, .. } = house(1);
    let [south, east, north, _] = walls[0];
    model.door("Front", east, [12.0, 1.0, 12.0 + WALL, 2.0], 0.0);
    model.fill("IFCDOOR", "Bodiless", east, [12.0, 5.0, 12.0 + WALL, 6.0], 0.0, false);
    model.cut(south, [4.0, -WALL, 6.0, 0.0], [0.0, 2.1]);
    model.cut(south, [8.0, -WALL, 9.0, 0.0], [0.9, 2.1]);
    model.fill("IFCWINDOW", "French", north, [2.0, 8.0, 4.0, 8.0 + WALL], 0.0, true);
    model.fill("IFCWINDOW", "Bodiless", north, [6.0, 8.0, 8.0, 8.0 + WALL], 0.0, false);
    assert_eq!(exits(&model), ["Bodiless", "Front", "Front 2", "opening"]);
}

#[test]
fn people_leave_a_metre_past_the_door_and_nobody_starts_on_the_pavement() {
    let mut model = house(1).model;
    model.slab([-20.0, -20.0, 30.0, 30.0], -0.1);
    model.slab([-4.0, 0.0, 0.0, 4.0], STOREY);
    let run = evacuate(&model, "--set groups.0.density=0.5 --fps 50");
    run.assert_areas(&[GROUND]);
    let (positions, people) = (run.positions(), run.summary["people"]["arrived"].as_u64().unwrap() as usize);
    assert!(positions[..people].iter().all(|&[_, x, ..]| x > 0.0));
    let furthest = positions.iter().map(|&[_, x, ..]| x).fold(0.0, f64::min);
    assert!((-1.3..-1.1).contains(&furthest), "{furthest}");
}

#[test]
fn a_door_to_a_balcony_or_a_courtyard_is_no_exit() {
    let House { mut model, walls, .. } = house(2);
    model.slab([12.0, 0.0, 15.0, 4.0], STOREY);
    model.door("Balcony", walls[1][1], [12.0, 1.0, 12.0 + WALL, 2.0], STOREY);
    model.door("Into the air", walls[1][3], [-WALL, 1.0, 0.0, 2.0], STOREY);
    for plan in [[-WALL, 8.2, 0.0, 14.0], [12.0, 8.2, 12.2, 14.0], [-WALL, 14.0, 12.2, 14.2]] {
        model.wall(plan, 0.0);
    }
    model.door("Courtyard", walls[0][2], [5.0, 8.0, 6.0, 8.0 + WALL], 0.0);
    assert_eq!(exits(&model), ["Front"]);
}

#[test]
fn the_terrain_says_which_storeys_reach_the_ground() {
    let House { mut model, walls, .. } = house(2);
    model.door("Uphill", walls[1][1], [12.0, 1.0, 12.0 + WALL, 2.0], STOREY);
    model.door("Downhill", walls[1][3], [-WALL, 1.0, 0.0, 2.0], STOREY);
    let hill = model.upright(
        &[[-9.0, -2.0], [20.0, -2.0], [20.0, 2.9], [12.2, 2.9], [-0.2, -0.1], [-9.0, -0.1]],
        [-9.0, 20.0],
    );
    model.product("IFCSITE", "Hill", &[hill], "$,.ELEMENT.,$,$,$,$,$");
    assert_eq!(exits(&model), ["Front", "Uphill"]);
}

#[test]
fn a_missing_piece_of_facade_makes_no_exits_of_inner_doors() {
    let mut model = Model::new(PLAIN);
    model.storey("Ground", 0.0);
    model.slab(OUTLINE, 0.0);
    model.slab(OUTLINE, STOREY);
    // A lobby to the east lacks its south wall.
    let [_, inner, _, west] = model.walls([0.0, 0.0, 6.0, 8.0], 0.0);
    for plan in [[6.2, 8.0, 12.2, 8.2], [12.0, 0.0, 12.2, 8.0], [6.2, 3.0, 10.0, 3.2]] {
        model.wall(plan, 0.0);
    }
    model.door("Inner", inner, [6.0, 6.0, 6.0 + WALL, 7.0], 0.0);
    model.door("Front", west, [-WALL, 1.0, 0.0, 2.0], 0.0);
    assert_eq!(exits(&model), ["Front"]);
}

#[test]
fn a_fire_escape_ends_in_an_exit() {
    let House { mut model, walls, .. } = house(2);
    model.slab([12.0, 0.0, 13.6, 2.0], STOREY);
    model.door("Upper door", walls[1][1], [12.0, 0.5, 12.0 + WALL, 1.5], STOREY);
    model.stair("Escape", &flight([12.4, 6.48, 13.6, 6.48], [0.0, -0.28], 16), [0.0, STOREY]);
    let run = evacuate(&model, "");
    assert_eq!(run.names("targets"), ["Front", "Escape"]);
    assert_eq!(run.numbers("stairs", "users"), [10.0]);
}

#[test]
fn odd_doors_are_named() {
    let House { mut model, walls, .. } = house(1);
    model.block("IFCDOOR", "Walled up", [5.0, 8.0, 6.0, 8.1], [0.0, 2.1]);
    model.cut(walls[0][1], [12.0, 3.0, 12.0 + WALL, 5.0], [0.0, 2.1]);
    model.block("IFCDOOR", "Drum", [11.1, 3.0, 13.1, 5.0], [0.0, 2.1]);
    evacuate(&model, "").assert_warns(&[
        "wall across them: `Walled up` at (5.5, 8.05, 0)",
        "revolve",
        "`Drum`",
    ]);
}
