//! What works on one floor works on several.

use jostle::{Goal, Newcomer, Scenario, Status};

use super::{two_floors, watch};
use crate::support::{evacuation_time, house, people_file, start};

#[test]
fn a_building_with_everything_empties() {
    for model in ["jostle2026", "calibrated", "helbing2000"] {
        let summary = start(&house().set("simulation.model", model)).run();
        assert_eq!((summary.status, summary.people.arrived), (Status::Finished, 55), "{model}");
        assert!(summary.stairs.iter().all(|stair| stair.users > 0), "{model}: {:?}", summary.stairs);
        assert!(summary.lifts[0].carried >= 5 && summary.sources[0].released == 6);
        let started: Vec<usize> = summary.floors.iter().map(|floor| floor.started).collect();
        assert_eq!(started[..2], [4, 20]);
    }
}

#[test]
fn the_summary_says_when_floors_and_stairs_were_left() {
    let mut last = [0.0; 2];
    let summary = watch(&two_floors(), |time, on, _| match on {
        "first" => last[0] = time,
        "steps" => last[1] = time,
        _ => {}
    });
    let (first, steps) = (&summary.floors[1], &summary.stairs[0]);
    assert!((first.cleared_time.unwrap() - last[0]).abs() < 0.06, "{first:?}");
    assert!((steps.last_time.unwrap() - last[1]).abs() < 0.06 && steps.users == 10, "{steps:?}");
    assert_eq!((first.started, first.area), (10, 190.0));
}

/// The speed in plan at which someone of 1.4 m/s passes the middle of the stair.
fn speed_on_stair(scenario: Scenario) -> f64 {
    let mut speed = f64::NAN;
    watch(
        &scenario.set("parameters.noise", 0).set("groups.staff.count", 1).set("groups.staff.speed", 1.4),
        |_, on, person| {
            if on == "steps" && (1.4..1.6).contains(&person.z) {
                speed = person.velocity[0].abs();
            }
        },
    );
    speed
}

#[test]
fn speeds_follow_the_slope_and_the_person() {
    // Fruin's stair of 7 in 11.
    let down = || two_floors().set("floors.first.elevation", 5.0 * 7.0 / 11.0);
    let up = || {
        let (staff, street) = (
            "{ name = 'staff', area = [16, 1, 18, 9] }",
            "{ name = 'street', floor = 'first', area = [0, 0, 1, 10] }",
        );
        down().set("groups.staff", staff).set("targets.street", street)
    };
    for (scenario, expected) in [
        (down(), 0.65),
        (up(), 0.5),
        (
            down().set("stairs.steps.kind", "escalator").set("stairs.steps.direction", "down"),
            0.5 * 11.0 / 7.0_f64.hypot(11.0),
        ),
        (down().set("zones", "[{ floor = 'steps', area = [0, 0, 20, 10], factor = 0.5 }]"), 0.325),
    ] {
        let speed = speed_on_stair(scenario);
        assert!((speed / expected - 1.0).abs() < 0.03, "{speed} for {expected}");
    }
    assert!(speed_on_stair(two_floors().set("floors.first.elevation", 4)) < 0.62);
    assert!(speed_on_stair(down().set("groups.staff.speed_down", 0.3)) < 0.31);
    assert!(speed_on_stair(up().set("groups.staff.speed_up", 0.3)) < 0.31);
}

#[test]
fn meters_and_zones_keep_to_their_floor() {
    let line = |floor| format!("{{ name = '{floor}', floor = '{floor}', line = [8, 0, 8, 10] }}");
    let area = |floor| format!("{{ name = '{floor}', floor = '{floor}', area = [0, 0, 8, 10] }}");
    let scenario = two_floors()
        .set("measuring_lines", format!("[{}, {}]", line("ground"), line("first")))
        .set("measuring_areas", format!("[{}, {}]", area("ground"), area("first")));
    let summary = start(&scenario).run();
    let counts: Vec<usize> =
        summary.measuring_lines.iter().map(|line| line.forward + line.backward).collect();
    assert_eq!(counts, [0, 10]);
    assert!(summary.measuring_areas[0].peak_density == 0.0 && summary.measuring_areas[1].peak_density > 0.1);

    let slowed = |floor| {
        evacuation_time(
            &two_floors()
                .set("zones", format!("[{{ floor = '{floor}', area = [0, 0, 9, 10], factor = 0.3 }}]")),
        )
    };
    let plain = evacuation_time(&two_floors());
    assert!((slowed("ground") - plain).abs() < 0.5 && slowed("first") > plain + 5.0);
}

#[test]
fn a_line_on_a_joint_counts_everyone_once() {
    for (floor, x) in [("first", 10), ("steps", 10), ("steps", 12), ("steps", 15), ("ground", 15)] {
        let line = format!("[{{ name = 'line', floor = '{floor}', line = [{x}, 4, {x}, 6] }}]");
        let line = &start(&two_floors().set("measuring_lines", line)).run().measuring_lines[0];
        assert_eq!(line.forward.abs_diff(line.backward), 10, "{floor} at {x}");
    }
}

#[test]
fn quickest_takes_a_second_stair_when_the_first_is_full() {
    let users = |routing| {
        let scenario = two_floors()
            .set("simulation.routing", routing)
            .set("groups.staff", "{ floor = 'first', count = 120, area = [1, 1, 9, 9] }")
            .set("stairwells", "[{ name = 'well', entry = [20, 3.7, 20, 6.3], run = 2.6 }]")
            .set("targets.street.area", "[17, 0, 19, 10]");
        start(&scenario).run().stairs[1].users
    };
    assert_eq!(users("shortest"), 0);
    assert!(users("quickest") > 15);
}

#[test]
fn personal_goals_lie_on_any_floor() {
    // Few goals get a field each, and many get exact paths.
    for count in [3, 40] {
        let rows: String = (0..count)
            .map(|n| (1.0 + f64::from(n % 8), 1.0 + 2.0 * f64::from(n / 8)))
            .map(|(x, y)| format!("{x},{y},first,{x},{y},ground\n"))
            .collect();
        let (_folder, groups) = people_file(&format!("x,y,floor,goal_x,goal_y,goal_floor\n{rows}"));
        let summary = start(&two_floors().set("groups", groups.trim_start_matches("groups = "))).run();
        assert_eq!([summary.people.arrived, summary.stairs[0].users], [count as usize; 2]);
    }
}

#[test]
fn people_are_added_and_sent_to_any_floor() {
    let mut simulation = start(&two_floors());
    let mut newcomer = Newcomer::new([17.0, 8.0], Goal::PointOn("first".into(), [2.0, 2.0]));
    newcomer.floor = Some("frist".into());
    assert!(simulation.add(&newcomer).unwrap_err().to_string().contains("`first`"));
    newcomer.floor = Some("ground".into());
    let id = simulation.add(&newcomer).unwrap();
    let mut last = None;
    while !simulation.has_ended() {
        last = simulation.people().into_iter().find(|person| person.id == id).or(last);
        simulation.step();
    }
    let last = last.unwrap();
    assert!(last.z == 3.0 && (last.position[0] - 2.0).hypot(last.position[1] - 2.0) < 1.0, "{last:?}");
    assert_eq!(simulation.run().people.arrived, 11);
}
