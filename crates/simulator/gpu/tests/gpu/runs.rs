//! Whole scenarios, in which the device cuts the steps and does the steering.

use std::collections::HashMap;

use jostle::{Backend, Status, Summary};
use jostle_model::Vec2;

use crate::{share_device, start};

const MAZE: &str = "geometry.walkable = [0, 0, 16, 9]
    geometry.obstacles = ['POLYGON ((9 2, 11 3, 10 6, 8 5, 9 2))']
    geometry.walls = [[4, 0, 4, 6.5], [13, 9, 13, 2.5]]";

/// Few people, so that the two back ends stay together to the end. Returns the GPU's summary.
fn assert_follows_the_cpu(text: &str) -> Summary {
    let _shared = share_device();
    let [mut cpu, mut gpu] = [Backend::Reference, Backend::Gpu].map(|backend| start(text, backend));
    while !(cpu.has_ended() && gpu.has_ended()) {
        [&mut cpu, &mut gpu].into_iter().filter(|run| !run.has_ended()).for_each(|run| run.step());
        if cpu.steps().is_multiple_of(10) && cpu.steps() == gpu.steps() {
            let expected = cpu.people();
            for a in gpu.people() {
                let apart = |b: &jostle::Person| Vec2::from(a.position).distance(b.position.into());
                let twin = expected.iter().find(|b| b.id == a.id);
                assert!(twin.is_none_or(|b| apart(b) < 0.03), "at {} s: {a:?} {twin:?}", cpu.time());
            }
        }
    }
    let (expected, found) = (cpu.run(), gpu.run());
    assert!(found.status == expected.status && found.people == expected.people, "{found:?} {expected:?}");
    assert!(found.steps.abs_diff(expected.steps) <= 1, "{} and {} steps", found.steps, expected.steps);
    assert!(found.timing.person_steps.abs_diff(expected.timing.person_steps) <= found.people.total as u64);
    let arrived = |summary: &Summary| summary.targets.iter().map(|target| target.arrived).collect::<Vec<_>>();
    assert_eq!(arrived(&found), arrived(&expected));
    found
}

#[test]
fn routes_with_stages_shares_and_late_starts_are_the_cpus() {
    let summary = assert_follows_the_cpu(&format!(
        "{MAZE}
        targets = [{{ name = 'via', area = [6, 0, 7, 1.5] }}, {{ name = 'a', area = [15, 8, 16, 9] }}, {{ name = 'b', area = [11, 8, 12, 9] }}]
        [[groups]]
        positions = [[1, 1], [3.9, 3], [1, 8], [14, 1]]
        radius = {{ min = 0.15, max = 0.3 }}
        start = {{ min = 0, max = 25 }}
        route = ['via', {{ to = ['a', 'b'], shares = [1, 1] }}]"
    ));
    assert!(summary.targets[1].arrived > 0 && summary.targets[2].arrived > 0);
}

#[test]
fn people_keep_their_lanes_in_company_and_cut_corners_alone_as_on_the_cpu() {
    assert_follows_the_cpu(
        "geometry = { walkable = [0, 0, 30, 20], walls = [[8, 0, 8, 9], [16, 20, 16, 9.5]] }
        targets = [{ name = 'out', area = [20, 0, 30, 20] }]
        groups = [{ positions = [[1, 19], [6, 5], [13, 9], [3, 3]] }]",
    );
}

#[test]
fn someone_who_blocks_a_door_is_walked_round_as_on_the_cpu() {
    let summary = assert_follows_the_cpu(
        "simulation.duration = 30
        geometry = { walkable = [0, 0, 9, 8], walls = [[5, 0, 5, 1], [5, 1.6, 5, 6], [5, 7, 5, 8]] }
        targets = [{ name = 'out', area = [8, 0, 9, 8] }]
        groups = [{ positions = [[1, 1]] }, { positions = [[5, 1.3]], start = 100 }]",
    );
    assert_eq!(summary.people.arrived, 1);
}

#[test]
fn each_row_of_standers_that_leaves_a_way_past_is_walked_round_as_on_the_cpu() {
    let summary = assert_follows_the_cpu(
        "simulation.duration = 40
        geometry.walkable = [0, 0, 16, 6]
        targets = [{ name = 'out', area = [15, 0, 16, 6] }]
        [[groups]]
        positions = [[1, 1.1], [8, 4.9]]
        [[groups]]
        positions = [[4, 0.3], [4, 0.8], [4, 1.3], [3.6, 1.6], [11, 5.7], [11, 5.2], [11, 4.7], [10.6, 4.4]]
        start = 100",
    );
    assert_eq!(summary.people.arrived, 2);
}

#[test]
fn someone_squeezes_out_of_a_gap_as_on_the_cpu() {
    assert_follows_the_cpu(
        "geometry = { walkable = [0, 0, 9, 5], walls = [[0, 0.39, 2, 0.39], [5, 0, 5, 3]] }
        targets = [{ name = 'out', area = [8, 0, 9, 1] }]
        groups = [{ positions = [[1.5, 0.2]], radius = 0.2 }]",
    );
}

#[test]
fn personal_goals_are_reached_round_walls_and_in_the_open() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("people.csv");
    std::fs::write(&file, "x,y,goal_x,goal_y\n1,1,7,7\n15,8,12,8\n").unwrap();
    for plan in [MAZE, ""] {
        let summary =
            assert_follows_the_cpu(&format!("{plan}\ngroups = [{{ file = '{}' }}]", file.display()));
        assert_eq!(summary.status, Status::Finished);
    }
}

