//! One person's values from all columns, and what they mean.

use std::f64::consts::TAU;

use jostle_model::{Person, PersonState, Sample, Vec2, noise};
use jostle_simd::{Real, Record};

use crate::presence::Presence;
use crate::records::{REPLAN_SQUARED, anchor_at, anchor_position, pack, radius, sample, tag, unpack};

/// [`Columns`](crate::columns::Columns) describes the fields.
#[derive(Clone, Copy)]
pub struct Row<T> {
    pub body: Record<T>,
    pub motion: Record<T>,
    pub aim: Record<T>,
    pub traits: Record<T>,
    pub anchor: Record<T>,
    pub tag: Record<T>,
    pub squared_force: T,
    pub peak_compression: T,
    pub pace: T,
}

/// Where someone is and heads, whatever their anchor.
pub struct Pose {
    pub position: Vec2,
    pub velocity: Vec2,
    pub aim: Vec2,
    pub displacement: Vec2,
}

impl Pose {
    #[inline(always)]
    pub fn read<T: Real>(anchor: &Record<T>, motion: &Record<T>, aim: &Record<T>) -> Self {
        let ((velocity, moved), (aim, steered_at)) = (unpack(motion), unpack(aim));
        Self { position: anchor_position(anchor) + moved, velocity, aim, displacement: moved - steered_at }
    }

    /// The anchor, the motion and the aim.
    #[inline(always)]
    pub fn records<T: Real>(&self) -> [Record<T>; 3] {
        [anchor_at(self.position), pack(self.velocity, Vec2::ZERO), pack(self.aim, -self.displacement)]
    }
}

impl<T: Real> Row<T> {
    pub fn new(index: u32, person: &Person, seed: u64) -> Self {
        let mass = if person.held { Presence::Held } else { Presence::Walking }.signed_mass(person.mass);
        Self {
            body: [0.0, 0.0, person.radius, 0.0].map(T::of),
            motion: pack(person.velocity, Vec2::ZERO),
            aim: Record::default(),
            traits: [T::of(person.speed), mass, T::of(0.0), T::from_word(noise::stream(seed, person.id))],
            anchor: anchor_at(person.position),
            tag: tag(index, person.route),
            squared_force: T::default(),
            peak_compression: T::default(),
            pace: T::of(1.0),
        }
    }

    /// `person` gives the id, the radius and the mass.
    pub fn restored(person: Person, state: &PersonState, seed: u64) -> Self {
        let &PersonState {
            index,
            desired_speed: speed,
            held,
            route,
            position,
            velocity,
            aim,
            displacement,
            ..
        } = state;
        let mut row = Self::new(index, &Person { speed, held, route, ..person }, seed);
        row.traits[REPLAN_SQUARED] = T::of(state.replan_distance * state.replan_distance);
        (row.peak_compression, row.pace) = (T::of(state.peak_compression), T::of(state.pace));
        row.squared_force = T::of(state.resting_force.map_or(0.0, |force| force * force));
        row.posed(Pose { position, velocity, aim, displacement })
    }

    #[inline(always)]
    pub fn pose(&self) -> Pose {
        Pose::read(&self.anchor, &self.motion, &self.aim)
    }

    /// The anchors must be published before the next step.
    #[inline(always)]
    pub fn posed(self, pose: Pose) -> Self {
        let [anchor, motion, aim] = pose.records();
        Self { anchor, motion, aim, ..self }
    }

    #[inline(always)]
    pub fn sample(&self) -> Sample {
        let person = sample(&self.anchor, &self.motion, &self.traits, &self.tag);
        with_forces(person, self.squared_force, self.peak_compression, &self.body)
    }

    pub fn state(&self, is_asleep: bool) -> PersonState {
        let Sample { index, desired_speed, route, force, .. } = self.sample();
        let Pose { position, velocity, aim, displacement } = self.pose();
        PersonState {
            index,
            position,
            velocity,
            desired_speed,
            held: Presence::of(&self.traits) == Presence::Held,
            aim,
            // The square of a rounded square's root rounds to that square again. So it is for the force.
            replan_distance: self.traits[REPLAN_SQUARED].wide().sqrt(),
            pace: self.pace.wide(),
            displacement,
            peak_compression: self.peak_compression.wide(),
            resting_force: is_asleep.then_some(force),
            route,
        }
    }
}

#[inline(always)]
pub fn with_forces<T: Real>(
    person: Sample,
    squared_force: T,
    peak_compression: T,
    body: &Record<T>,
) -> Sample {
    // A law without bodies has no radius to divide by, and leaves the compression at zero.
    let peak_pressure =
        if peak_compression > T::default() { peak_compression.wide() / (TAU * radius(body)) } else { 0.0 };
    Sample { force: squared_force.wide().sqrt(), peak_pressure, ..person }
}
