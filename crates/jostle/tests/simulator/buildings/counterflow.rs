//! Crowds that meet where people are slow get past each other.

use jostle::Scenario;

use crate::support::start;

/// Twenty go from the target `low` to `high`, against sixty.
fn everyone_gets_through(plan: &str, [up, down]: [&str; 2]) {
    let groups = format!("groups = [{{ {up}, count = 20, route = 'high' }}, {{ {down}, route = 'low' }}]");
    for seed in 0..3 {
        let scenario =
            Scenario::from_text(format!("version = 2\n{groups}\n{plan}")).set("simulation.seed", seed);
        let people = start(&scenario).run().people;
        assert_eq!((people.arrived, people.inside), (80, 0), "seed {seed}");
    }
}

#[test]
fn in_a_narrow_well() {
    everyone_gets_through(
        "floors = [{ name = 'f', walkable = [0, 0, 10, 10], repeat = { count = 4, height = 3.2 } }]
         stairwells = [{ entry = [10, 4, 10, 5.6], run = 2.4 }]
         targets = [{ name = 'low', floor = 'f1', area = [0, 0, 1, 1] }, { name = 'high', floor = 'f4', area = [0, 0, 1, 1] }]",
        ["floor = 'f1'", "floor = ['f2', 'f3', 'f4'], count = 20"],
    );
}

#[test]
fn on_a_narrow_flight() {
    everyone_gets_through(
        "floors = [{ walkable = [0, 0, 10, 10] }, { walkable = [15, 0, 25, 10], elevation = 3 }]
         stairs = [{ bottom = { line = [10, 4, 10, 4.76] }, top = { floor = 'floor2', line = [15, 4, 15, 4.76] } }]
         targets = [{ name = 'low', area = [0, 0, 1, 1] }, { name = 'high', floor = 'floor2', area = [24, 0, 25, 1] }]",
        ["floor = 'floor1'", "floor = 'floor2', count = 60"],
    );
}

#[test]
fn as_slow_walkers_in_a_narrow_corridor() {
    everyone_gets_through(
        "geometry = { walkable = [0, 0, 25, 10], obstacles = [[10, 0, 15, 4], [10, 4.72, 15, 10]] }
         targets = [{ name = 'low', area = [0, 0, 1, 1] }, { name = 'high', area = [24, 0, 25, 1] }]",
        ["area = [0, 0, 10, 10], speed = 0.7", "area = [15, 0, 25, 10], speed = 0.7, count = 60"],
    );
}
