//! The workload of the kernel lab: two groups that cross a straight walkway under `helbing1995`.

use jostle_model::{Helbing1995, Vec2};

/// What a step changes about one person.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct State {
    pub position: Vec2,
    pub velocity: Vec2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pedestrian {
    pub state: State,
    /// The point they walk towards.
    pub goal: Vec2,
    /// Desired speed.
    pub speed: f64,
}

/// People between two endless walls, at `y = 0` and `y = width`.
#[derive(Clone, Debug)]
pub struct Walkway {
    pub model: Helbing1995,
    pub dt: f64,
    pub width: f64,
    pub people: Vec<Pedestrian>,
}

impl Walkway {
    /// The same people in other states.
    pub fn with_states(&self, states: &[State]) -> Self {
        let moved = self.people.iter().zip(states).map(|(&person, &state)| Pedestrian { state, ..person });
        Self { people: moved.collect(), ..*self }
    }
}

/// One way to step a walkway.
pub trait Kernel {
    /// Moves everyone by `dt`, from the same frozen state.
    fn step(&mut self);

    /// Everyone's state, in the order of [`Walkway::people`].
    fn states(&mut self) -> Vec<State>;
}
