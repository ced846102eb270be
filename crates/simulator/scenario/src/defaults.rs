//! The defaults that depend on the model.

use jostle_model::{Model, Person, Vec2};

use crate::Distribution;
use crate::draft::Traits;

pub fn dt(model: &Model) -> f64 {
    match model {
        Model::Helbing1995(_) => 0.05,
        Model::Helbing2000(_) => 0.01,
        Model::Calibrated(_) => 0.02,
    }
}

pub fn traits(model: &Model) -> Traits {
    let (speed, radius) = match model {
        Model::Helbing1995(_) => (Distribution::normal(1.34, 0.26), Distribution::Fixed(0.2)),
        Model::Helbing2000(_) => {
            (Distribution::normal(1.34, 0.26), Distribution::Uniform { min: 0.25, max: 0.35 })
        }
        Model::Calibrated(_) => (Distribution::normal(1.4, 0.18), Distribution::Fixed(0.19)),
    };
    Traits { speed, radius, mass: Distribution::Fixed(80.0), start: Distribution::Fixed(0.0) }
}

/// Someone in the middle of each default.
pub fn person(model: &Model) -> Person {
    let Traits { speed, radius, mass, .. } = traits(model);
    let [speed, radius, mass] = [speed, radius, mass].map(|values| match values {
        Distribution::Fixed(middle) | Distribution::Normal { mean: middle, .. } => middle,
        Distribution::Uniform { min, max } => (min + max) / 2.0,
    });
    Person { speed, radius, mass, ..Person::at(0, Vec2::ZERO) }
}
