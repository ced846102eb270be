//! Stairs with `via` and `headroom`.

use std::collections::HashMap;

use jostle::Scenario;
use rand::{Rng, SeedableRng};

use super::{two_floors, watch};
use crate::support::start;

/// The stair of [`two_floors`] in two flights, with a landing between them.
const LANDING: &str = "[
    { line = [13, 4, 13, 6], elevation = 1.5 },
    { line = [12, 4, 12, 6], landing = [11.9, 4, 13, 6] }]";

fn areas(scenario: &Scenario) -> Vec<f64> {
    let floors = start(&scenario.clone().set("simulation.duration", 0.1)).run().floors;
    floors.iter().map(|floor| (floor.area * 100.0).round() / 100.0).collect()
}

#[test]
fn a_landing_is_level_and_part_of_its_stair() {
    let mut on_landing = 0;
    let summary = watch(&two_floors().set("stairs.steps.via", LANDING), |_, level, person| {
        let x = person.position[0];
        if level == "steps" {
            let height = 1.5 + 0.75 * ((12.0 - x).max(0.0) - (x - 13.0).max(0.0));
            assert!((person.z - height).abs() < 1e-6, "{person:?}");
            on_landing += usize::from((12.0..13.0).contains(&x));
        }
    });
    assert!(on_landing > 0);
    assert_eq!((summary.floors.len(), summary.stairs[0].users, summary.people.arrived), (2, 10, 10));
}

#[test]
fn a_line_across_a_straight_flight_changes_next_to_nothing() {
    let crowd = two_floors().set("groups.staff.count", 80);
    let cut = crowd.clone().set("stairs.steps.via", "[{ line = [12.5, 4, 12.5, 6], elevation = 1.5 }]");
    let [whole, cut] = [crowd, cut].map(|scenario| start(&scenario).run().evacuation_time.unwrap());
    assert!((cut / whole - 1.0).abs() < 0.04, "{cut} s and {whole} s");
}

#[test]
fn floors_are_kept_where_there_is_headroom() {
    let long =
        two_floors().set("groups.staff.area", "[1, 1, 5, 9]").set("stairs.steps.top.line", "[6, 4, 6, 6]");
    assert_eq!(areas(&long), [182.0, 182.0]);
    assert_eq!(areas(&long.clone().set("stairs.steps.headroom", 2)), [187.88, 187.88]);
    // On a steep stair, they are cut for as far as anything is seen through its ends.
    let steep = long.set("floors.first.elevation", 9).set("stairs.steps.headroom", 2);
    assert!(areas(&steep).iter().all(|area| (192.0..195.5).contains(area)), "{:?}", areas(&steep));
}

#[test]
fn what_cannot_be_a_stair_is_refused() {
    for (via, words) in [
        ("[{ line = [12, 4, 12, 6] }]", &["via[0]", "`elevation`, or a `landing`"][..]),
        ("[{ line = [12, 4, 12, 6], elevation = 4 }]", &["`steps` falls from 4 to 3 m"]),
        ("[{ line = [12, 4, 12, 6], landing = [12, 4, 15, 6] }]", &["must come after a flight"]),
        ("[{ line = [9, 4, 9, 6], elevation = 2 }]", &["turns back on itself at (9, 5)"]),
        (
            "[{ line = [12, 5, 13, 5], elevation = 2 }]",
            &["the flight from (15, 5) of `steps`", "face each other"],
        ),
        (&LANDING.replace("11.9", "12.5"), &["at (12, 5)", "does not meet its landing"]),
    ] {
        let message = two_floors().set("stairs.steps.via", via).check().unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{via}: {message}");
    }
    let escalator = two_floors().set("stairs.steps.kind", "escalator").set("stairs.steps.direction", "down");
    assert!(
        escalator
            .set("stairs.steps.via", LANDING)
            .check()
            .unwrap_err()
            .to_string()
            .contains("one straight flight")
    );
}

#[test]
fn a_rounded_landing_holds_nobody_up() {
    let scenario = Scenario::from_text("
        version = 2
        floors = [{ walkable = [15, 8, 22, 13] }, { name = 'top', elevation = 2, walkable = [21, 13, 26, 17] }]
        targets = [{ name = 'out', area = [15, 8, 22, 9] }]
        groups = [{ floor = 'top', positions = [[23, 15.5]] }]
        [[stairs]]
        bottom = { line = [18.144, 11.941, 19.643, 11.961] }
        top = { floor = 'top', line = [21.747, 15.989, 21.767, 14.489] }
        [[stairs.via]]
        line = [18.111, 14.379, 19.611, 14.399]
        elevation = 1.091
        [[stairs.via]]
        line = [19.657, 15.962, 19.677, 14.462]
        landing = 'POLYGON ((19.667 15.962, 18.091 15.941, 18.111 14.379, 19.611 14.399, 19.61 14.461, \
            19.687 14.462, 19.667 15.962))'");
    assert!(start(&scenario).run().evacuation_time.is_some_and(|time| time < 15.0));
}

/// Some walk under the spiral and over it meanwhile.
#[test]
fn everyone_comes_down_any_spiral_without_a_jump() {
    let mut rng = rand_pcg::Pcg32::seed_from_u64(3);
    for round in 0..8 {
        let (inner, width): (f64, f64) = (rng.random_range(0.1..1.0), rng.random_range(0.75..1.5));
        let (first, turn): (f64, f64) =
            (rng.random_range(0.0..6.3), rng.random_range(0.5..0.75) * [1.0, -1.0][round % 2]);
        let pieces = rng.random_range(3..=6);
        let line = |piece: i32| {
            let (sine, cosine) = (first + turn * f64::from(piece)).sin_cos();
            let [a, b] = [inner, inner + width].map(|radius| [12.0 + radius * cosine, 5.0 + radius * sine]);
            format!("{:?}", [a[0], a[1], b[0], b[1]])
        };
        let via = (1..pieces).map(|at| {
            format!("{{ line = {}, elevation = {} }}", line(at), 3.0 * f64::from(at) / f64::from(pieces))
        });
        let scenario = two_floors()
            .set("stairs.steps.bottom.line", line(0))
            .set("stairs.steps.via", format!("[{}]", Vec::from_iter(via).join(", ")))
            .set("stairs.steps.top.line", line(pieces))
            .set("stairs.steps.headroom", 2)
            .set("simulation.routing", ["shortest", "quickest"][round / 2 % 2])
            .set("groups", "[{ floor = ['ground', 'first'], count = 25, area = [1, 1, 8, 9] }]");
        let mut heights = HashMap::new();
        let summary = watch(&scenario, |_, level, person| {
            let before = heights.insert(person.id, person.z).unwrap_or(person.z);
            assert!((person.z - before).abs() < 0.3, "round {round}, on {level}: {person:?}");
        });
        assert_eq!(summary.people.arrived, 50, "round {round}");
    }
}
