//! Builds the Verlet lists, a vector's worth of people at a time.
//!
//! Each candidate is tried against all lanes at once and leaves one bit in each. Rows are then drawn from
//! those bits, again in all lanes at once. Nothing branches on a single pair.

use std::cell::RefCell;
use std::ops::Range;

use jostle_model::Period;
use jostle_simd::{Isa, MAX_WIDTH, Mask, Vector, Words};

use crate::bit_stack::{BitStack, LANE_NUMBERS, Level};
use crate::joints::JointSearch;
use crate::strips::Strips;
use crate::verlet_lists::VerletLists;

jostle_simd::pass!(NeighbourSearch);

/// Bit 31 down to bit 0, between zeros. A load from it gives each lane the bit that stands for itself.
static OWN_BITS: [f32; 32 + 2 * MAX_WIDTH] = {
    let (mut bits, mut k) = ([0.0; 32 + 2 * MAX_WIDTH], 0);
    while k < 32 {
        (bits[MAX_WIDTH + k], k) = (f32::from_bits(1 << (31 - k)), k + 1);
    }
    bits
};

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub strips: &'a Strips,
    pub radius: f32,
    /// Those within this distance are listed first, so that few rows have any contact. 0 if that gains nothing.
    pub close: f32,
    pub period: Option<Period>,
    pub joints: Option<JointSearch<'a>>,
}

#[derive(Default)]
struct Scratch {
    /// For each lane, a stack of words that are not zero, each with the slot of its bit 0.
    stack: Vec<Level>,
    /// Words of close neighbours, which go on the stack last.
    close: Vec<([f32; MAX_WIDTH], u32)>,
    slots: Vec<u32>,
    starts: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The candidates in the three strips round one. Blocks come by rising `x`, so these only move forward.
pub struct Candidates {
    strip: usize,
    runs: [Range<usize>; 3],
}

impl Candidates {
    pub const NONE: Self = Self { strip: usize::MAX, runs: [0..0, 0..0, 0..0] };

    /// Where those of `slots` end who share the first one's strip, and the runs that hold their neighbours.
    #[inline(always)]
    pub fn near<S: Words>(
        &mut self,
        isa: S::Isa,
        &Search { strips, radius, .. }: &Search,
        slots: Range<usize>,
        shift: f32,
    ) -> (usize, [Range<usize>; 3]) {
        let [xs, ys] = strips.coordinates();
        let (strip, left) = (strips.strip_of(ys[slots.start]), xs[slots.start] + shift - radius);
        if strip != self.strip {
            *self = Self { strip, runs: strips.around(strip) };
            for run in &mut self.runs {
                run.start += xs[run.clone()].partition_point(|&x| x < left);
            }
        }
        let (end, mut near) = (slots.end.min(self.runs[1].end), Self::NONE.runs);
        let right = xs[end - 1] + shift + radius;
        for (run, near) in self.runs.iter_mut().zip(&mut near) {
            run.start = first_from::<S>(isa, xs, run.clone(), left);
            *near = run.start..first_from::<S>(isa, xs, run.clone(), right);
        }
        (end, near)
    }
}

impl Search<'_> {
    /// Lists the neighbours of `people`. With a period, each block's list is followed by its two images'.
    pub fn run<I: Isa>(&self, isa: I, people: Range<usize>, lists: &mut VerletLists) {
        SCRATCH.with_borrow_mut(|scratch| {
            isa.run(
                NeighbourSearch,
                #[inline(always)]
                || {
                    self.fill::<I::F32>(isa, people, scratch);
                    lists.assign(&scratch.slots, &scratch.starts);
                },
            );
        });
    }

