//! The crowd's data, as a structure of arrays. Each column holds one [`Record`] per person, which is one load
//! wherever it lies.
//!
//! A position is an *anchor*, held to twice the working precision, plus the short way *moved* since the
//! anchors were last set. Neither far-off coordinates nor slow movement lose anything that way.

use std::f64::consts::TAU;

use jostle_model::{LegProgress, Person, RouteState, Sample, Vec2, noise};
use jostle_simd::{MAX_WIDTH, Real, Record};

use crate::presence::Presence;

/// People are handed to threads in chunks of this many. It never depends on the number of threads.
pub const CHUNK: usize = 256;

/// Rows of pairs in a tile. Its intermediate values must stay in the first-level cache.
pub const TILE: usize = 32;

pub type Column<T> = Vec<Record<T>>;

/// Fields of [`Columns::traits`].
pub const SPEED: usize = 0;
pub const REPLAN_SQUARED: usize = 2;

#[derive(Default)]
pub struct Columns<T> {
    /// Slots in use, some perhaps by people who have left. Columns are padded to whole vectors.
    pub len: usize,
    /// What neighbours read: `x`, `y` (see [`Encoding`](crate::anchor::Encoding)) and two values of the law's.
    pub bodies: Column<T>,
    /// `vx`, `vy`, and the way moved from the anchor.
    pub motions: Column<T>,
    /// The aim's offset, and the way from the anchor to where the person was steered.
    pub aims: Column<T>,
    /// Desired speed, [signed mass](Presence), squared replan distance and noise stream.
    pub traits: Column<T>,
    /// `x` and `y` rounded, and what the rounding lost.
    pub anchors: Column<T>,
    /// The person's index and [`RouteState`], as words.
    pub tags: Column<T>,
    pub squared_forces: Vec<T>,
    /// The largest sum of radial forces so far.
    pub peak_compressions: Vec<T>,
    /// That of each person's aim.
    pub paces: Vec<T>,
    /// A step writes here, so that it reads a frozen state and can be thrown away.
    pub next_bodies: Column<T>,
    pub next_motions: Column<T>,
}

