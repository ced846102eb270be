//! Finds people by their index.

use jostle_simd::{Real, prefetch};

use crate::columns::Columns;
use crate::presence::Presence;
use crate::records::index;

/// Is set beside the number of a sleeper.
const ASLEEP: u32 = 1 << 31;

/// Lies past every slot.
const NOWHERE: u32 = ASLEEP - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Slot(usize),
    Asleep(usize),
}

/// Entries of sleepers are always right. The others are written only when they are needed after a sort, and never
/// struck out, so each is checked against its slot.
#[derive(Default)]
pub struct Directory {
    entries: Vec<u32>,
    has_slots: bool,
}

impl Directory {
    /// No index is this large.
    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    pub fn set(&mut self, index: u32, place: Place) {
        if index >= self.len() {
            self.entries.resize(index as usize + 1, NOWHERE);
        }
        self.entries[index as usize] = match place {
            Place::Slot(slot) => slot as u32,
            Place::Asleep(number) => ASLEEP | number as u32,
        };
    }

    /// People have changed slots.
    pub fn forget_slots(&mut self) {
        self.has_slots = false;
    }

    pub fn find_slots<T: Real>(&mut self, columns: &Columns<T>) {
        if !std::mem::replace(&mut self.has_slots, true) {
            for (slot, (tag, traits)) in (0..).zip(columns.tags[..columns.len].iter().zip(&*columns.traits)) {
                if Presence::of(traits) != Presence::Empty {
                    self.entries[index(tag) as usize] = slot;
                }
            }
        }
    }

    pub fn sleeper(&self, index: u32) -> Option<usize> {
        Some(self.entries.get(index as usize)?.checked_sub(ASLEEP)? as usize)
    }

    /// The slots must have been found.
    #[inline(always)]
    pub fn place<T: Real>(&self, person: u32, columns: &Columns<T>) -> Option<Place> {
        let entry = *self.entries.get(person as usize)?;
        let Some(number) = entry.checked_sub(ASLEEP) else {
            let slot = entry as usize;
            let is_there = index(columns.tags.get(slot)?) == person
                && Presence::of(&columns.traits[slot]) != Presence::Empty;
            return is_there.then_some(Place::Slot(slot));
        };
        Some(Place::Asleep(number as usize))
    }

    /// Asks for what a sample of someone reads. Going by index jumps about in the columns.
    #[inline(always)]
    pub fn prefetch<T: Real>(&self, index: u32, columns: &Columns<T>) {
        let Some(&slot) = self.entries.get(index as usize).filter(|&&entry| entry < NOWHERE) else { return };
        for column in [&columns.tags, &columns.traits, &columns.anchors, &columns.motions] {
            prefetch(column, slot as usize, 1);
        }
        for column in [&columns.squared_forces, &columns.peak_compressions] {
            prefetch(column, slot as usize, 1);
        }
    }
}
