//! Sources, delays, stages, zones, doors, choices and measurements.

use std::collections::HashMap;

use jostle::{Scenario, Status};

use crate::support::{run, run_guarded, speed, start};

const HALL: &str = "geometry.walkable = [0, 0, 20, 10]
    targets = [
        { name = 'middle', area = [8, 2, 14, 8] },
        { name = 'low', area = [19, 0, 20, 3] },
        { name = 'high', area = [19, 7, 20, 10] },
    ]";

#[test]
fn a_source_keeps_its_rate() {
    let mut entered = HashMap::new();
    let text = format!(
        "{HALL}\nsources = [{{ area = [0, 0, 3, 10], rate = 2, from = 5, until = 15, route = ['low'] }}]"
    );
    let summary = run_guarded(&text, |time, people| {
        people.iter().for_each(|person| _ = entered.entry(person.id).or_insert(time))
    });
    assert_eq!((summary.people.arrived, summary.sources[0].most_blocked), (20, 0));
    assert!((0..20).all(|id| (entered[&id] - 5.0 - f64::from(id) / 2.0).abs() < 1e-9), "{entered:?}");
}

#[test]
fn blocked_people_wait_and_are_counted() {
    let scenario = Scenario::from_text(format!(
        "{HALL}\nsources = [{{ area = [0, 0, 0.6, 0.6], rate = 50, count = 100 }}]"
    ));
    let early = start(&scenario.clone().set("simulation.duration", 5)).run();
    let people = &early.people;
    assert!(
        people.waiting > 50
            && people.total == 100
            && people.total == people.arrived + people.inside + people.waiting
    );
    assert_eq!(early.sources[0].blocked, people.waiting);
    assert_eq!(start(&scenario).run().people.arrived, 100);
}

#[test]
fn start_delays_follow_their_distribution() {
    for (given, mean, sd, median) in [
        ("{ min = 2, max = 8 }", 5.0, 1.732, 5.0),
        ("{ mean = 6, sd = 1.5 }", 6.0, 1.5, 6.0),
        ("{ distribution = 'lognormal', mean = 5, sd = 3 }", 5.0, 3.0, 4.287),
    ] {
        // Everyone stands in the target, and leaves as they start.
        let mut simulation = start(&Scenario::from_text(format!(
            "targets = [{{ name = 'all', area = [0, 0, 99, 99] }}]
            groups = [{{ count = 3000, area = [0, 0, 99, 99], start = {given} }}]"
        )));
        let mut times = Vec::new();
        while !simulation.has_ended() {
            simulation.step();
            times.resize(simulation.headcount().arrived, simulation.time());
        }
        let found = times.iter().sum::<f64>() / 3000.0;
        let spread = (times.iter().map(|time| (time - found).powi(2)).sum::<f64>() / 3000.0).sqrt();
        let near = |a: f64, b: f64| (a / b - 1.0).abs() < 0.06;
        assert!(
            near(found, mean) && near(spread, sd) && near(times[1500], median),
            "{given}: {found} {spread}"
        );
    }
}

#[test]
fn people_wait_inside_a_stage() {
    let text = format!(
        "{HALL}\ngroups = [{{ count = 30, area = [0, 0, 5, 10], route = [{{ to = 'middle', wait = 20 }}, 'low'] }}]"
    );
    let summary = run_guarded(&text, |time, people| {
        if time == 20.0 {
            assert!(
                people.len() == 30 && people.iter().all(|person| (7.5..14.5).contains(&person.position[0]))
            );
            assert!(people.iter().map(speed).sum::<f64>() < 30.0 * 0.25);
        }
    });
    assert!((27.0..45.0).contains(&summary.evacuation_time.unwrap()));
}

#[test]
fn shares_are_met() {
    let summary = run(&format!(
        "{HALL}\ngroups = [{{ count = 100, route = [{{ to = ['low', 'high'], shares = [70, 30] }}] }}]"
    ));
    assert!(
        summary.targets[1].arrived.abs_diff(70) <= 2 && summary.people.arrived == 100,
        "{:?}",
        summary.targets
    );
}

#[test]
fn a_zone_has_a_factor_for_each_direction() {
    for (direction, expected) in [(1.0, 0.6), (-1.0, 0.9)] {
        let text = format!(
            "simulation = {{ model = 'helbing2000', duration = 25 }}
            zones = [{{ area = [-3, -1, 3, 1], factor = 0.5, direction = [1, 0], reverse_factor = 0.75 }}]
            groups = [{{ positions = [[{}, 0]], speed = 1.2, direction = [{direction}, 0] }}]",
            -9.0 * direction
        );
        run_guarded(&text, |_, people| match people[0].position[0] * direction {
            0.5..2.9 => assert!((speed(&people[0]) - expected).abs() < 0.01),
            -5.0..-3.1 | 7.0.. => assert!((speed(&people[0]) - 1.2).abs() < 0.01),
            _ => {}
        });
    }
}

