//! Scenarios with floors.

mod bad_input;
mod counterflow;
mod every_key;
mod features;
mod joints;
mod lifts;
mod turns;

use jostle::{Person, Scenario, Summary};

use crate::support::start;

/// Two floors, and a stair 2 m wide that falls towards the exit.
const TWO_FLOORS: &str = "
    version = 2
    floors = [
        { name = 'ground', walkable = [0, 0, 20, 10] },
        { name = 'first', elevation = 3, walkable = [0, 0, 20, 10] },
    ]
    targets = [{ name = 'street', area = [19, 0, 20, 10] }]
    groups = [{ name = 'staff', floor = 'first', count = 10, area = [1, 1, 6, 9] }]
    [[stairs]]
    name = 'steps'
    bottom = { floor = 'ground', line = [15, 4, 15, 6] }
    top = { floor = 'first', line = [10, 4, 10, 6] }";

fn two_floors() -> Scenario {
    Scenario::from_text(TWO_FLOORS)
}

/// Shows `watch` everyone after each step, with the name of where they are.
fn watch(scenario: &Scenario, mut watch: impl FnMut(f64, &str, &Person)) -> Summary {
    let mut simulation = start(scenario);
    let names = simulation.overview().floors;
    while !simulation.has_ended() {
        simulation.step();
        for person in simulation.people() {
            watch(simulation.time(), &names[person.floor], &person);
        }
    }
    simulation.run()
}
