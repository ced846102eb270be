//! The constants of `helbing1995`. `docs/models.md` has the equations.

use crate::cutoff::{Cutoff, decay_distance, largest};
use crate::limits::EULER_RELAXATIONS;
use crate::parameters::{Domain, MODEST, RANGE, RELAXATION, SHARE, STRENGTH, parameters};
use crate::person::Person;
use crate::specification::{Defaults, Specification, Spread};

parameters! {
    /// Helbing and Molnár 1995: points with elliptical potentials.
    Helbing1995 {
        /// V0, m²/s².
        strength = 2.1, STRENGTH;
        /// σ, m.
        range = 0.3, RANGE;
        /// U0, m²/s².
        wall_strength = 10.0, STRENGTH;
        /// R, m.
        wall_range = 0.2, RANGE;
        /// How far ahead the ellipse looks, s.
        step_time = 2.0, MODEST;
        /// τ, s.
        relaxation_time = 0.5, RELAXATION;
        /// Degrees.
        view_angle = 200.0, Domain { min: 0.0, max: 360.0 };
        behind_weight = 0.5, SHARE;
        max_speed_factor = 1.3, Domain { min: 0.01, max: 100.0 };
        /// m/s^1.5.
        noise = 0.0, MODEST;
    }
}

impl Helbing1995 {
    /// Someone is in view if the cosine to them is at least this. For a full view and for none it lies beyond
    /// ±1, so that rounding does not decide about people in single file.
    pub fn view_cosine(&self) -> f64 {
        let cosine = (self.view_angle.to_radians() / 2.0).cos();
        if cosine.abs() < 1.0 { cosine } else { 2.0 * cosine }
    }
}

impl Specification for Helbing1995 {
    fn defaults(&self) -> Defaults {
        Defaults {
            dt: 0.05,
            first_dt: 0.05,
            speed: Spread::Normal { mean: 1.34, sd: 0.26 },
            radius: Spread::Fixed(0.2),
        }
    }

    fn has_bodies(&self) -> bool {
        false
    }

    fn force_range(&self, people: &[Person], tolerance: f64) -> Cutoff {
        let fastest = largest(people, |p| p.velocity.length().max(self.max_speed_factor * p.speed));
        let (stride, peak) = (self.step_time * fastest, self.strength / self.range);
        // The force reaches furthest straight ahead, where b² = d·(d − stride) and it is
        // sqrt(1 + (stride/2b)²) times the exponential. That factor falls with b.
        let least_b = decay_distance(peak, self.range, tolerance).max(self.range);
        let ahead = peak * (stride / (2.0 * least_b)).hypot(1.0);
        let b = decay_distance(ahead, self.range, tolerance).max(least_b);
        Cutoff {
            people: stride / 2.0 + b.hypot(stride / 2.0),
            walls: decay_distance(self.wall_strength / self.wall_range, self.wall_range, tolerance),
        }
    }

    fn longest_substep(&self) -> f64 {
        EULER_RELAXATIONS * self.relaxation_time
    }

    fn force_scale(&self, _: &Person) -> f64 {
        self.strength / self.range
    }

    fn derived_constants(&self) -> Vec<(&'static str, f64)> {
        vec![("view_cosine", self.view_cosine())]
    }
}
