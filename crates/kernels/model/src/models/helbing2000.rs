//! The constants of `helbing2000`. `docs/models.md` has the equations.

use crate::cutoff::{Cutoff, decay_distance, largest};
use crate::limits::EULER_RELAXATIONS;
use crate::parameters::{MODEST, RANGE, RELAXATION, STRENGTH, parameters};
use crate::person::Person;
use crate::specification::{Defaults, Specification, Spread};

parameters! {
    /// Helbing, Farkas and Vicsek 2000: discs with mass, contact and friction.
    Helbing2000 {
        /// A, N.
        strength = 2000.0, STRENGTH;
        /// B, m.
        range = 0.08, RANGE;
        wall_strength = 2000.0, STRENGTH;
        wall_range = 0.08, RANGE;
        /// k, kg/s².
        stiffness = 1.2e5, STRENGTH;
        /// κ, kg/(m·s).
        friction = 2.4e5, STRENGTH;
        /// τ, s.
        relaxation_time = 0.5, RELAXATION;
        /// m/s^1.5.
        noise = 0.0, MODEST;
    }
}

impl Specification for Helbing2000 {
    fn defaults(&self) -> Defaults {
        Defaults {
            dt: 0.01,
            first_dt: 0.01,
            speed: Spread::Normal { mean: 1.34, sd: 0.26 },
            radius: Spread::Uniform { min: 0.25, max: 0.35 },
        }
    }

    fn has_bodies(&self) -> bool {
        true
    }

    fn force_range(&self, people: &[Person], tolerance: f64) -> Cutoff {
        let (radius, per_mass) = (largest(people, |p| p.radius), largest(people, |p| p.mass.recip()));
        Cutoff {
            people: 2.0 * radius + decay_distance(self.strength * per_mass, self.range, tolerance),
            walls: radius + decay_distance(self.wall_strength * per_mass, self.wall_range, tolerance),
        }
    }

    fn longest_substep(&self) -> f64 {
        EULER_RELAXATIONS * self.relaxation_time
    }

    fn force_scale(&self, person: &Person) -> f64 {
        self.strength / person.mass
    }
}
