//! Finds the diagonals on which a block has neighbours.

use std::cell::RefCell;
use std::ops::Range;

use jostle_model::Period;
use jostle_simd::{Isa, MAX_WIDTH, Mask, Vector, Words};

use super::{BAND, Band, Diagonals, GROUP};
use crate::append::append;
use crate::coarse::COARSE_PADDING;
use crate::search::{Candidates, Search};
use crate::workers::CHUNK;

jostle_simd::pass!(DiagonalSearch);

/// The vector of signs at this place stays zero.
const NO_SIGNS: u32 = 0;

#[derive(Default)]
struct Scratch {
    /// The diagonals that may be worth keeping, by their first lane's place in the padded coordinates.
    tried: Vec<Range<usize>>,
    /// For each that was tried, a vector that is negative in the lanes that have a neighbour. It only grows.
    signs: Vec<[f32; MAX_WIDTH]>,
    used_signs: usize,
    /// Those that are worth it, each with its place in `signs`.
    kept: Vec<[u32; 2]>,
    /// Rows of those who are seen across joints.
    across: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Diagonals {
    /// Lists the neighbours of `people`.
    pub fn rebuild<I: Isa>(&mut self, isa: I, search: &Search, people: Range<usize>) {
        self.masks.clear();
        self.entries.clear();
        self.bands.clear();
        self.slots = search.strips.len().next_multiple_of(MAX_WIDTH);
        SCRATCH.with_borrow_mut(|scratch| {
            isa.run(
                DiagonalSearch,
                #[inline(always)]
                || self.fill::<I::F32>(isa, search, people, scratch),
            );
        });
    }

    #[inline(always)]
    fn fill<S: Words>(&mut self, isa: S::Isa, search: &Search, people: Range<usize>, scratch: &mut Scratch) {
        let mut candidates = [Candidates::NONE; 3];
        let mut near_joint = search.joints.map_or(0, |joints| joints.first_from(people.start));
        for block in people.clone().step_by(S::WIDTH) {
            let lanes = block..people.end.min(block + S::WIDTH);
            for (image, (candidates, shift)) in
                (0..).zip(candidates.iter_mut().zip(Period::images(search.period)))
            {
                scratch.bound::<S>(isa, search, candidates, lanes.clone(), shift as f32);
                scratch.try_all::<S>(isa, search, block, shift as f32);
                if let Some(joints) = &search.joints {
                    scratch.across.clear();
                    joints.extend::<S>(isa, lanes.clone(), &mut near_joint, &mut scratch.across, 0);
                    scratch.add_across(block, S::WIDTH);
                }
                self.push_list::<S>(isa, block, image, scratch);
            }
        }
    }

    #[inline(always)]
    fn push_list<S: Words>(&mut self, isa: S::Isa, block: usize, image: u8, scratch: &mut Scratch) {
        let (own, count) = ((block + COARSE_PADDING) as u32, scratch.kept.len());
        append(&mut scratch.kept, &[[own, NO_SIGNS]; GROUP]);
        for mut groups in scratch.kept.as_chunks::<GROUP>().0[..count.div_ceil(GROUP)].chunks(BAND / GROUP) {
            let (start, block) = (self.entries.len() as u32, (block % CHUNK / S::WIDTH) as u8);
            self.bands.push(Band { start, groups: groups.len() as u8, block, image });
            for group in groups {
                append(&mut self.entries, &group.map(|[first, _]| 2 * first));
            }
            self.entries.push(2 * own);
            for _ in 0..2 {
                let ((rest, last), mut word) =
                    (groups.split_at(groups.len().saturating_sub(32 / GROUP)), S::word(isa, 0));
                for group in last.iter().rev() {
                    for &[_, place] in group.iter().rev() {
                        word = word.push_sign(S::load(isa, &scratch.signs[place as usize]));
                    }
                }
                let word = word.shifted_left((32 - GROUP * last.len()) as u32 % 32);
                append(&mut self.masks, &word.to_array()[..S::WIDTH]);
                groups = rest;
            }
        }
    }
}

impl Scratch {
    /// The place of the first of `count` more vectors of signs.
    #[inline(always)]
    fn take_signs(&mut self, count: usize) -> usize {
        self.used_signs += count;
        if self.signs.len() < self.used_signs {
            self.signs.resize(self.used_signs, [0.0; MAX_WIDTH]);
        }
        self.used_signs - count
    }

