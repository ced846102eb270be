//! How the default model's crowds queue, pass each other and get in.

use jostle::Scenario;

use crate::support::{crowd_case, each_seed, evacuation_time, run_guarded, start};

#[test]
fn counterflow_takes_at_most_twice_as_long_as_one_way() {
    for (name, count) in [("counterflow-2m", 400), ("counterflow-stall", 200)] {
        for scenario in each_seed(&crowd_case(name)) {
            let one_way = scenario.clone().set("groups.a.count", count).set("groups.b.count", 0);
            let times = [&scenario, &one_way].map(evacuation_time);
            assert!(times[0] <= 2.0 * times[1], "{name}: {times:?}");
        }
    }
}

#[test]
fn calm_people_at_a_shut_door_keep_their_distance() {
    for scenario in each_seed(&crowd_case("closed-door-density")) {
        let density = start(&scenario).run().measuring_areas[0].peak_density;
        assert!((2.5..5.0).contains(&density), "{density}");
    }
}

#[test]
fn sources_that_share_an_entrance_admit_people_by_their_due_time() {
    for scenario in each_seed(&crowd_case("source-starves")) {
        let sources = start(&scenario).run().sources;
        // One in fifty-one of those who are due is wide.
        let [walkers, wide] = [0, 1].map(|source| sources[source].released as f64);
        assert!(walkers > 400.0 && (wide - walkers / 50.0).abs() <= 1.5, "{sources:?}");
    }
}

#[test]
fn larger_bodies_pass_a_door_more_slowly() {
    let room = Scenario::from_text(
        "version = 2
        geometry = { walkable = [0, 0, 14, 10], walls = [[10, 0, 10, 4.4], [10, 5.6, 10, 10]] }
        targets = [{ name = 'out', area = [13, 0, 14, 10] }]
        groups = [{ count = 80, area = [0, 0, 9, 10] }]",
    );
    let times = [0.13, 0.19, 0.3].map(|radius| evacuation_time(&room.clone().set("groups.0.radius", radius)));
    assert!(1.1 * times[0] < times[1] && 1.2 * times[1] < times[2], "{times:?}");
}

#[test]
fn a_fast_walker_gets_past_a_slow_one_and_past_someone_who_stands() {
    for ahead in ["speed = 0.4", "start = 100"] {
        let text = format!(
            "version = 2
            geometry.walkable = [0, 0, 31, 2]
            targets = [{{ name = 'end', area = [30, 0, 31, 2] }}]
            groups = [{{ positions = [[1, 1]], speed = 1.5 }}, {{ positions = [[5, 1]], {ahead} }}]"
        );
        let mut last_seen = 0.0;
        run_guarded(&text, |time, people| {
            last_seen = if people.iter().any(|person| person.id == 0) { time } else { last_seen };
        });
        assert!(last_seen < 30.0, "{ahead}: {last_seen}");
    }
}

#[test]
fn nobody_is_flung_away_by_someone_who_stands_almost_on_their_spot() {
    let scenario = Scenario::from_text(
        "version = 2
         geometry.walkable = [-5, -5, 5, 5]
         groups = [{ positions = [[0, 0], [0.02, 0]], direction = [0, 1] }]",
    );
    let (mut simulation, mut fastest) = (start(&scenario), 0.0f64);
    for _ in 0..40 {
        simulation.step();
        fastest = simulation
            .people()
            .iter()
            .map(|one| one.velocity[0].hypot(one.velocity[1]))
            .fold(fastest, f64::max);
    }
    let people = simulation.people();
    assert!(fastest < 2.501, "{fastest} m/s");
    assert!(people[1].position[0] - people[0].position[0] > 0.38);
}
