//! The crowd cannot tell where a floor ends and a flight begins.

use jostle::{Backend, Person, Precision, Scenario, Simulation};

use super::{two_floors, watch};
use crate::support::{house, one_thread, start};

fn people_after(scenario: &Scenario, options: &jostle::Options, steps: usize) -> Vec<Person> {
    let mut simulation = Simulation::new(scenario, options).unwrap();
    (0..steps).for_each(|_| simulation.step());
    simulation.people()
}

fn widest_gap(ones: &[Person], others: &[Person]) -> f64 {
    assert!(ones.iter().map(|person| person.id).eq(others.iter().map(|person| person.id)));
    let gap =
        |(a, b): (&Person, &Person)| (a.position[0] - b.position[0]).hypot(a.position[1] - b.position[1]);
    ones.iter().zip(others).map(gap).fold(0.0, f64::max)
}

/// Crowds on both sides of three joints, one of them at a slant, who make for the other side.
fn crowded_joints() -> Scenario {
    two_floors()
        .set("stairwells", "[{ name = 'well', entry = [0, 6.3, 0, 3.7], run = 2.6 }]")
        .set("stairs.steps.top.line", "[10, 4, 10.6, 6]")
        .set("stairs.steps.bottom.line", "[15, 2.5, 15.6, 4.5]")
        .set("targets", "[{ name = 'street', area = [2, 0, 3, 1] }, { name = 'desk', floor = 'first', area = [2, 0, 3, 1] }]")
        .set(
            "groups",
            "[{ floor = 'first', count = 25, area = [8, 3, 11, 7], route = 'street' },
              { floor = 'first', count = 16, area = [0, 3, 2, 7], route = 'street' },
              { floor = 'steps', count = 20, route = 'desk' },
              { count = 16, area = [0, 3, 2, 7], route = 'desk' }]",
        )
}

#[test]
fn the_tuned_path_matches_the_reference() {
    for model in ["jostle2026", "calibrated", "helbing2000"] {
        let scenario = crowded_joints().set("simulation.model", model);
        let scenario =
            (0..4).fold(scenario, |scenario, group| scenario.set(&format!("groups.{group}.radius"), 0.2));
        let mut options = one_thread();
        (options.backend, options.precision) = (Backend::Reference, Precision::F64);
        let steps = (1.5 / start(&scenario).dt()) as usize;
        let (first, expected) =
            (people_after(&scenario, &options, 0), people_after(&scenario, &options, steps));
        let crossed = |now: &&Person| first.iter().any(|then| then.id == now.id && then.floor != now.floor);
        assert!(expected.iter().filter(crossed).count() >= 3, "{model}");
        for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512] {
            options.backend = backend;
            if backend.is_available() {
                let gap = widest_gap(&expected, &people_after(&scenario, &options, steps));
                assert!(gap < 1e-6, "{model} on {backend}: {gap} m");
            }
        }
    }
}

#[test]
fn trajectories_are_the_same_on_any_number_of_threads() {
    let scenario = house().set("floors.upper.repeat.count", 12).set("groups.staff.count", 200);
    let [one, two, seven] = [1, 2, 7].map(|threads| {
        let mut options = one_thread();
        options.threads = Some(threads);
        people_after(&scenario, &options, 400)
    });
    assert!(one.len() > 2000 && one.iter().filter(|person| person.z % 3.0 != 0.0).count() > 50);
    assert!(one == two && one == seven);
}

#[test]
fn people_push_each_other_across_a_joint() {
    let force = |other: &str| {
        let groups = format!("[{{ floor = 'first', positions = [[9.9, 5]], start = 9 }}, {other}]");
        people_after(&two_floors().set("groups", groups), &one_thread(), 1)[0].force
    };
    assert!(force("{ floor = 'steps', positions = [[10.1, 5]], start = 9 }") > 1.0);
    assert!(force("{ floor = 'steps', positions = [[12, 5]], start = 9 }") < 1e-9);
}

#[test]
fn nobody_feels_anyone_on_another_floor() {
    let paths = |groups: &str| {
        let staff =
            "{ floor = 'first', positions = [[2, 2], [2, 5], [3, 8]], speed = 1.3, radius = 0.2, mass = 70 }";
        let mut path = Vec::new();
        watch(&two_floors().set("groups", format!("[{staff}, {groups}]")), |_, on, person| {
            if on == "first" {
                path.push(person.position);
            }
        });
        path
    };
    // The same crowd stands far off, and then right under their way and under the top of the stair.
    let [apart, above] = ["[16, 1, 18, 9]", "[1, 1, 10, 9]"]
        .map(|area| paths(&format!("{{ count = 40, area = {area}, start = 30 }}")));
    assert!(apart.len() > 100 && apart.len() == above.len());
    let gap = apart.iter().zip(&above).map(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1])).fold(0.0, f64::max);
    assert!(gap < 1e-4, "{gap}");
}

#[test]
fn a_queue_backs_up_through_a_joint() {
    let scenario =
        two_floors().set("groups.staff.count", 70).set("doors", "[{ line = [15, 4, 15, 6], opens = 40 }]");
    let mut waiting = [0, 0];
    let summary = watch(&scenario, |time, on, person| {
        assert!(on != "ground" || time > 40.0, "{person:?}");
        if (time - 39.0).abs() < 1e-6 {
            waiting[usize::from(on == "first")] += 1;
        }
    });
    assert!(waiting[0] >= 15 && waiting[1] >= 15 && waiting[0] + waiting[1] == 70, "{waiting:?}");
    assert_eq!(summary.people.arrived, 70);
}
