use crate::{RouteState, Vec2};

/// One person at the start of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Person {
    /// The user's number for this person. With the seed it fixes their noise.
    pub id: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    /// Desired speed.
    pub speed: f64,
    pub radius: f64,
    pub mass: f64,
    /// Keeps their velocity, and so mostly stands still, until the back end is told to release them.
    pub held: bool,
    pub route: RouteState,
}

impl Person {
    /// An ordinary adult at rest.
    pub fn at(id: u32, position: Vec2) -> Self {
        Self {
            id,
            position,
            velocity: Vec2::ZERO,
            speed: 1.34,
            radius: 0.25,
            mass: 80.0,
            held: false,
            route: RouteState::on_leg(0),
        }
    }
}