#[test]
fn straight_routing_zones_and_meters_are_the_cpus_in_every_model() {
    for &model in jostle_model::Model::NAMES {
        let summary = assert_follows_the_cpu(&format!(
            "simulation = {{ model = '{model}', routing = 'straight' }}
            targets = [{{ name = 'thin', area = [6, -9, 6.001, 9] }}, {{ name = 'end', area = 'POLYGON ((9 0, 11 -1, 12 3, 9 0))' }}]
            zones = [{{ area = [1, -9, 3, 9], direction = [-1, 0], factor = 0.3, reverse_factor = 0.6 }}]
            measuring_lines = [{{ name = 'half', line = [4, -9, 4, 9] }}]
            groups = [{{ positions = [[0, 4], [0, -3]], route = ['thin', 'end'] }}]"
        ));
        assert_eq!(summary.measuring_lines[0].forward + summary.measuring_lines[0].backward, 2);
    }
}

#[test]
fn people_walk_through_a_periodic_joint() {
    assert_follows_the_cpu(
        "simulation.duration = 8
        geometry = { walkable = [-2.5, 0, 3.2, 3], periodic_x = true }
        groups = [{ positions = [[0, 0.7]], direction = [1, 0] }, { positions = [[0.5, 2.3]], direction = [-1, 0] }]",
    );
}

#[test]
fn a_stall_is_noticed_at_the_same_step() {
    let summary = assert_follows_the_cpu(
        "simulation = { model = 'helbing1995', routing = 'straight' }
        geometry.walls = [[3, -5, 3, 5]]
        targets = [{ name = 'behind', area = [6, -1, 7, 1] }]
        groups = [{ positions = [[0, 0]], start = 35 }]",
    );
    assert_eq!(summary.status, Status::Stalled);
}

#[test]
fn steps_are_divided_as_on_the_cpu() {
    let text = "simulation = { model = 'helbing2000', dt = 0.1, duration = 3 }
        geometry.walls = [[3, -5, 3, 5]]
        groups = [{ positions = [[0, 0]], speed = 5, radius = 0.3, direction = [1, 0.2] }]";
    let (found, expected) =
        (assert_follows_the_cpu(text).stability, start(text, Backend::Reference).run().stability);
    assert!(expected.divided_steps > 0 && found == expected, "{found:?} {expected:?}");
}

#[test]
fn slow_movement_is_not_lost_far_from_the_origin() {
    let _shared = share_device();
    let text = "simulation = { model = 'helbing2000', dt = 0.001, duration = 5 }
        groups = [{ positions = [[0, 0], [9000, 9000]], speed = 0.01, direction = [1, 0] }]";
    let mut simulation = start(text, Backend::Gpu);
    simulation.run();
    let [near, far] = simulation.people()[..] else { panic!() };
    assert!(
        (near.position[0] - 0.045).abs() < 2e-5 && (far.position[0] - 9000.045).abs() < 2e-5,
        "{near:?} {far:?}"
    );
}

/// Each model's name, and TOML for those of the `constants` that it has.
fn each_model_with(constants: &[(&str, f64)]) -> impl Iterator<Item = (&'static str, String)> {
    jostle_model::Model::all().into_iter().map(move |mut model| {
        let known = constants.iter().filter(|(key, _)| model.parameters().iter().any(|one| one.key == *key));
        let lines = known.map(|(key, value)| format!("parameters.{key} = {value:?}\n")).collect();
        (model.name(), lines)
    })
}

#[test]
fn a_jam_presses_nobody_through_a_wall_however_the_steps_are_batched() {
    let _shared = share_device();
    for (model, parameters) in each_model_with(&[("wall_strength", 0.0), ("wall_repulsion", 0.0)]) {
        let text = format!(
            "simulation = {{ model = '{model}', duration = 3 }}
            {parameters}
            geometry = {{ walkable = [0, 0, 12, 8], obstacles = [[6, 3, 6.03, 5]], walls = [[7, 0, 11.9, 8]] }}
            groups = [{{ count = 60, area = [0, 0, 6, 8], speed = 12, direction = [1, 0.1] }}]"
        );
        let input = jostle_scenario::Input { label: "jam".into(), text: text.clone(), folder: ".".into() };
        let walls = input.load(&[]).unwrap().setup.plan().walls().clone();
        let (mut stepped, mut before) = (start(&text, Backend::Gpu), HashMap::new());
        while !stepped.has_ended() {
            stepped.step();
            for person in stepped.people() {
                let position = Vec2::from(person.position);
                let from = before.insert(person.id, position).unwrap_or(position);
                assert!(
                    position.is_finite() && walls.clear(from, position),
                    "{model}: {person:?} from {from}"
                );
            }
        }
        let mut batched = start(&text, Backend::Gpu);
        assert_eq!(batched.run().stability, stepped.summary().stability);
        assert!(batched.people() == stepped.people(), "{model}");
    }
}

#[test]
fn absurd_overlaps_and_constants_stay_finite() {
    let _shared = share_device();
    for (model, parameters) in
        each_model_with(&[("strength", 1e9), ("repulsion", 1e9), ("range", 0.001), ("reach", 100.0)])
    {
        let text = format!(
            "simulation = {{ model = '{model}', dt = 0.001, duration = 0.002 }}
            {parameters}
            geometry.walkable = [-20, -20, 20, 20]
            groups = [{{ positions = [[0, 0], [0, 0], [0.001, 0], [1, 0.5]], radius = 5, mass = 0.1, direction = [1, 0] }}]"
        );
        let mut simulation = start(&text, Backend::Gpu);
        assert_eq!(simulation.run().status, Status::Duration);
        for person in simulation.people() {
            let (position, speed) = (Vec2::from(person.position), Vec2::from(person.velocity).length());
            assert!(
                position.length() < 2.0 && speed < 100.001 && person.force.is_finite(),
                "{model}: {person:?}"
            );
        }
    }
}