const TWO_DOORS: &str =
    "geometry = { walkable = [0, 0, 14, 20], walls = [[10, 0, 10, 2], [10, 3, 10, 17], [10, 18, 10, 20]] }
    targets = [{ name = 'near', area = [11, 0, 14, 5] }, { name = 'far', area = [11, 15, 14, 20] }]
    groups = [{ count = 120, area = [0, 0, 9, 8] }]";

#[test]
fn people_reroute_when_a_door_closes() {
    let text = format!("{TWO_DOORS}\ndoors = [{{ line = [10, 2, 10, 3], closes = 10 }}]");
    let summary = run_guarded(&text, |_, _| {});
    assert!(
        summary.status == Status::Finished
            && summary.targets[0].last_time.unwrap() < 12.0
            && summary.targets[1].arrived > 90
    );
}

#[test]
fn people_queue_at_a_door_until_it_opens() {
    let text = format!(
        "{TWO_DOORS}\ndoors = [{{ line = [10, 2, 10, 3], opens = 50 }}, {{ line = [10, 17, 10, 18], closes = 0 }}]"
    );
    let summary = run_guarded(&text, |time, people| {
        assert!(time > 50.0 || people.iter().filter(|person| person.position[0] < 10.0).count() == 120);
    });
    assert_eq!(summary.targets[0].arrived, 120);
}

#[test]
fn the_quickest_routing_shares_the_exits_without_dithering() {
    let shortest = run(TWO_DOORS);
    let mut turns: HashMap<u32, (f64, bool, u32)> = HashMap::new();
    // A turn is a change of heading between the doors that lasts for over 2 m.
    let quickest = run_guarded(&format!("simulation.routing = 'quickest'\n{TWO_DOORS}"), |_, people| {
        for person in people {
            let y = person.position[1];
            let (extreme, rising, count) = turns.entry(person.id).or_insert((y, false, 0));
            if (y > *extreme) == *rising {
                *extreme = y;
            } else if (y - *extreme).abs() > 2.0 {
                (*extreme, *rising, *count) = (y, !*rising, *count + 1);
            }
        }
    });
    assert_eq!(shortest.targets[1].arrived, 0);
    assert!(
        quickest.targets[1].arrived > 25
            && quickest.evacuation_time.unwrap() < 0.75 * shortest.evacuation_time.unwrap(),
        "{quickest:?}"
    );
    assert!(turns.values().filter(|turns| turns.2 > 1).count() <= 6, "{turns:?}");
}

#[test]
fn a_periodic_plan_keeps_its_people_and_measures_them() {
    let summary = run_guarded(
        "simulation = { model = 'helbing2000', duration = 100 }
        geometry = { walkable = [0, 0, 10, 4], periodic_x = true }
        groups = [{ count = 20, speed = 1, radius = 0.2, direction = [1, 0] }]
        measuring_lines = [{ name = 'seam', line = [0, 0, 0, 4] }, { name = 'back', line = [5, 4, 5, 0] }]
        measuring_areas = [{ name = 'half', area = [0, -9, 5, 9] }]",
        |_, people| {
            assert!(
                people.len() == 20 && people.iter().all(|person| (0.0..10.0).contains(&person.position[0]))
            )
        },
    );
    let ([seam, back], [half]) = (&summary.measuring_lines[..], &summary.measuring_areas[..]) else {
        panic!()
    };
    assert!(
        seam.forward.abs_diff(199) < 4
            && seam.backward == 0
            && back.backward.abs_diff(199) < 4
            && back.forward == 0
    );
    assert!((seam.flow.unwrap() - 2.0).abs() < 0.05, "{seam:?}");
    assert!(
        (half.mean_density - 0.5).abs() < 0.01 && (half.mean_speed.unwrap() - 1.0).abs() < 0.02,
        "{half:?}"
    );
}

#[test]
fn pressure_is_the_radial_force_over_the_circumference() {
    let summary = run("simulation = { model = 'helbing2000', duration = 0.001, dt = 0.001 }
        groups = [{ positions = [[0, 0], [0.48, 0], [5, 0]], radius = 0.25, direction = [0, 1] }]");
    let (pressure, force) = (summary.pressure.unwrap(), 2000.0 * (0.02f64 / 0.08).exp() + 1.2e5 * 0.02);
    assert!(
        (pressure.peak - force / (std::f64::consts::TAU * 0.25)).abs() < 0.1 && pressure.above_threshold == 2,
        "{pressure:?}"
    );
}
