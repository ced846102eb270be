//! What a model says about itself, whatever the back end.

use crate::{Cutoff, Person};

/// All that the engine, the scenario reader and the tests need to know of a model.
pub trait Specification {
    fn defaults(&self) -> Defaults;

    /// Whether people are discs, on which there is a pressure, rather than points.
    fn has_bodies(&self) -> bool;

    /// Where the forces among `people` fall to `tolerance`, in m/s², which is above zero.
    fn force_range(&self, people: &[Person], tolerance: f64) -> Cutoff;

    /// The longest sub-step at which its integration of a lone walker is stable, in s.
    fn longest_substep(&self) -> f64;

    /// The acceleration, in m/s², that the stated error of a precision is relative to.
    fn force_scale(&self, person: &Person) -> f64;

    /// Constants that follow from its parameters. Its shader gets them under these names.
    fn derived_constants(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }
}

/// What a scenario gets unless it says otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Defaults {
    pub dt: f64,
    /// That of a scenario of version 1, for which programs count steps.
    pub first_dt: f64,
    pub speed: Spread,
    pub radius: Spread,
}

/// How a per-person value varies.
#[derive(Clone, Copy, Debug)]
pub enum Spread {
    Fixed(f64),
    Uniform { min: f64, max: f64 },
    Normal { mean: f64, sd: f64 },
}