    #[inline(always)]
    fn fill<S: Words>(&self, isa: S::Isa, people: Range<usize>, scratch: &mut Scratch) {
        scratch.slots.clear();
        scratch.starts.clear();
        scratch.starts.push(0);
        let mut candidates = [Candidates::NONE; 3];
        let mut near_joint = self.joints.map_or(0, |joints| joints.first_from(people.start));
        for first in people.clone().step_by(S::WIDTH) {
            for (candidates, shift) in candidates.iter_mut().zip(Period::images(self.period)) {
                let mut stack = BitStack::<S>::new(isa, &mut scratch.stack);
                let mut lanes = first..people.end.min(first + S::WIDTH);
                while !lanes.is_empty() {
                    lanes.start = self.scan(
                        candidates,
                        first,
                        lanes.clone(),
                        shift as f32,
                        &mut stack,
                        &mut scratch.close,
                    );
                }
                for (word, last) in scratch.close.drain(..) {
                    stack.push(S::load(isa, &word), last);
                }
                stack.drain(
                    S::word(isa, first as u32).plus_coordinate(S::load(isa, &LANE_NUMBERS)),
                    &mut scratch.slots,
                );
                if let Some(joints) = &self.joints {
                    let start = scratch.starts[scratch.starts.len() - 1] as usize;
                    joints.extend::<S>(
                        isa,
                        first..people.end.min(first + S::WIDTH),
                        &mut near_joint,
                        &mut scratch.slots,
                        start,
                    );
                }
                scratch.starts.push(scratch.slots.len() as u32);
            }
        }
    }

    /// Finds the neighbours of those of `slots` that share the first one's strip, and returns where they end.
    #[inline(always)]
    fn scan<S: Words>(
        &self,
        candidates: &mut Candidates,
        block: usize,
        slots: Range<usize>,
        shift: f32,
        stack: &mut BitStack<S>,
        close: &mut Vec<([f32; MAX_WIDTH], u32)>,
    ) -> usize {
        let (isa, [xs, ys]) = (stack.isa(), self.strips.coordinates());
        let (end, runs) = candidates.near::<S>(isa, self, slots.clone(), shift);

        // The other lanes are put out of everyone's range.
        let lane = S::load(isa, &LANE_NUMBERS);
        let is_below = |slot: usize| S::word(isa, (slot - block) as u32);
        let ours = lane.minus(is_below(end)).is_negative() & !lane.minus(is_below(slots.start)).is_negative();
        let me = Vector::new(S::load(isa, &xs[block..]) + S::splat(isa, shift), S::load(isa, &ys[block..]));
        let me = Vector::select(ours, me, Vector::new(S::splat(isa, 0.0), S::splat(isa, 1e18)));
        let (limit, gap) = (
            S::splat(isa, -self.radius * self.radius),
            S::splat(isa, self.radius.powi(2) - self.close.powi(2)),
        );

        for run in runs {
            for from in run.clone().step_by(32) {
                let to = run.end.min(from + 32);
                let (mut near, mut nearest) = (S::word(isa, 0), S::word(isa, 0));
                for (&x, &y) in xs[from..to].iter().zip(&ys[from..to]) {
                    let offset = Vector::new(S::splat(isa, x), S::splat(isa, y)) - me;
                    let excess = offset.x.mul_add(offset.x, offset.y.mul_add(offset.y, limit));
                    near = near.push_sign(excess);
                    if self.close > 0.0 {
                        nearest = nearest.push_sign(excess + gap);
                    }
                }
                let own = (block + 32 + MAX_WIDTH).saturating_sub(to).min(32 + MAX_WIDTH);
                let own = S::load(isa, &OWN_BITS[own..]);
                (near, nearest) = (near.without(own), nearest.without(own));
                stack.push(near.without(nearest), to as u32 - 1);
                if (!nearest.is_zero()).any() {
                    close.push((nearest.to_array(), to as u32 - 1));
                }
            }
        }
        end
    }
}

/// The first slot of `run` whose `x` is at least `bound`, or its end.
#[inline(always)]
fn first_from<S: Words>(isa: S::Isa, xs: &[f32], run: Range<usize>, bound: f32) -> usize {
    let mut at = run.start;
    loop {
        let below = S::load(isa, &xs[at..]).lt(S::splat(isa, bound)).bits().trailing_ones() as usize;
        at += below;
        if below < S::WIDTH || at >= run.end {
            return at.min(run.end);
        }
    }
}
