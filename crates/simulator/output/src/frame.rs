//! The crowd at one moment, as the writers get it.

use jostle_model::{Sample, Vec2};
use jostle_scenario::Setup;

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub number: u64,
    pub time: f64,
}

/// One person in a frame, in the user's coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// In the roster.
    pub index: u32,
    pub id: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub force: f64,
}

impl Row {
    #[inline]
    pub fn of(person: &Sample, setup: &Setup) -> Self {
        let &Sample { index, position, velocity, force, .. } = person;
        Self { index, id: setup.member(index).id, position: position + setup.origin, velocity, force }
    }
}

/// The means of one frame.
pub struct Stats {
    pub inside: usize,
    pub mean_speed: f64,
    pub mean_force: f64,
    /// The wall time of a step since the frame before.
    pub step_seconds: f64,
}
