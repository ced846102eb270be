//! The constants of `calibrated`. `docs/models.md` has the equations.

use crate::cutoff::{Cutoff, decay_distance, largest};
use crate::limits::EULER_RELAXATIONS;
use crate::parameters::{Domain, MODEST, RANGE, RELAXATION, SHARE, STRENGTH, parameters};
use crate::person::Person;
use crate::specification::{Defaults, Specification, Spread};

parameters! {
    /// Discs that keep a time gap, with forces per unit mass.
    Calibrated {
        /// A, m/s².
        strength = 0.6, STRENGTH;
        /// B, m.
        range = 0.078, RANGE;
        wall_strength = 5.3, STRENGTH;
        wall_range = 0.05, RANGE;
        /// k, 1/s².
        stiffness = 100.0, STRENGTH;
        /// τ, s.
        relaxation_time = 0.295, RELAXATION;
        /// λ.
        behind_weight = 0.67, SHARE;
        /// T, s.
        time_gap = 1.33, Domain { min: 1e-3, max: 100.0 };
        /// l, m.
        standstill_gap = 0.27, MODEST;
        /// c, m.
        headway_width = 0.15, MODEST;
        /// v_min, m/s.
        min_speed = 0.095, MODEST;
        /// D, m.
        look_ahead = 1.06, Domain { min: 0.01, max: 20.0 };
        sidestep = 1.3, MODEST;
        /// m.
        keep_right = 0.3, Domain { min: -10.0, max: 10.0 };
        /// Degrees.
        oncoming_angle = 80.0, Domain { min: 1.0, max: 179.0 };
        /// m/s^1.5.
        noise = 0.07, MODEST;
    }
}

impl Specification for Calibrated {
    fn defaults(&self) -> Defaults {
        Defaults {
            dt: 0.02,
            first_dt: 0.02,
            speed: Spread::Normal { mean: 1.4, sd: 0.18 },
            radius: Spread::Fixed(0.19),
        }
    }

    fn has_bodies(&self) -> bool {
        true
    }

    fn force_range(&self, people: &[Person], tolerance: f64) -> Cutoff {
        let radius = largest(people, |p| p.radius);
        Cutoff {
            people: (2.0 * radius + decay_distance(self.strength, self.range, tolerance))
                .max(self.look_ahead),
            walls: radius + decay_distance(self.wall_strength, self.wall_range, tolerance),
        }
    }

    fn longest_substep(&self) -> f64 {
        EULER_RELAXATIONS * self.relaxation_time
    }

    fn force_scale(&self, _: &Person) -> f64 {
        self.strength
    }

    fn derived_constants(&self) -> Vec<(&'static str, f64)> {
        vec![("oncoming_cosine", self.oncoming_angle.to_radians().cos())]
    }
}
