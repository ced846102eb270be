//! One person in the reference back end.

use std::f64::consts::TAU;

use jostle_model::{Person, PersonState, Sample, Vec2};

use crate::law::Walker;

#[derive(Clone, Copy)]
pub struct Agent {
    pub index: u32,
    pub person: Person,
    pub steered_at: Vec2,
    pub aim: Vec2,
    pub replan_distance: f64,
    pub pace: f64,
    pub force: f64,
    pub peak_compression: f64,
}

impl Agent {
    pub fn new(index: u32, person: &Person) -> Self {
        let (person, steered_at) = (*person, person.position);
        Self {
            index,
            person,
            steered_at,
            aim: Vec2::ZERO,
            replan_distance: 0.0,
            pace: 1.0,
            force: 0.0,
            peak_compression: 0.0,
        }
    }

    pub fn walker(&self) -> Walker {
        let ahead = self.aim - (self.person.position - self.steered_at);
        Walker { person: self.person, heading: ahead.normalize_or_zero(), pace: self.pace }
    }

    pub fn sample(&self) -> Sample {
        let Person { position, velocity, speed, route, .. } = self.person;
        Sample {
            index: self.index,
            position,
            velocity,
            desired_speed: speed,
            force: self.force,
            peak_pressure: self.peak_compression / (TAU * self.person.radius),
            route,
        }
    }

    pub fn state(&self) -> PersonState {
        let Self { index, person, aim, replan_distance, pace, peak_compression, .. } = *self;
        let Person { position, velocity, speed: desired_speed, held, route, .. } = person;
        let displacement = position - self.steered_at;
        PersonState {
            index,
            position,
            velocity,
            desired_speed,
            held,
            aim,
            replan_distance,
            pace,
            displacement,
            peak_compression,
            resting_force: None,
            route,
        }
    }

    pub fn restored(person: Person, state: PersonState) -> Self {
        let PersonState { index, position, velocity, desired_speed: speed, held, route, .. } = state;
        Self {
            steered_at: position - state.displacement,
            aim: state.aim,
            replan_distance: state.replan_distance,
            pace: state.pace,
            peak_compression: state.peak_compression,
            ..Self::new(index, &Person { position, velocity, speed, held, route, ..person })
        }
    }

    /// Moves them without a step, so that their aim and their displacement stay.
    pub fn place(&mut self, position: Vec2) {
        self.steered_at += position - std::mem::replace(&mut self.person.position, position);
    }
}
