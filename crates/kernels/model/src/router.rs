//! The contract between a back end and the router, which tells people where to head.

use crate::{Sample, Vec2};

/// Where a person heads, as seen from the place where they were steered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    /// From that place to the point they walk towards.
    pub offset: Vec2,
    /// They are steered again once they are this far from that place.
    pub replan_distance: f64,
    /// Their desired speed from now on, if it changes.
    pub speed: Option<f64>,
    /// A factor on the speed that the crowd leaves them, in a model that has one. Steps lower it.
    pub pace: f64,
}

impl Aim {
    /// So far that no walk changes its bearing, yet near enough to square in `f32`.
    const HORIZON: f64 = 1e17;

    pub fn at(offset: Vec2, replan_distance: f64) -> Self {
        Self { offset, replan_distance, speed: None, pace: 1.0 }
    }

    /// Keeps to one unit `direction`.
    pub fn along(direction: Vec2, replan_distance: f64) -> Self {
        Self::at(direction * Self::HORIZON, replan_distance)
    }
}

/// What the router tells one person.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guidance {
    Head(Aim),
    /// They have arrived at their last target or, without one, at a personal goal.
    Leave {
        target: Option<u32>,
    },
}

pub const STEERED_AT_ONCE: usize = 32;

/// Turns routes into aims, so that a force model sees only a direction.
pub trait Router: Sync {
    /// Only the person's `route` may be changed. Their force and pressure need not be filled in.
    fn steer(&self, person: &mut Sample) -> Guidance;

    /// Whether someone who stands, and is not held, has no need of steering until they are edited or pushed.
    fn stays(&self, _person: &Sample) -> bool {
        false
    }

    /// These people, at most [`STEERED_AT_ONCE`], are about to be steered. Work that waits for memory is quicker for
    /// many side by side. Only their `route` may be changed, and it need not be called.
    fn prepare(&self, _people: &mut [Sample]) {}
}

/// Who is to be steered. Held people never are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replan {
    /// Those who have moved their replan distance, or were edited.
    Due,
    Everyone,
}

/// Someone who has left, as they were at that moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Departure {
    pub person: Sample,
    /// `None` for a personal goal.
    pub target: Option<u32>,
}
