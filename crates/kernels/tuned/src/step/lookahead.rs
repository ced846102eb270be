//! Asks for the next batch's data while this one's pairs are worked out.
//!
//! A core can wait for only some twenty cache lines at once. Asking for a whole batch would stall it, and then leave
//! the memory idle. So each row of pairs asks for a few.

use std::ops::Range;

use jostle_simd::{Lanes, Record};

use super::{Next, Step};
use crate::face_row::ListedFaces;
use crate::workers::CHUNK;

const CACHE_LINE: usize = 64;

/// Lines of wall faces for each line of a column.
const FACE_LINES: usize = 2;

pub struct Lookahead<'a, L: Lanes> {
    /// These start at the next batch.
    columns: [*const Record<L::Real>; 5],
    faces: &'a [ListedFaces<L>],
    /// In bytes, those of a column that are still to be asked for.
    left: Range<usize>,
}

impl<'a, L: Lanes> Lookahead<'a, L> {
    /// `slots` are the next batch's, and `first` is that of the chunk which `next` belongs to.
    #[inline(always)]
    pub fn new(step: &'a Step<L>, next: &Next<L::Real>, first: usize, slots: Range<usize>) -> Self {
        let read = [step.frozen.motions, step.traits, step.aims]
            .map(|column| column.as_ptr().wrapping_add(slots.start));
        let written =
            [&next.bodies, &next.motions].map(|column| column.as_ptr().wrapping_add(slots.start - first));
        let blocks = slots.start % CHUNK / L::WIDTH..(slots.start % CHUNK + slots.len()) / L::WIDTH;
        Self {
            columns: [read[0], read[1], read[2], written[0], written[1]],
            faces: step.lists.get(slots.start / CHUNK).map_or(&[], |lists| lists.walls.of_blocks(blocks)),
            left: 0..slots.len() * size_of::<Record<L::Real>>(),
        }
    }

    #[inline(always)]
    pub fn ask(&mut self) {
        let at = self.left.start;
        if at < self.left.end {
            self.columns.iter().for_each(|column| jostle_simd::prefetch_line(column.wrapping_byte_add(at)));
            for line in 0..FACE_LINES {
                let at = (FACE_LINES * at + line * CACHE_LINE).min(size_of_val(self.faces));
                jostle_simd::prefetch_line(self.faces.as_ptr().wrapping_byte_add(at));
            }
            self.left.start += CACHE_LINE;
        }
    }

    #[inline(always)]
    pub fn ask_for_the_rest(&mut self) {
        while !self.left.is_empty() {
            self.ask();
        }
    }
}
