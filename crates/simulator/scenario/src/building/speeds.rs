//! How slopes slow people. `docs/buildings.md` gives the sources.

use super::{Flight, StairKind};

/// Rise over run of the stair that the shares below hold for: steps of 7 by 11 inches.
const USUAL_GRADIENT: f64 = 7.0 / 11.0;
/// The free speed there, in plan, as a share of the one on the level: down, and up. They are Fruin's speeds for
/// the ages 30 to 50, over the default model's mean.
const FREE_SHARES: [f64; 2] = [0.65 / 1.4, 0.5 / 1.4];
/// The same for the speed that a crowd allows, on a wide stair. These two are fitted to [`STAIR_FLOW`].
const CROWDED_SHARES: [f64; 2] = [0.66, 0.6];
/// At each side of a stair, in m, as in the SFPE handbook.
const BOUNDARY_LAYER: f64 = 0.15;
/// What a stair passes, in people a second for each metre: down, and up.
pub const STAIR_FLOW: [f64; 2] = [0.98, 0.85];
/// Up a ramp, the speed falls by this times the gradient.
const RAMP_LOSS: f64 = 1.1;
/// On a steeper one, people are as slow as on steps.
const STEEPEST_RAMP: f64 = 0.45;
/// A gentler slope than this is level ground, even for those with speeds of their own up and down.
const LEVEL: f64 = 0.02;
/// An escalator carries people however close they stand.
const UNHINDERED: f64 = 1e3;

/// In people a second, for routes to reckon with.
pub fn escalator_flow(width: f64, speed: f64) -> f64 {
    2.85 * width * speed.abs().powf(0.77)
}

/// How someone moves on a flight, in plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footing {
    pub speed: f64,
    /// See [`Aim::pace`](jostle_model::Aim::pace).
    pub pace: f64,
}

impl Flight {
    /// Of its width. People sway on steps and keep off the sides, which costs a narrow stair the most.
    fn effective_share(&self) -> f64 {
        (1.0 - 2.0 * BOUNDARY_LAYER / self.width()).max(0.5)
    }

    /// `speed` is theirs on the level, and `own` the one that they were given for this direction.
    pub fn footing(&self, kind: StairKind, goes_up: bool, speed: f64, own: Option<f64>) -> Footing {
        let (gradient, in_plan) = (self.gradient(), self.run / self.length());
        // The speed on steps goes with the root of tread over riser.
        let on_steps =
            |shares: [f64; 2]| (shares[usize::from(goes_up)] * (USUAL_GRADIENT / gradient).sqrt()).min(1.0);
        let share = |shares| match kind {
            StairKind::Ramp if goes_up => {
                (1.0 - RAMP_LOSS * gradient.min(STEEPEST_RAMP)).min(on_steps(shares))
            }
            _ => on_steps(shares),
        };
        match kind {
            StairKind::Escalator(speed) => Footing { speed: speed.abs() * in_plan, pace: UNHINDERED },
            _ if gradient < LEVEL => Footing { speed, pace: 1.0 },
            // Whoever has no speed stands still, on a stair too.
            _ => Footing {
                speed: own
                    .filter(|_| speed > 0.0)
                    .map_or(speed * share(FREE_SHARES).min(in_plan), |own| own * in_plan),
                pace: share(CROWDED_SHARES)
                    * if kind == StairKind::Stair { self.effective_share() } else { 1.0 },
            },
        }
    }
}
