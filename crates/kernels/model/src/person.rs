//! One person: as they start, as they are observed, and as they are saved.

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

    /// As wide, light and fast as either.
    pub fn extreme(self, other: &Self) -> Self {
        let is_faster = other.velocity.length_squared() > self.velocity.length_squared();
        Self {
            velocity: if is_faster { other.velocity } else { self.velocity },
            speed: self.speed.max(other.speed),
            radius: self.radius.max(other.radius),
            mass: self.mass.min(other.mass),
            ..self
        }
    }
}

/// One person at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub index: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub desired_speed: f64,
    /// Magnitude of the net force from people and walls in the last sub-step, in N.
    pub force: f64,
    /// The highest pressure that they have been under, in N/m. Zero in a model without bodies.
    pub peak_pressure: f64,
    pub route: RouteState,
}

/// What a trajectory needs of a [`Sample`], in half a cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(32))]
pub struct Glimpse {
    pub position: Vec2,
    pub velocity: [f32; 2],
    pub force: f32,
    pub index: u32,
}

impl From<Sample> for Glimpse {
    #[inline]
    fn from(Sample { index, position, velocity, force, .. }: Sample) -> Self {
        Self { position, velocity: velocity.as_vec2().into(), force: force as f32, index }
    }
}

/// Sums over everyone who is inside.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    pub speeds: f64,
    pub forces: f64,
    pub max_force: f64,
}

impl Totals {
    #[inline]
    pub fn add(&mut self, person: &Sample) {
        self.speeds += person.velocity.length();
        self.forces += person.force;
        self.max_force = self.max_force.max(person.force);
    }

    pub fn merge(self, other: Self) -> Self {
        let (speeds, forces) = (self.speeds + other.speeds, self.forces + other.forces);
        Self { speeds, forces, max_force: self.max_force.max(other.max_force) }
    }
}

/// All that changes about one person during a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PersonState {
    pub index: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub desired_speed: f64,
    pub held: bool,
    /// The offset, the replan distance and the pace of their last [`Aim`](crate::Aim).
    pub aim: Vec2,
    pub replan_distance: f64,
    pub pace: f64,
    /// The way that they have come since.
    pub displacement: Vec2,
    /// The largest sum of the forces that pressed on them, in N.
    pub peak_compression: f64,
    /// If they [sleep](crate::Dynamics::let_sleep), the force on them, in N. No step will find it again.
    pub resting_force: Option<f64>,
    pub route: RouteState,
}
