//! One person's entries in every column, while they are on the host.

use jostle_model::{Person, RouteState, Sample, noise};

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
            status: Status { index: if person.held { index | HELD } else { index }, ..Status::default() },
            entry: RouteRecord { free_speed: speed, ..RouteRecord::default() },
        };
        records.set_route(person.route);
        records
    }

    pub fn index(&self) -> u32 {
        self.status.index & !HELD
    }

    pub fn set_route(&mut self, RouteState { leg, cell, closest }: RouteState) {
        self.entry = RouteRecord { leg, cell, closest: closest.min(FAR), ..self.entry };
    }

    pub fn sample(&self) -> Sample {
        let RouteRecord { leg, cell, closest, .. } = self.entry;
        Sample {
            index: self.index(),
            position: self.place.into(),
            velocity: widen(self.motion.velocity),
            desired_speed: self.body.speed.into(),
            force: self.status.force.into(),
            peak_pressure: self.status.peak_pressure.into(),
            route: RouteState { leg, cell, closest: if closest < FAR { closest } else { f32::INFINITY } },
        }
    }
}
