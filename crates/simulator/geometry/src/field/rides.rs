//! Lifts and escalators, as a march sees them: links between vertices that no triangle joins.

use jostle_model::Vec2;

/// Where people get on or off.
#[derive(Clone, Debug)]
pub struct Stop {
    pub vertices: Vec<u32>,
    /// The unit direction in which they get on.
    pub inward: Vec2,
    /// The queue of those who get on here.
    pub gate: u32,
    /// The stops of the same lift or escalator.
    pub line: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Rides<'a> {
    pub stops: &'a [Stop],
    /// The cost and the length of the ride from one stop to another of its line, if it can be taken.
    pub ride: &'a dyn Fn(usize, usize) -> Option<[f64; 2]>,
}

impl Default for Rides<'_> {
    fn default() -> Self {
        Self { stops: &[], ride: &|_, _| None }
    }
}
