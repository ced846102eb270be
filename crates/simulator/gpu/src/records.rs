//! One person's entries in every column, while they are on the host.

use std::f64::consts::TAU;

use jostle_model::{LegProgress, Person, PersonState, RouteState, Sample, Vec2, noise};

use crate::layout::{Aim, Body, FAR, FixedPoint, HELD, Motion, RouteRecord, Status, narrow, widen};

#[derive(Clone, Copy)]
pub struct Records {
    pub place: FixedPoint,
    pub motion: Motion,
    pub body: Body,
    pub aim: Aim,
    pub status: Status,
    pub entry: RouteRecord,
}

impl Records {
    pub fn new(index: u32, person: &Person, seed: u64) -> Self {
        let [radius, mass, speed] = [person.radius, person.mass, person.speed].map(|value| value as f32);
        let mut records = Self {
            place: person.position.into(),
            motion: Motion { velocity: narrow(person.velocity), ..Motion::default() },
            body: Body { radius, mass, speed, stream: noise::stream(seed, person.id) },
            aim: Aim::default(),
            status: Status { index, ..Status::default() },
            entry: RouteRecord { free_speed: speed, ..RouteRecord::default() },
        };
        records.set_route(person.route);
        records.set_held(person.held);
        records
    }

    pub fn index(&self) -> u32 {
        self.status.index & !HELD
    }

    pub fn is_held(&self) -> bool {
        self.status.index & HELD != 0
    }

    pub fn set_held(&mut self, held: bool) {
        self.status.index = if held { self.index() | HELD } else { self.index() };
    }

    pub fn set_route(&mut self, RouteState { leg, cell, progress }: RouteState) {
        self.entry = RouteRecord { leg, cell, closest: progress.stored().min(FAR), ..self.entry };
    }

    /// `displacement` is how far they have come since the aim was set.
    pub fn set_aim(&mut self, offset: Vec2, displacement: Vec2, replan_distance: f64) {
        self.motion.heading = narrow((offset - displacement).normalize_or_zero());
        self.aim = Aim { offset: narrow(offset), displacement: narrow(displacement) };
        self.status.replan_distance = (replan_distance as f32).min(FAR);
    }

    pub fn restored(person: Person, state: PersonState, seed: u64) -> Self {
        let PersonState { index, position, velocity, desired_speed: speed, held, route, .. } = state;
        let mut records =
            Self::new(index, &Person { position, velocity, speed, held, route, ..person }, seed);
        records.set_aim(state.aim, state.displacement, state.replan_distance);
        records.status.peak_pressure = (state.peak_compression / records.circumference()) as f32;
        records
    }

    pub fn state(&self) -> PersonState {
        let Sample { index, position, velocity, desired_speed, peak_pressure, route, .. } = self.sample();
        PersonState {
            index,
            position,
            velocity,
            desired_speed,
            held: self.is_held(),
            aim: widen(self.aim.offset),
            replan_distance: self.status.replan_distance.into(),
            pace: 1.0,
            displacement: widen(self.aim.displacement),
            peak_compression: peak_pressure * self.circumference(),
            resting_force: None,
            route,
        }
    }

    fn circumference(&self) -> f64 {
        TAU * f64::from(self.body.radius)
    }

    pub fn sample(&self) -> Sample {
        let RouteRecord { leg, cell, closest, .. } = self.entry;
        let progress = if closest < FAR { LegProgress::from_stored(closest) } else { LegProgress::NOT_BEGUN };
        Sample {
            index: self.index(),
            position: self.place.into(),
            velocity: widen(self.motion.velocity),
            desired_speed: self.body.speed.into(),
            force: self.status.force.into(),
            peak_pressure: self.status.peak_pressure.into(),
            route: RouteState { leg, cell, progress },
        }
    }
}
