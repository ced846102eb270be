//! Who falls asleep, and who wakes.
//!
//! Nobody who is awake is within the cutoff of a [sleeper](crate::sleepers), so those who stand near each other sleep
//! and wake together. Nobody who may move can get that near before the next rebuild.

use std::sync::{Mutex, PoisonError};

use jostle_model::{Layout, Router, Vec2};
use jostle_simd::{Isa, Lanes, Real, Record};
use rayon::prelude::*;

use super::TunedCrowd;
use crate::columns::Columns;
use crate::margins::Margins;
use crate::presence::Presence;
use crate::records::{SPEED, anchor_position, index, unpack, vacate};
use crate::strips::Strips;
use crate::workers::{CHUNK, Workers};

/// Fewer sleepers than this save less than looking for them costs.
const FEWEST: usize = 32;

/// When this many fall asleep at once, their slots are given back in lots of this size, to keep the peak of memory low.
const LOT: usize = 1 << 14;

/// Those who stand this much more than the cutoff apart, in m, still count as near, whatever the rounding.
const ALLOWANCE: f64 = 1e-3;

impl<L: Lanes> TunedCrowd<L> {
    /// How near to a sleeper nobody may stand.
    fn standing_range(&self) -> f64 {
        self.physics.cutoff.people + ALLOWANCE
    }

    /// And how near nobody may be at a rebuild who may move.
    fn moving_range(&self) -> f64 {
        self.standing_range() + Margins::longest_travel(self.physics.cutoff.people)
    }

    pub(super) fn is_fixed(&self, slot: usize) -> bool {
        is_fixed(&self.columns, &self.restless, slot)
    }

    pub(super) fn may_sleep(&self) -> bool {
        !self.all_pairs() && self.physics.period.is_none()
    }

    /// Wakes those of `people` who sleep, and all who stand near them.
    pub(super) fn wake(&mut self, mut people: Vec<u32>) {
        while let Some(person) = people.pop() {
            let Some(number) = self.directory.sleeper(person) else { continue };
            let row = self.sleepers.remove(number, &mut self.directory);
            self.sleepers
                .near(anchor_position(&row.anchor), self.standing_range(), |other| people.push(other));
            self.push(row);
        }
    }

    pub(super) fn wake_everyone(&mut self) {
        while let Some(last) = self.sleepers.len().checked_sub(1) {
            let row = self.sleepers.remove(last, &mut self.directory);
            self.push(row);
        }
    }

    /// Wakes whoever may be reached before the next rebuild. The anchors must be fresh.
    pub(super) fn wake_those_in_reach(&mut self, workers: &Workers) {
        let has_intruders = std::mem::take(&mut self.has_intruders);
        if self.sleepers.is_empty() {
            return;
        }
        let (Self { columns, sleepers, restless, .. }, found) = (&*self, Mutex::new(Vec::new()));
        let ranges = [self.moving_range(), self.standing_range()];
        let note = |person| found.lock().unwrap_or_else(PoisonError::into_inner).push(person);
        workers.each(columns.anchors[..columns.len].par_chunks(CHUNK).enumerate(), |(number, anchors)| {
            for (slot, anchor) in (number * CHUNK..).zip(anchors) {
                let is_fixed = is_fixed(columns, restless, slot);
                if Presence::of(&columns.traits[slot]) != Presence::Empty && (has_intruders || !is_fixed) {
                    sleepers.near(anchor_position(anchor), ranges[usize::from(is_fixed)], note);
                }
            }
        });
        self.wake(found.into_inner().unwrap_or_else(PoisonError::into_inner));
    }

    /// Right after a step, whose forces then stay as they are.
    pub(super) fn put_to_sleep(&mut self, router: &dyn Router) {
        let slots = self.undisturbed(router);
        if self.sleepers.len() + slots.len() >= FEWEST {
            self.move_to_sleepers(&slots);
        }
    }

