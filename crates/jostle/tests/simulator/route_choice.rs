//! People weigh the doors on their way by their timetables and queues, and walk round what holds them up.

use jostle::{Scenario, Simulation, Status};

use crate::support::{crowd_case, each_seed, evacuation_time, people_file, start};

const ROUTINGS: [&str; 2] = ["shortest", "quickest"];

#[test]
fn people_wait_at_a_gate_that_will_open() {
    for (name, routing) in
        ["locked-door", "alternating-doors"].into_iter().flat_map(|name| ROUTINGS.map(|r| (name, r)))
    {
        for scenario in each_seed(&crowd_case(name).set("simulation.routing", routing)) {
            let time = evacuation_time(&scenario);
            assert!(time < 120.0, "{name}, {routing}: {time}");
        }
    }
}

#[test]
fn so_do_those_with_goals_of_their_own() {
    let rows =
        (0..40).map(|k| format!("{},{},{},{}\n", 30 + k / 2, 1 + 2 * (k % 2), 20 + k / 2, 7 + 2 * (k % 2)));
    let (_folder, groups) = people_file(&format!("x,y,goal_x,goal_y\n{}", rows.collect::<String>()));
    for name in ["locked-door", "alternating-doors"] {
        let time =
            evacuation_time(&crowd_case(name).set("groups", groups.strip_prefix("groups = ").unwrap()));
        assert!(time < 130.0, "{name}: {time}");
    }
}

#[test]
fn a_run_in_which_gates_only_lure_people_ends_as_stalled() {
    // Each is open for less than a step.
    let blinks = |first: u32| {
        let opens: Vec<f64> = (0..28).map(|k| f64::from(first + 30 * k)).collect();
        format!("opens = {opens:?}, closes = {:?}", Vec::from_iter(opens.iter().map(|time| time + 0.01)))
    };
    let doors =
        format!("[{{ line = [3, 5, 6, 5], {} }}, {{ line = [54, 5, 57, 5], {} }}]", blinks(15), blinks(30));
    let summary = start(&crowd_case("alternating-doors").set("doors", doors)).run();
    // Sooner than the gates give up, after 840 s.
    assert!(summary.status == Status::Stalled && summary.simulated_seconds < 600.0, "{summary:?}");
}

#[test]
fn quickest_shares_doors_that_are_no_targets() {
    let door = |y: u32| format!("{{ name = 'at{y}', area = [15, {y}, 15.3, {}] }}", y + 1);
    let targets =
        format!("[{{ name = 'exit', area = [29, 0, 30, 2] }}, {}, {}, {}]", door(1), door(4), door(7));
    for scenario in each_seed(&crowd_case("second-door")) {
        let summary = start(&scenario).run();
        let carried =
            Vec::from_iter(summary.measuring_lines.iter().map(|line| line.forward.abs_diff(line.backward)));
        let staged = scenario
            .set("targets", &targets)
            .set("groups.0.route", "[{ to = ['at1', 'at4', 'at7'] }, 'exit']");
        let ratio = summary.evacuation_time.unwrap() / evacuation_time(&staged);
        assert!(carried.iter().all(|&people| people >= 30) && ratio < 1.15, "{carried:?} {ratio}");
    }
}

#[test]
fn quickest_prefers_an_idle_opening_to_the_queue_at_a_slit() {
    for scenario in each_seed(&crowd_case("narrow-gap")) {
        let closed = scenario.clone().set("geometry.obstacles.0.1", 0).set("measuring_lines", "[]");
        let times = [&scenario, &closed].map(evacuation_time);
        assert!(times[0] < 1.15 * times[1], "{times:?}");
    }
}

#[test]
fn nobody_waits_behind_someone_who_stands_in_a_door() {
    for routing in ROUTINGS {
        let scenario =
            crowd_case("late-starter").set("simulation.routing", routing).set("simulation.duration", 40);
        for scenario in each_seed(&scenario) {
            assert_eq!(start(&scenario).run().people.arrived, 10, "{routing}");
        }
    }
}

