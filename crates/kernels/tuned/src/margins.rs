//! How far the lists reach past the cutoff, which decides how long they last.

use jostle_model::Cutoff;

use crate::displacements::DisplacementBounds;

/// The least Verlet skin, in m.
pub const LEAST_SKIN: f64 = 0.3;

/// With long steps the skin grows at this rate, in m/s, so that it lasts until two brisk walkers have taken three.
const SKIN_GROWTH: f64 = 8.4;

/// A longer cutoff than this, in m, gets no wider a skin.
const WIDEST_FROM: f64 = 10.0;

/// In m.
#[derive(Clone, Copy)]
pub struct Margins {
    /// How far two people may close in on each other.
    pub skin: f64,
    /// How far one may move, towards a wall or past a joint.
    pub travel: f64,
}

fn for_cutoff(cutoff: f64) -> f64 {
    Cutoff::SKIN_SHARE * cutoff.min(WIDEST_FROM)
}

impl Margins {
    /// Lists that are pruned can afford to let two people travel towards each other.
    pub fn new(cutoff: f64, dt: f64, are_pruned: bool) -> Self {
        let travel = (SKIN_GROWTH * dt).clamp(LEAST_SKIN, Cutoff::WIDEST_SKIN).max(for_cutoff(cutoff));
        Self { skin: if are_pruned { 2.0 * travel } else { travel }, travel }
    }

    /// Whatever the step.
    pub fn longest_travel(cutoff: f64) -> f64 {
        Cutoff::WIDEST_SKIN.max(for_cutoff(cutoff))
    }

    pub fn are_used_up(&self, displacements: &DisplacementBounds) -> bool {
        displacements.approach() > self.skin || displacements.furthest() > self.travel
    }
}
