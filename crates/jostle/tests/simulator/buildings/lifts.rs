use std::collections::HashMap;

use jostle::{Goal, Scenario, Status};

use super::watch;
use crate::support::{evacuation_time, start};

/// Three floors above the street, which only a lift serves.
fn block() -> Scenario {
    Scenario::from_text(
        "version = 2
        floors = [
            { name = 'ground', walkable = [0, 0, 12, 8] },
            { name = 'upper', elevation = 4, repeat = { count = 3, height = 4 }, walkable = [0, 0, 12, 8] },
        ]
        lifts = [{ name = 'a', door = [4, 8, 5.2, 8], capacity = 6 }]
        targets = [{ name = 'street', area = [0, 0, 12, 1] }]
        groups = [{ name = 'staff', floor = 'upper', count = 6, area = [3.5, 6.3, 6, 7.8], uses = ['lifts'] }]",
    )
}

#[test]
fn the_highest_floor_is_cleared_first() {
    let summary = start(&block()).run();
    let cleared: Vec<f64> = summary.floors[1..].iter().map(|floor| floor.cleared_time.unwrap()).collect();
    assert!(cleared[2] + 20.0 < cleared[1] && cleared[1] + 20.0 < cleared[0], "{cleared:?}");
    assert_eq!((summary.lifts[0].trips, summary.lifts[0].carried), (3, 18));
}

#[test]
fn a_car_keeps_to_its_capacity_and_its_speed() {
    let (mut riders, mut heights, mut fastest) = (HashMap::new(), HashMap::new(), 0.0_f64);
    let summary = watch(&block().set("lifts.a.capacity", 4), |time, on, person| {
        *riders.entry(time.to_bits()).or_insert(0) += usize::from(on == "a");
        if let Some((then, z)) = heights.insert(person.id, (time, person.z)) {
            fastest = fastest.max((person.z - z).abs() / (time - then));
        }
    });
    assert_eq!((riders.into_values().max(), summary.people.arrived), (Some(4), 18));
    assert!((fastest - 1.6).abs() < 1e-3, "{fastest}");
}

#[test]
fn two_lifts_share_the_calls() {
    let pair = block().set(
        "lifts",
        "[{ name = 'a', door = [4, 8, 5.2, 8], capacity = 6 }, { name = 'b', door = [7, 8, 8.2, 8], capacity = 6 }]",
    );
    let summary = start(&pair).run();
    assert!(summary.lifts.iter().all(|lift| lift.carried >= 6), "{:?}", summary.lifts);
    assert!(summary.evacuation_time.unwrap() < 0.75 * evacuation_time(&block()));
}

#[test]
fn quickest_weighs_the_queue_at_a_lift_against_the_stairs() {
    let carried = |count: u32| {
        let scenario = block()
            .set("simulation.routing", "quickest")
            .set("floors.upper.repeat.count", 10)
            .set("stairwells", "[{ entry = [0, 5.3, 0, 2.7], run = 3.4 }]")
            .set("groups.staff", format!("{{ floor = 'upper10', count = {count}, area = [2, 2, 10, 7], uses = ['stairs', 'lifts'] }}"));
        let summary = start(&scenario).run();
        assert_eq!(summary.status, Status::Finished);
        summary.lifts[0].carried
    };
    assert_eq!(carried(3), 3);
    assert!((6..=30).contains(&carried(60)));
}

#[test]
fn riders_can_be_removed_and_sent_elsewhere() {
    let targets = "[{ name = 'street', area = [0, 0, 12, 1] }, { name = 'desk', floor = 'upper1', area = [9, 1, 11, 3] }]";
    let mut simulation = start(&block().set("targets", targets).set("groups.staff.route", "street"));
    let car = simulation.overview().floors.iter().position(|name| name == "a").unwrap();
    let riders = loop {
        simulation.step();
        let riders: Vec<_> = simulation.people().into_iter().filter(|person| person.floor == car).collect();
        if riders.len() == 6 && riders[0].z < 11.0 {
            break riders;
        }
    };
    simulation.remove(riders[0].id).unwrap();
    simulation.set_goal(riders[1].id, &Goal::Target("desk".into())).unwrap();
    let summary = simulation.run();
    let arrived: Vec<usize> = summary.targets.iter().map(|target| target.arrived).collect();
    assert_eq!((summary.status, arrived), (Status::Finished, vec![16, 1]));
}
