//! One person's entries in every column, while they are on the host.

use jostle_model::{Person, Progress, Sample, noise};

use crate::layout::{Aim, Body, Entry, FAR, HELD, Motion, Note, Place, narrow, widen};

#[derive(Clone, Copy)]
pub struct Member {
    pub place: Place,
    pub motion: Motion,
    pub body: Body,
    pub aim: Aim,
    pub note: Note,
    pub entry: Entry,
}

impl Member {
    pub fn new(index: u32, person: &Person, seed: u64) -> Self {
        let [radius, mass, speed] = [person.radius, person.mass, person.speed].map(|value| value as f32);
        let mut member = Self {
            place: person.position.into(),
            motion: Motion { velocity: narrow(person.velocity), ..Motion::default() },
            body: Body { radius, mass, speed, stream: noise::stream(seed, person.id) },
            aim: Aim::default(),
            note: Note { index: if person.held { index | HELD } else { index }, ..Note::default() },
            entry: Entry { free_speed: speed, ..Entry::default() },
        };
        member.set_progress(person.progress);
        member
    }

    pub fn index(&self) -> u32 {
        self.note.index & !HELD
    }

    pub fn set_progress(&mut self, Progress { leg, cell, closest }: Progress) {
        self.entry = Entry { leg, cell, closest: closest.min(FAR), ..self.entry };
    }

    pub fn sample(&self) -> Sample {
        let Entry { leg, cell, closest, .. } = self.entry;
        Sample {
            index: self.index(),
            position: self.place.into(),
            velocity: widen(self.motion.velocity),
            desired_speed: self.body.speed.into(),
            force: self.note.force.into(),
            peak_pressure: self.note.peak_pressure.into(),
            progress: Progress { leg, cell, closest: if closest < FAR { closest } else { f32::INFINITY } },
        }
    }
}