/// The columns, by what must happen to them when people change slots.
pub struct ByLifetime<'a, T> {
    /// These move with their person.
    pub lasting: [&'a mut Column<T>; 6],
    pub lasting_scalars: [&'a mut Vec<T>; 2],
    /// Each step writes these anew.
    pub scratch: [&'a mut Column<T>; 2],
    pub scratch_scalars: [&'a mut Vec<T>; 1],
}

/// The state that every thread reads during a step.
pub struct Frozen<'a, T> {
    pub len: usize,
    pub bodies: &'a [Record<T>],
    pub motions: &'a [Record<T>],
    pub anchors: &'a [Record<T>],
}

impl<T: Real> Columns<T> {
    /// The one list of columns. It has no `..`, so that a new column does not compile until it is listed.
    pub fn by_lifetime(&mut self) -> ByLifetime<'_, T> {
        let Self {
            len: _,
            bodies,
            motions,
            aims,
            traits,
            anchors,
            tags,
            squared_forces,
            peak_compressions,
            paces,
            next_bodies,
            next_motions,
        } = self;
        ByLifetime {
            lasting: [bodies, motions, aims, traits, anchors, tags],
            lasting_scalars: [peak_compressions, paces],
            scratch: [next_bodies, next_motions],
            scratch_scalars: [squared_forces],
        }
    }

    pub fn new(people: &[Person], seed: u64) -> Self {
        let mut columns = Self::default();
        columns.make_room(people.len());
        (0..).zip(people).for_each(|(index, person)| columns.push(index, person, seed));
        columns
    }

    fn make_room(&mut self, len: usize) {
        let padded = len.next_multiple_of(MAX_WIDTH);
        let ByLifetime { lasting, lasting_scalars, scratch, scratch_scalars } = self.by_lifetime();
        lasting.into_iter().chain(scratch).for_each(|column| column.resize(padded, Record::default()));
        lasting_scalars
            .into_iter()
            .chain(scratch_scalars)
            .for_each(|column| column.resize(padded, T::default()));
    }

    /// The anchors must be published before the next step.
    pub fn push(&mut self, index: u32, person: &Person, seed: u64) {
        let slot = self.len;
        self.len += 1;
        if self.len > self.bodies.len() {
            self.make_room(self.len);
        }
        let ByLifetime { lasting, lasting_scalars, scratch: _, scratch_scalars } = self.by_lifetime();
        lasting.into_iter().for_each(|column| column[slot] = Record::default());
        lasting_scalars.into_iter().chain(scratch_scalars).for_each(|column| column[slot] = T::default());

        let mass = if person.held { Presence::Held } else { Presence::Walking }.signed_mass(person.mass);
        self.bodies[slot] = [0.0, 0.0, person.radius, 0.0].map(T::of);
        self.motions[slot] = pack(person.velocity, Vec2::ZERO);
        self.traits[slot] =
            [T::of(person.speed), mass, T::of(0.0), T::from_word(noise::stream(seed, person.id))];
        self.anchors[slot] = anchor_at(person.position);
        self.tags[slot] = tag(index, person.route);
        self.paces[slot] = T::of(1.0);
    }

    /// Fills the slots of those who have left from the end. The lists must be rebuilt before the next step.
    pub fn drop_empty_slots(&mut self) {
        for slot in (0..self.len).rev() {
            if Presence::of(&self.traits[slot]) == Presence::Empty {
                self.len -= 1;
                let (last, ByLifetime { lasting, lasting_scalars, .. }) = (self.len, self.by_lifetime());
                for column in lasting {
                    column[slot] = column[last];
                    column[last] = Record::default();
                }
                lasting_scalars.into_iter().for_each(|column| column[slot] = column[last]);
            }
        }
        self.make_room(self.len);
    }

    /// The corners of the box that everyone is in.
    pub fn extent(&self) -> [Vec2; 2] {
        let positions = self
            .anchors
            .iter()
            .zip(&self.motions)
            .take(self.len)
            .map(|(anchor, motion)| anchor_position(anchor) + unpack(motion).1);
        positions.fold([Vec2::MAX, Vec2::MIN], |[min, max], position| [min.min(position), max.max(position)])
    }

    #[inline(always)]
    pub fn sample(&self, slot: usize) -> Sample {
        let person = sample(&self.anchors[slot], &self.motions[slot], &self.traits[slot], &self.tags[slot]);
        with_forces(person, self.squared_forces[slot], self.peak_compressions[slot], &self.bodies[slot])
    }
}

/// Empties a slot. Its person stays in their neighbours' lists until the next sort, but out of range.
#[inline(always)]
pub fn vacate<T: Real>(traits: &mut Record<T>, body: &mut Record<T>) {
    Presence::Empty.store(traits);
    body[1] = body[1].far_away();
}

/// Only under a law with [bodies](crate::law::Law::HAS_BODIES). The others use the field for something else.
#[inline(always)]
pub fn radius<T: Real>(body: &Record<T>) -> f64 {
    body[2].wide()
}

#[inline(always)]
pub fn index<T: Real>(tag: &Record<T>) -> u32 {
    tag[0].word()
}

#[inline(always)]
pub fn pack<T: Real>(first: Vec2, second: Vec2) -> Record<T> {
    [T::of(first.x), T::of(first.y), T::of(second.x), T::of(second.y)]
}

#[inline(always)]
pub fn unpack<T: Real>(record: &Record<T>) -> (Vec2, Vec2) {
    (Vec2::new(record[0].wide(), record[1].wide()), Vec2::new(record[2].wide(), record[3].wide()))
}

#[inline(always)]
pub fn anchor_at<T: Real>(position: Vec2) -> Record<T> {
    let rounded = Vec2::new(T::of(position.x).wide(), T::of(position.y).wide());
    pack(rounded, position - rounded)
}

#[inline(always)]
pub fn anchor_position<T: Real>(anchor: &Record<T>) -> Vec2 {
    let (rounded, rest) = unpack(anchor);
    rounded + rest
}

#[inline(always)]
pub fn tag<T: Real>(index: u32, route: RouteState) -> Record<T> {
    [index, route.leg, route.cell, route.progress.stored().to_bits()].map(T::from_word)
}

#[inline(always)]
pub fn sample<T: Real>(
    anchor: &Record<T>,
    motion: &Record<T>,
    traits: &Record<T>,
    tag: &Record<T>,
) -> Sample {
    let (velocity, moved) = unpack(motion);
    let [index, leg, cell, progress] = tag.map(T::word);
    let route = RouteState { leg, cell, progress: LegProgress::from_stored(f32::from_bits(progress)) };
    Sample {
        index,
        position: anchor_position(anchor) + moved,
        velocity,
        desired_speed: traits[SPEED].wide(),
        route,
        ..Sample::default()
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
