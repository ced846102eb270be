//! The crowd's data. Each column holds one [`Record`] per person, which is one load wherever it lies.
//!
//! A position is an *anchor*, held to twice the working precision, plus the short way *moved* since the
//! anchors were last set. Neither far-off coordinates nor slow movement lose anything that way.

use std::f64::consts::TAU;

use jostle_model::{Person, RouteState, Sample, Vec2, noise};
use jostle_simd::{MAX_WIDTH, Real, Record};

/// People are handed to threads in chunks of this many. It never depends on the number of threads.
pub const CHUNK: usize = 256;

pub type Column<T> = Vec<Record<T>>;

/// Fields of [`Columns::traits`].
pub const SPEED: usize = 0;
pub const MASS: usize = 1;
pub const REPLAN_DISTANCE: usize = 2;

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
    /// Desired speed, mass, squared replan distance and noise stream. The mass is negated while a person is held,
    /// and zero in a slot that is empty.
    pub traits: Column<T>,
    /// `x` and `y` rounded, and what the rounding lost.
    pub anchors: Column<T>,
    /// The person's index and [`RouteState`], as words.
    pub tags: Column<T>,
    pub squared_forces: Vec<T>,
    /// The largest sum of radial forces so far.
    pub peak_compressions: Vec<T>,
    /// A step writes here, so that it reads a frozen state and can be thrown away.
    pub next_bodies: Column<T>,
    pub next_motions: Column<T>,
}

impl<T: Real> Columns<T> {
    pub fn new(people: &[Person], seed: u64) -> Self {
        let mut columns = Self::default();
        columns.make_room(people.len());
        (0..).zip(people).for_each(|(index, person)| columns.push(index, person, seed));
        columns
    }

    fn make_room(&mut self, len: usize) {
        let padded = len.next_multiple_of(MAX_WIDTH);
        let Self { bodies, motions, aims, traits, anchors, tags, next_bodies, next_motions, .. } = self;
        for column in [bodies, motions, aims, traits, anchors, tags, next_bodies, next_motions] {
            column.resize(padded, Record::default());
        }
        self.squared_forces.resize(padded, T::default());
        self.peak_compressions.resize(padded, T::default());
    }

    /// The anchors must be published before the next step.
    pub fn push(&mut self, index: u32, person: &Person, seed: u64) {
        let slot = self.len;
        self.len += 1;
        if self.len > self.bodies.len() {
            self.make_room(self.len);
        }
        let (mass, stream) =
            (if person.held { -person.mass } else { person.mass }, noise::stream(seed, person.id));
        self.bodies[slot] = [0.0, 0.0, person.radius, 0.0].map(T::of);
        self.motions[slot] = pack(person.velocity, Vec2::ZERO);
        self.aims[slot] = Record::default();
        self.traits[slot] = [T::of(person.speed), T::of(mass), T::of(0.0), T::from_word(stream)];
        self.anchors[slot] = anchor_at(person.position);
        self.tags[slot] = tag(index, person.route);
        (self.squared_forces[slot], self.peak_compressions[slot]) = Default::default();
    }

    /// Fills the slots of those who have left from the end. The lists must be rebuilt before the next step.
    pub fn drop_empty_slots(&mut self) {
        let Self { len, bodies, motions, aims, traits, anchors, tags, peak_compressions, .. } = self;
        for slot in (0..*len).rev() {
            if is_empty(&traits[slot]) {
                *len -= 1;
                for column in [&mut *bodies, motions, aims, traits, anchors, tags] {
                    column.swap(slot, *len);
                    column[*len] = Record::default();
                }
                peak_compressions[slot] = peak_compressions[*len];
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

#[inline(always)]
pub fn is_empty<T: Real>(traits: &Record<T>) -> bool {
    traits[MASS] == T::default()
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
    [index, route.leg, route.cell, route.closest.to_bits()].map(T::from_word)
}

#[inline(always)]
pub fn sample<T: Real>(
    anchor: &Record<T>,
    motion: &Record<T>,
    traits: &Record<T>,
    tag: &Record<T>,
) -> Sample {
    let (velocity, moved) = unpack(motion);
    let [index, leg, cell, closest] = tag.map(T::word);
    let route = RouteState { leg, cell, closest: f32::from_bits(closest) };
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
    // Only bodies are squeezed, and only theirs is a radius.
    let peak_pressure =
        if peak_compression > T::default() { peak_compression.wide() / (TAU * body[2].wide()) } else { 0.0 };
    Sample { force: squared_force.wide().sqrt(), peak_pressure, ..person }
}
