//! The contract between the engine and a back end.
//!
//! People are named by their index in the list that the back end was made from.

use std::sync::Arc;

use crate::{Cutoff, Model, Vec2, Walls};

/// Everything but the people that a back end needs.
#[derive(Clone)]
pub struct Physics {
    pub model: Model,
    pub cutoff: Cutoff,
    pub walls: Arc<dyn Walls>,
    pub seed: u64,
}

/// Where a person heads, as seen from the place where they were steered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    /// From that place to the point they walk towards.
    pub offset: Vec2,
    /// They are steered again once they are this far from that place.
    pub leash: f64,
}

impl Aim {
    /// So far that no walk changes its bearing, yet near enough to square in `f32`.
    const HORIZON: f64 = 1e17;

    /// Keeps to one unit `direction`.
    pub fn along(direction: Vec2, leash: f64) -> Self {
        Self { offset: direction * Self::HORIZON, leash }
    }
}

/// The pilot's notes on one person. A back end only carries them along.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// The part of the route that they are on.
    pub leg: u32,
    /// Where in the routing mesh they were last found.
    pub cell: u32,
    /// The least distance they have had left on this leg.
    pub closest: f32,
}

impl Progress {
    pub fn on_leg(leg: u32) -> Self {
        Self { leg, cell: 0, closest: f32::INFINITY }
    }
}

/// Turns routes into aims, so that a force model sees only a direction.
pub trait Pilot: Sync {
    /// The person's new aim, or `None` if they have arrived and leave.
    fn steer(&self, position: Vec2, velocity: Vec2, progress: &mut Progress) -> Option<Aim>;
}

/// Who is to be steered. Held people never are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Due {
    /// Those at the end of their leash.
    Strayed,
    Everyone,
}

/// One attempt to advance time.
#[derive(Clone, Copy, Debug)]
pub struct SubStep {
    pub dt: f64,
    /// How many sub-steps came before. It selects the noise.
    pub counter: u64,
    /// Take the step even if its load is above 1.
    pub insist: bool,
}

/// What came of a [`SubStep`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attempt {
    /// The square of `dt` over the longest stable step. Above 1, nobody moved unless the caller insisted.
    pub load: f64,
    /// Whether anyone's friction was treated implicitly.
    pub implicit: bool,
}

impl Attempt {
    /// The worse of the two in each respect.
    pub fn merge(self, other: Self) -> Self {
        Self { load: self.load.max(other.load), implicit: self.implicit || other.implicit }
    }

    pub fn taken(&self, step: &SubStep) -> bool {
        self.load <= 1.0 || step.insist
    }
}

/// One person at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub index: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    /// Magnitude of the net force from people and walls in the last sub-step, in N.
    pub force: f64,
    pub progress: Progress,
}

/// A crowd in motion.
pub trait Dynamics: Send {
    /// Gives new aims to those who are due. Those who leave are removed and appended to `left`, in any order.
    fn steer(&mut self, due: Due, pilot: &dyn Pilot, left: &mut Vec<Sample>);

    /// Updates everyone from the same frozen state.
    fn advance(&mut self, step: SubStep) -> Attempt;

    /// Lets a held person go. They count as strayed.
    fn release(&mut self, index: u32);

    /// Visits everyone who has not left, by rising index.
    fn sample(&mut self, visitor: &mut dyn FnMut(Sample));
}
