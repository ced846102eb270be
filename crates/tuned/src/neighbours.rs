//! Neighbour lists with one person per lane, so that a force needs no sum across lanes.

use std::cell::RefCell;
use std::ops::Range;

use jostle_model::Period;
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Vector};

use crate::strips::Strips;

/// The lists of one chunk. A block of one vector's worth of people has as many rows as its longest list;
/// a row holds one neighbour's slot for each lane, or the lane's own slot where its list has ended.
#[derive(Default)]
pub struct Neighbours {
    slots: Vec<u32>,
    /// Where each block's rows start in `slots`, and where the last one's end.
    starts: Vec<u32>,
    /// No slot is this large.
    bound: usize,
}

/// The positions of the set bits of each byte.
static SET_BITS: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (byte, bit) = (entry / 8, entry % 8);
        if byte >> bit & 1 == 1 {
            table[byte][(byte & ((1 << bit) - 1)).count_ones() as usize] = bit as u8;
        }
        entry += 1;
    }
    table
};

thread_local! {
    /// One block's lists, one after the other.
    static FOUND: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

impl Neighbours {
    /// Lists everyone within `radius` of each of `people`, for blocks of `width`. With a period, each block
    /// is followed by its two images.
    pub fn rebuild<S: Lanes<Real = f32>>(
        &mut self,
        isa: S::Isa,
        strips: &Strips,
        people: Range<usize>,
        width: usize,
        radius: f32,
        period: Option<Period>,
    ) {
        use jostle_simd::Isa;
        self.slots.clear();
        self.starts.clear();
        self.starts.push(0);
        self.bound = strips.xs.len() - MAX_WIDTH;
        FOUND.with_borrow_mut(|found| {
            isa.vectorize(
                #[inline(always)]
                || {
                    let mut searches = [0; 3].map(|_| Search {
                        strips,
                        radius,
                        strip: usize::MAX,
                        runs: [0..0, 0..0, 0..0],
                    });
                    for first in people.clone().step_by(width) {
                        for (search, shift) in searches.iter_mut().zip(Period::images(period)) {
                            let mut ends = [0; MAX_WIDTH + 1];
                            for (lane, slot) in (first..first + width).enumerate() {
                                let present = slot < people.end;
                                ends[lane + 1] = if present {
                                    search.find::<S>(isa, slot, shift as f32, found, ends[lane])
                                } else {
                                    ends[lane]
                                };
                            }
                            self.push_block(first, found, &ends[..=width]);
                        }
                    }
                },
            );
        });
    }

    #[inline(always)]
    fn push_block(&mut self, first: usize, found: &[u32], ends: &[usize]) {
        let width = ends.len() - 1;
        let rows = ends.windows(2).map(|list| list[1] - list[0]).max().unwrap_or(0);
        let start = self.slots.len();
        self.slots.reserve(rows * width);
        for _ in 0..rows {
            self.slots.extend(first as u32..(first + width) as u32);
        }
        let block = &mut self.slots[start..];
        for (lane, list) in ends.windows(2).enumerate() {
            for (row, &slot) in found[list[0]..list[1]].iter().enumerate() {
                block[row * width + lane] = slot;
            }
        }
        self.starts.push(self.slots.len() as u32);
    }

    /// The rows of one block. Every slot in them is less than `len`, or this panics.
    #[inline(always)]
    pub fn rows(&self, block: usize, len: usize) -> &[u32] {
        assert!(self.bound <= len, "the lists are older than the columns");
        &self.slots[self.starts[block] as usize..self.starts[block + 1] as usize]
    }
}

/// A sweep along a strip. People come by rising `x`, so the three runs of candidates only move forward.
struct Search<'a> {
    strips: &'a Strips,
    radius: f32,
    strip: usize,
    runs: [Range<usize>; 3],
}

impl Search<'_> {
    /// Writes the neighbours of `slot` to `found` from `count` on, and returns where they end.
    #[inline(always)]
    fn find<S: Lanes<Real = f32>>(
        &mut self,
        isa: S::Isa,
        slot: usize,
        shift: f32,
        found: &mut Vec<u32>,
        mut count: usize,
    ) -> usize {
        let Strips { xs, ys, .. } = self.strips;
        let (x, y) = (xs[slot] + shift, ys[slot]);
        let strip = self.strips.strip_of(y);
        if strip != self.strip {
            self.strip = strip;
            self.runs = self.strips.around(strip);
            for run in &mut self.runs {
                run.start += xs[run.clone()].partition_point(|&other| other - x < -self.radius);
            }
        }
        let me = Vector::new(S::splat(isa, x), S::splat(isa, y));
        let (right, left) = (S::splat(isa, self.radius), S::splat(isa, -self.radius));
        for run in &mut self.runs {
            let mut at = run.start;
            loop {
                let offset = Vector::new(S::load(isa, &xs[at..]), S::load(isa, &ys[at..])) - me;
                let valid = (1u32 << (run.end - at).min(S::WIDTH)) - 1;
                let myself = 1u32 << slot.wrapping_sub(at).min(31);
                let near = offset.dot(offset).le(right * right).bits() & valid & !myself;
                run.start += (offset.x.lt(left).bits() & valid).count_ones() as usize;

                if found.len() < count + 2 * MAX_WIDTH {
                    found.resize(2 * count + 4 * MAX_WIDTH, 0);
                }
                for part in (0..S::WIDTH).step_by(8) {
                    let byte = (near >> part) as u8;
                    for (out, &bit) in found[count..count + 8].iter_mut().zip(&SET_BITS[usize::from(byte)]) {
                        *out = (at + part) as u32 + u32::from(bit);
                    }
                    count += byte.count_ones() as usize;
                }
                if offset.x.le(right).bits() & valid != (1 << S::WIDTH) - 1 {
                    break;
                }
                at += S::WIDTH;
            }
        }
        count
    }
}