    /// The slots must rise.
    pub(super) fn move_to_sleepers(&mut self, slots: &[u32]) {
        if slots.is_empty() {
            return;
        }
        self.sleepers.reserve(slots.len(), self.moving_range());
        let are_many = slots.len() > LOT.max(self.columns.len / 2);
        for lot in slots.rchunks(LOT) {
            for &slot in lot.iter().rev() {
                let (slot, row) = (slot as usize, self.columns.row(slot as usize));
                self.sleepers.add(row.posed(row.pose()), &mut self.directory);
                if are_many {
                    self.columns.swap_remove(slot);
                } else {
                    vacate(&mut self.columns.traits[slot], &mut self.columns.bodies[slot]);
                }
            }
            if are_many {
                self.columns.shrink();
            }
        }
        if are_many {
            (self.lists, self.strips, self.stale) = (Vec::new(), Strips::default(), true);
            self.chunks.truncate(self.columns.len.div_ceil(CHUNK));
            // Their bits have stayed behind.
            self.mark_everyone_due();
            self.directory.forget_slots();
        }
    }

    /// The slots, rising, of those who have stood through the last step and will stay, as will all who are near.
    fn undisturbed(&self, router: &dyn Router) -> Vec<u32> {
        let columns = &self.columns;
        let needed = FEWEST.saturating_sub(self.sleepers.len()).max(1);
        // A crowd that walks allocates nothing here.
        if (0..columns.len).filter(|&slot| self.has_stood(slot)).take(needed).count() < needed {
            return Vec::new();
        }
        let each = (0..columns.len).map(|slot| self.has_stood(slot) && self.will_stay(slot, router));
        let mut stays = Vec::from_iter(each);
        if stays.iter().filter(|&&stays| stays).count() < needed {
            return Vec::new();
        }
        let any_neighbour = |slot: usize, test: &mut dyn FnMut(usize) -> bool| {
            let (lists, width) = (&self.lists[slot / CHUNK], <L::Isa as Isa>::F32::WIDTH);
            if self.needs.prunes {
                lists.diagonals.any_neighbour(slot % CHUNK, width, test)
            } else {
                lists.neighbours.any_neighbour(slot % CHUNK, width, test)
            }
        };
        let is_disturbed = |&slot: &usize| stays[slot] && any_neighbour(slot, &mut |other| !stays[other]);
        let mut disturbed = Vec::from_iter((0..columns.len).filter(is_disturbed));
        disturbed.iter().for_each(|&slot| stays[slot] = false);
        let position = |slot: usize| anchor_position(&columns.anchors[slot]);
        while let Some(slot) = disturbed.pop() {
            any_neighbour(slot, &mut |other| {
                if stays[other]
                    && position(slot).distance_squared(position(other)) < self.standing_range().powi(2)
                {
                    stays[other] = false;
                    disturbed.push(other);
                }
                false
            });
        }
        (0..).zip(stays).filter_map(|(slot, stays)| stays.then_some(slot)).collect()
    }

    /// Through the last step, and on their anchor.
    #[inline]
    fn has_stood(&self, slot: usize) -> bool {
        let Columns { motions, next_motions, .. } = &self.columns;
        [&motions[slot], &next_motions[slot]] == [&Record::default(); 2]
    }

    #[inline]
    fn will_stay(&self, slot: usize, router: &dyn Router) -> bool {
        let row = self.columns.row(slot);
        // Across a joint, neighbours lie anywhere in the layout.
        let is_near_joint = |layout: &Layout| {
            let range = self.moving_range() + Margins::longest_travel(self.physics.cutoff.people);
            layout.may_be_near_joint(anchor_position(&row.anchor), range)
        };
        let stays = match Presence::of(&row.traits) {
            Presence::Empty => false,
            Presence::Held => true,
            Presence::Walking => {
                row.traits[SPEED] == L::Real::default()
                    && row.aim == Record::default()
                    && router.stays(&row.sample())
            }
        };
        stays
            && self.restless.binary_search(&index(&row.tag)).is_err()
            && !self.physics.layout.as_deref().is_some_and(is_near_joint)
    }
}

/// Whether only an edit that nobody has announced could move someone.
#[inline]
fn is_fixed<T: Real>(columns: &Columns<T>, restless: &[u32], slot: usize) -> bool {
    Presence::of(&columns.traits[slot]) == Presence::Held
        && unpack(&columns.motions[slot]).0 == Vec2::ZERO
        && restless.binary_search(&index(&columns.tags[slot])).is_err()
}