#[test]
fn not_even_one_or_two_who_have_nobody_to_push_them() {
    let scenario = Scenario::from_text(
        "simulation.duration = 30
        geometry = { walkable = [0, 0, 9, 8], walls = [[5, 0, 5, 1], [5, 1.6, 5, 6], [5, 7, 5, 8]] }
        targets = [{ name = 'out', area = [8, 0, 9, 8] }]
        groups = [{ count = 1, area = [0, 0, 3, 2] }, { positions = [[5, 1.3]], start = 100 }]",
    );
    for count in 1..=3 {
        for scenario in each_seed(&scenario.clone().set("groups.0.count", count)) {
            assert_eq!(start(&scenario).run().people.arrived, count);
        }
    }
}

#[test]
fn nor_behind_a_row_of_people_who_stand_across_a_corridor() {
    let scenario = Scenario::from_text(
        "simulation.duration = 60
        geometry = { walkable = [0, 0, 20, 8], obstacles = [[5, 2, 15, 6]] }
        targets = [{ name = 'out', area = [19, 0, 20, 2] }]
        groups = [
            { count = 10, area = [0, 0, 4, 2] },
            { positions = [[10, 0.25], [10, 0.75], [10, 1.25], [10, 1.75]], start = 100 },
        ]",
    );
    for scenario in each_seed(&scenario) {
        assert_eq!(start(&scenario).run().people.arrived, 10);
    }
}

#[test]
fn nor_for_long_while_many_others_are_in_the_way() {
    let row = Vec::from_iter((0..6).map(|k| [5.0, 0.65 + 0.5 * f64::from(k)]).chain([[12.0, 6.5]]));
    let scenario = Scenario::from_text(format!(
        "simulation.duration = 60
        geometry.walkable = [0, 0, 19, 8]
        geometry.walls = [
            [5, 0, 5, 0.4], [5, 3.4, 5, 6], [5, 7, 5, 8], [12, 0, 12, 1], [12, 2, 12, 6.2], [12, 6.8, 12, 8],
        ]
        targets = [{{ name = 'out', area = [18, 0, 19, 8] }}]
        groups = [{{ count = 1, area = [0, 0, 3, 2] }}, {{ positions = {row:?}, start = 200 }}]"
    ));
    for scenario in each_seed(&scenario) {
        assert_eq!(start(&scenario).run().people.arrived, 1);
    }
}

#[test]
fn quickest_walks_round_a_slow_zone_and_shortest_warns_of_it() {
    let warnings = |simulation: &Simulation| simulation.overview().warnings.join("\n");
    let said = warnings(&start(&crowd_case("slow-lane")));
    assert!(said.contains("slow zone") && said.contains(" s takes ") && said.contains("quickest"), "{said}");
    for scenario in each_seed(&crowd_case("slow-lane").set("simulation.routing", "quickest")) {
        assert!(warnings(&start(&scenario)).is_empty() && evacuation_time(&scenario) < 40.0);
    }
}

#[test]
fn quickest_weighs_a_long_narrow_corridor_and_nobody_dithers() {
    let scenario = Scenario::from_text(
        "simulation.routing = 'quickest'
        geometry = { walkable = [0, 0, 40, 20], obstacles = [[14, 0, 26, 3], [14, 4, 26, 15], [14, 18, 26, 20]] }
        targets = [{ name = 'out', area = [39, 0, 40, 6] }]
        groups = [{ count = 250, area = [0, 0, 13, 10] }]
        measuring_lines = [{ name = 'between', line = [0, 12, 14, 12] }]",
    );
    for scenario in each_seed(&scenario) {
        let (summary, shortest) = (start(&scenario).run(), scenario.set("simulation.routing", "shortest"));
        let line = &summary.measuring_lines[0];
        assert!(line.forward.min(line.backward) <= 2, "{line:?}");
        assert!(summary.evacuation_time.unwrap() < 0.6 * evacuation_time(&shortest), "{summary:?}");
    }
}