    /// Notes, rising, the diagonals on which any of `lanes` meets a candidate.
    #[inline(always)]
    fn bound<S: Words>(
        &mut self,
        isa: S::Isa,
        search: &Search,
        candidates: &mut Candidates,
        mut lanes: Range<usize>,
        shift: f32,
    ) {
        let block = lanes.start;
        self.tried.clear();
        while !lanes.is_empty() {
            let (end, runs) = candidates.near::<S>(isa, search, lanes.clone(), shift);
            for run in runs {
                if !run.is_empty() {
                    let padded = block + COARSE_PADDING;
                    self.tried.push(run.start + padded + 1 - end..run.end + padded - lanes.start);
                }
            }
            lanes.start = end;
        }
        if !self.tried.is_sorted_by_key(|range| range.start) {
            self.tried.sort_unstable_by_key(|range| range.start);
        }
    }

    /// Keeps each diagonal that has a neighbour, once.
    #[inline(always)]
    fn try_all<S: Words>(&mut self, isa: S::Isa, search: &Search, block: usize, shift: f32) {
        let ([xs, ys], own) = (search.strips.padded(), block + COARSE_PADDING);
        let here = Vector::new(S::load(isa, &xs[own..]) + S::splat(isa, shift), S::load(isa, &ys[own..]));
        let (back, limit) = (Vector::zero(isa) - here, S::splat(isa, search.radius * search.radius));
        self.kept.clear();
        self.used_signs = NO_SIGNS as usize + 1;
        let mut next = 0;
        for number in 0..self.tried.len() {
            next = next.max(self.tried[number].start);
            while next < self.tried[number].end {
                let count = (self.tried[number].end - next).min(64);
                let (place, window, mut worthy) =
                    (self.take_signs(count), next..next + count + S::WIDTH - 1, 0u64);
                let places = xs[window.clone()].windows(S::WIDTH).zip(ys[window].windows(S::WIDTH));
                for (signs, (x, y)) in self.signs[place..place + count].iter_mut().zip(places).rev() {
                    let offset = Vector::new(S::load(isa, x), S::load(isa, y)) + back;
                    let is_near = offset.dot(offset).lt(limit);
                    S::word(isa, u32::MAX).keep(is_near).store(signs);
                    worthy = 2 * worthy + u64::from(is_near.any());
                }
                // Nobody is their own neighbour.
                worthy &= !1u64.unbounded_shl(own.wrapping_sub(next).min(64) as u32);
                self.kept.extend((0..worthy.count_ones()).map(
                    #[inline(always)]
                    |_| {
                        let step = worthy.trailing_zeros();
                        worthy &= worthy - 1;
                        [next as u32 + step, place as u32 + step]
                    },
                ));
                next += count;
            }
        }
    }

    /// Adds the pairs in `across`, on diagonals of their own.
    fn add_across(&mut self, block: usize, width: usize) {
        let before = self.kept.len();
        for entry in 0..self.across.len() {
            let (lane, slot) = (entry & (width - 1), self.across[entry] as usize);
            if slot != block + lane {
                let first = (slot + COARSE_PADDING - lane) as u32;
                let known = self.kept[before..]
                    .iter()
                    .rfind(|known| known[0] == first)
                    .map(|known| known[1] as usize);
                let place = known.unwrap_or_else(|| {
                    let place = self.take_signs(1);
                    self.signs[place] = [0.0; MAX_WIDTH];
                    self.kept.push([first, place as u32]);
                    place
                });
                self.signs[place][lane] = -1.0;
            }
        }
    }
}
