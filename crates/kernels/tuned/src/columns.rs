//! The crowd's data, as a structure of arrays. Each column holds one [`Record`] per person, which is one load
//! wherever it lies.
//!
//! A position is an *anchor*, held to twice the working precision, plus the short way *moved* since the
//! anchors were last set. Neither far-off coordinates nor slow movement lose anything that way.

use jostle_model::{Person, Sample, Vec2};
use jostle_simd::{MAX_WIDTH, Real, Record, prefetch};
use rayon::prelude::*;

use crate::aligned::Aligned;
use crate::coarse::CoarseColumn;
use crate::presence::Presence;
use crate::records::{anchor_position, sample, unpack};
use crate::row::{Pose, Row, with_forces};
use crate::workers::{CHUNK, Workers};

/// Rows of pairs in a tile. Its intermediate values must stay in the first-level cache.
pub const TILE: usize = 32;

pub type Column<T> = Aligned<Record<T>>;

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
    /// The person's index and [route state](jostle_model::RouteState), as words.
    pub tags: Column<T>,
    pub squared_forces: Aligned<T>,
    /// The largest sum of radial forces so far.
    pub peak_compressions: Aligned<T>,
    /// That of each person's aim.
    pub paces: Aligned<T>,
    /// A step writes here, so that it reads a frozen state and can be thrown away.
    pub next_bodies: Column<T>,
    pub next_motions: Column<T>,
    /// These follow from `bodies` and `next_bodies`, and get their size when the anchors are sorted.
    pub coarse: CoarseColumn,
    pub next_coarse: CoarseColumn,
}

const LASTING: usize = 6;

/// The columns, by what must happen to them when people change slots.
pub struct ByLifetime<'a, T> {
    /// These move with their person.
    pub lasting: [&'a mut Column<T>; LASTING],
    pub lasting_scalars: [&'a mut Aligned<T>; 2],
    /// Each step writes these anew.
    pub scratch: [&'a mut Column<T>; 2],
    pub scratch_scalars: [&'a mut Aligned<T>; 1],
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
            coarse: _,
            next_coarse: _,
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
        (0..).zip(people).for_each(|(index, person)| columns.push(Row::new(index, person, seed)));
        columns
    }

    fn make_room(&mut self, len: usize) {
        let padded = len.next_multiple_of(MAX_WIDTH);
        let ByLifetime { lasting, lasting_scalars, scratch, scratch_scalars } = self.by_lifetime();
        lasting.into_iter().chain(scratch).for_each(|column| column.resize(padded));
        lasting_scalars.into_iter().chain(scratch_scalars).for_each(|column| column.resize(padded));
    }

    #[inline(always)]
    pub fn row(&self, slot: usize) -> Row<T> {
        Row {
            body: self.bodies[slot],
            motion: self.motions[slot],
            aim: self.aims[slot],
            traits: self.traits[slot],
            anchor: self.anchors[slot],
            tag: self.tags[slot],
            squared_force: self.squared_forces[slot],
            peak_compression: self.peak_compressions[slot],
            pace: self.paces[slot],
        }
    }

    /// Visits all who have not left, by slot.
    #[inline(always)]
    pub fn sample(&self, mut visitor: impl FnMut(Sample)) {
        const AHEAD: usize = 48;
        let (len, Self { bodies, motions, traits, anchors, tags, .. }) = (self.len, self);
        let [bodies, motions, traits, anchors, tags] =
            [bodies, motions, traits, anchors, tags].map(|column| &column[..len]);
        let (squared_forces, peaks) = (&self.squared_forces[..len], &self.peak_compressions[..len]);
        for slot in 0..len {
            if slot % 4 == 0 {
                [motions, traits, anchors, tags].iter().for_each(|column| prefetch(column, slot + AHEAD, 4));
            }
            if Presence::of(&traits[slot]) != Presence::Empty {
                let person = sample(&anchors[slot], &motions[slot], &traits[slot], &tags[slot]);
                visitor(with_forces(person, squared_forces[slot], peaks[slot], &bodies[slot]));
            }
        }
    }

    /// The lists must be rebuilt before the next step. So it is for the next three.
    pub fn set_row(&mut self, slot: usize, row: Row<T>) {
        let Row { body, motion, aim, traits, anchor, tag, squared_force, peak_compression, pace } = row;
        let ByLifetime { lasting, lasting_scalars, scratch: _, scratch_scalars: [squared_forces] } =
            self.by_lifetime();
        let records: [_; LASTING] = [body, motion, aim, traits, anchor, tag];
        lasting.into_iter().zip(records).for_each(|(column, record)| column[slot] = record);
        let [peak_compressions, paces] = lasting_scalars;
        (squared_forces[slot], peak_compressions[slot], paces[slot]) =
            (squared_force, peak_compression, pace);
    }

    pub fn push(&mut self, row: Row<T>) {
        self.len += 1;
        if self.len > self.bodies.len() {
            self.make_room(self.len);
        }
        self.set_row(self.len - 1, row);
    }

    /// The last takes the slot.
    pub fn swap_remove(&mut self, slot: usize) {
        self.len -= 1;
        self.set_row(slot, self.row(self.len));
        let last = self.len;
        self.by_lifetime().lasting.into_iter().for_each(|column| column[last] = Record::default());
    }

    /// Fills the slots of those who have left from the end.
    pub fn drop_empty_slots(&mut self) {
        for slot in (0..self.len).rev() {
            if Presence::of(&self.traits[slot]) == Presence::Empty {
                self.swap_remove(slot);
            }
        }
        self.make_room(self.len);
    }

    /// Gives back the memory of the slots that are not in use.
    pub fn shrink(&mut self) {
        self.make_room(self.len);
        let ByLifetime { lasting, lasting_scalars, scratch, scratch_scalars } = self.by_lifetime();
        lasting.into_iter().chain(scratch).for_each(Aligned::shrink_to_fit);
        lasting_scalars.into_iter().chain(scratch_scalars).for_each(Aligned::shrink_to_fit);
    }

    /// Gives everyone the anchor that they would have after being saved and restored.
    pub fn canonicalize(&mut self, workers: &Workers) {
        let Self { anchors, motions, aims, .. } = self;
        let chunks =
            (anchors.par_chunks_mut(CHUNK), motions.par_chunks_mut(CHUNK), aims.par_chunks_mut(CHUNK));
        workers.each(chunks.into_par_iter(), |(anchors, motions, aims)| {
            for ((anchor, motion), aim) in anchors.iter_mut().zip(motions).zip(aims) {
                [*anchor, *motion, *aim] = Pose::read(anchor, motion, aim).records();
            }
        });
    }

    /// The corners of the box that everyone is in.
    pub fn extent(&self) -> [Vec2; 2] {
        let positions = self
            .anchors
            .iter()
            .zip(&*self.motions)
            .take(self.len)
            .map(|(anchor, motion)| anchor_position(anchor) + unpack(motion).1);
        positions.fold([Vec2::MAX, Vec2::MIN], |[min, max], position| [min.min(position), max.max(position)])
    }
}
