//! Routes lead round those who stand, near them and far from them.

use jostle::Scenario;

use crate::support::{each_seed, start};

/// People in a U that opens to the west, with its bottom at `x` and its axis at `y`.
fn cup(x: f64, y: f64) -> String {
    let bottom = (-2..=2).map(|k| [x, y + 0.45 * f64::from(k)]);
    let arms = (1..=4).flat_map(|k| [-0.9, 0.9].map(|side| [x - 0.45 * f64::from(k), y + side]));
    format!("{:?}", Vec::from_iter(bottom.chain(arms)))
}

/// Before any of those who stand has started.
#[track_caller]
fn arrive(text: &str, walkers: usize) {
    for scenario in each_seed(&Scenario::from_text(text)) {
        assert_eq!(start(&scenario).run().people.arrived, walkers, "{text}");
    }
}

/// The second door is 25 m from the first.
const TWO_DOORS: &str = "simulation.duration = 90
    geometry = { walkable = [0, 0, 20, 30], walls = [[10, 0, 10, 2], [10, 2.8, 10, 27], [10, 29, 10, 30]] }
    targets = [{ name = 'exit', area = [19, 2, 20, 3] }]
    groups = [{ count = 20, area = [0, 0, 6, 6] }, { positions = [[10, 2.4]], start = 300 }]";

#[test]
fn a_blocked_door_sends_people_to_a_far_one() {
    arrive(TWO_DOORS, 20);
}

#[test]
fn so_it_does_while_a_door_elsewhere_is_closed() {
    arrive(&format!("{TWO_DOORS}\ndoors = [{{ name = 'd', line = [15, 10, 20, 10], opens = 500 }}]"), 20);
}

#[test]
fn a_concave_cluster_in_a_big_hall_is_walked_round() {
    let text = format!(
        "simulation.duration = 70
        geometry.walkable = [0, 0, 200, 200]
        targets = [{{ name = 'exit', area = [130, 99.5, 131, 100.5] }}]
        groups = [{{ positions = [[90, 100], [88, 100.1], [86, 99.9]] }}, {{ positions = {}, start = 300 }}]",
        cup(100.0, 100.0)
    );
    arrive(&text, 3);
}

/// An upper floor with a stairwell at either end. The nearer one starts from `x = 0`.
fn upstairs(standers: &str) -> String {
    format!(
        "simulation.duration = 120
        floors = [
            {{ name = 'ground', walkable = [0, 0, 40, 20] }},
            {{ name = 'upper', elevation = 3.6, walkable = [0, 0, 40, 20] }},
        ]
        stairwells = [{{ entry = [0, 11.3, 0, 8.7], run = 3 }}, {{ entry = [40, 8.7, 40, 11.3], run = 3 }}]
        targets = [{{ name = 'street', floor = 'ground', area = [30, 0, 32, 1] }}]
        groups = [
            {{ floor = 'upper', positions = [[24, 10], [23, 10.1], [22, 9.9]] }},
            {{ floor = 'upper', positions = {standers}, start = 300 }},
        ]"
    )
}

#[test]
fn so_is_one_on_an_upper_floor() {
    arrive(&upstairs(&cup(32.0, 10.0)), 3);
}

#[test]
fn a_blocked_stair_sends_people_to_the_other() {
    let row = Vec::from_iter((0..7).map(|k| [39.75, 8.65 + 0.45 * f64::from(k)]));
    arrive(&upstairs(&format!("{row:?}")), 3);
}

#[test]
fn so_does_one_whose_foot_is_blocked_from_the_floor_below() {
    let text = "simulation.duration = 70
        floors = [
            { name = 'ground', walkable = [0, 0, 24, 14], obstacles = [[8, 1.7, 14, 2], [8, 3.4, 14, 3.7]] },
            { name = 'upper', elevation = 3.4, walkable = [0, 0, 24, 14] },
        ]
        stairs = [
            { bottom = { floor = 'ground', line = [8, 2, 8, 3.4] }, top = { floor = 'upper', line = [14, 2, 14, 3.4] } },
            { bottom = { floor = 'ground', line = [8, 10, 8, 11.4] }, top = { floor = 'upper', line = [14, 10, 14, 11.4] } },
        ]
        targets = [{ name = 'exit', floor = 'ground', area = [0, 0, 2, 1] }]
        groups = [
            { floor = 'upper', count = 5, area = [16, 1, 20, 5], speed = 1.3 },
            { floor = 'ground', positions = [[7.85, 2.4], [7.85, 3]], start = 300 },
        ]";
    arrive(text, 5);
}

#[test]
fn nobody_circles_beside_a_blocked_side_door() {
    for (corridor, door) in [(1.0, 0.6), (1.0, 3.0), (1.2, 0.6), (1.2, 3.0)] {
        let text = format!(
            "simulation.duration = 40
            geometry = {{ walkable = [0, 0, {}, 12], walls = [[6, 0, 6, {door}], [6, {}, 6, 10.5]] }}
            targets = [{{ name = 'exit', area = [0, 0, 1, 1] }}]
            groups = [{{ positions = [[6.5, 5.5]], speed = 1.5 }}, {{ positions = [[6, {}]], start = 300 }}]",
            6.0 + corridor,
            door + 0.8,
            door + 0.4
        );
        arrive(&text, 1);
    }
}

#[test]
fn those_who_are_shut_in_leave_once_the_door_is_free() {
    let text = "simulation.duration = 90
        geometry = { walkable = [0, 0, 20, 6], walls = [[6, 0, 6, 2], [6, 2.8, 6, 6]] }
        targets = [{ name = 'exit', area = [19, 2, 20, 3] }]
        groups = [{ count = 5, area = [0, 0, 4, 6] }, { positions = [[6, 2.4]], start = 30 }]";
    arrive(text, 6);
}
