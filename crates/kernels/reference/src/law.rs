//! What a model is given and what it returns.

use jostle_model::limits::MAX_EXPONENT;
use jostle_model::{Person, Vec2};

/// A model's equations. Its constants implement this, in a file of `models/`.
pub trait Law {
    fn respond(&self, me: &Walker, around: &Surroundings, dt: f64) -> Response;

    fn integrate(&self, me: &Person, response: &Response, step: Increment) -> Update;
}

/// One person's sub-step.
#[derive(Clone, Copy, Debug)]
pub struct Increment {
    pub dt: f64,
    /// Their [noise](jostle_model::noise::draw).
    pub draw: Vec2,
}

#[derive(Clone, Copy, Debug)]
pub struct Update {
    /// At the end of the sub-step, before the wall guard. They move by this times `dt`.
    pub velocity: Vec2,
    /// Whether their contacts were taken implicitly.
    pub implicit: bool,
}

/// A person with the unit vector `e` that they want to walk along.
#[derive(Clone, Copy, Debug)]
pub struct Walker {
    pub person: Person,
    pub heading: Vec2,
    /// That of their [`Aim`](jostle_model::Aim).
    pub pace: f64,
}

/// The people and the wall points that act on one person.
#[derive(Debug, Default)]
pub struct Surroundings {
    pub others: Vec<Walker>,
    pub wall_points: Vec<Vec2>,
}

/// How one person responds to their surroundings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Response {
    /// The velocity that they relax towards.
    pub desired: Vec2,
    pub max_speed: f64,
    /// Acceleration by people and walls.
    pub push: Vec2,
    /// The sum of the radial forces' magnitudes per unit mass.
    pub compression: f64,
    /// The sum of the radial spring constants per unit mass, in 1/s². A wall counts half, since it does
    /// not recoil.
    pub stiffness: f64,
    /// The rows of a symmetric matrix S. A step is stable for contact and friction while S's eigenvalues
    /// stay below 1.
    pub contact_load: [Vec2; 2],
}

/// `strength · exp(overlap / range)`, kept finite.
pub(crate) fn repulsion(strength: f64, overlap: f64, range: f64) -> f64 {
    strength * (overlap / range).min(MAX_EXPONENT).exp()
}
