//! The last stage of a step: from the sums of the forces to new velocities and places.

use jostle_model::Attempt;
use jostle_model::limits::{DEGENERATE, STABLE_SHARE};
use jostle_simd::{Lanes, Mask, Vector, Words, prefetch};

use super::{Batch, Chunk, ChunkMask, Next, Step, batch_len, heading};
use crate::diagonals::{Bits, prunes};
use crate::displacements::LaneBounds;
use crate::guard::{guard, is_endangered};
use crate::law::{Integrator, Law};
use crate::workers::CHUNK;

/// Moves a chunk's people, and gathers what the chunk has to report.
pub struct Mover<L: Lanes, W: Law<L>> {
    integrator: W::Integrator,
    per_unit: L,
    displacements: LaneBounds<L>,
    /// The squared inverse of the longest stable step.
    rate: L,
    implicit: bool,
    due: ChunkMask,
}

impl<L: Lanes, W: Law<L>> Mover<L, W> {
    #[inline(always)]
    pub fn new(step: &Step<L>, law: &W) -> Self {
        Self {
            integrator: law.integrator(step.isa, step.substep),
            per_unit: L::of(step.isa, step.unit().recip()),
            displacements: LaneBounds::new(step.isa),
            rate: L::of(step.isa, 0.0),
            implicit: false,
            due: [0; _],
        }
    }

    #[inline(always)]
    pub(super) fn advance<const LISTED: bool>(
        &mut self,
        step: &Step<L>,
        law: &W,
        batch: &Batch<L, W>,
        next: &mut Next<L::Real>,
    ) {
        let (isa, width, start) = (step.isa, L::WIDTH, batch.slot % CHUNK);
        let (zero, slots) = (L::of(isa, 0.0), start..start + batch.blocks.len() * width);
        let written = next.bodies[slots.clone()]
            .chunks_exact_mut(width)
            .zip(next.motions[slots.clone()].chunks_exact_mut(width))
            .zip(next.coarse[slots.clone()].chunks_exact_mut(width))
            .zip(next.squared_forces[slots.clone()].chunks_exact_mut(width))
            .zip(next.peak_compressions[slots].chunks_exact_mut(width));
        for (number, (block, ((((bodies, motions), coarse), squared_forces), peaks))) in
            batch.blocks.iter().zip(written).enumerate()
        {
            let (me, moved, slot) = (&block.me, block.moved, batch.slot + number * width);
            let (response, walking, present) =
                (law.finish(me, block.sum), block.masses.walking(), block.masses.present());
            if const { prunes::<L, W>() } {
                prefetch(coarse, batch_len::<L>(), 1);
                prefetch(squared_forces, batch_len::<L>(), 1);
                prefetch(peaks, batch_len::<L>(), 1);
            } else {
                prefetch(bodies, batch_len::<L>(), width);
                prefetch(motions, batch_len::<L>(), width);
            }
            (response.push * me.mass).square().store(squared_forces);
            let mut velocity =
                self.integrator.velocity(me, &response, block.streams, walking, &mut self.implicit);
            if W::HAS_BODIES {
                // A step that is thrown away has still measured a state that was real.
                L::load(isa, peaks).max(response.compression).store(peaks);
                let stride = (velocity.square() / (me.shape[0] * me.shape[0]))
                    .keep(zero.constant(DEGENERATE).lt(response.stiffness));
                let rate = stride.max(response.stiffness * zero.constant(0.5 / STABLE_SHARE));
                self.rate = self.rate.max(rate.keep(walking));
            }
            let endangered = (present & is_endangered(velocity, me.dt, block.clearance_squared)).bits();
            if endangered != 0 {
                let mut lanes = [velocity.x.to_array(), velocity.y.to_array()];
                guard(step.physics, &step.frozen, step.substep.dt, slot, endangered, &mut lanes);
                velocity = Vector::new(L::load(isa, &lanes[0]), L::load(isa, &lanes[1]));
            }

            let now = velocity.keep(present).mul_add(me.dt, moved);
            let (new_heading, displacement) = heading(block.aim, now);
            let place = if LISTED {
                let (before, after) = (moved * self.per_unit, now * self.per_unit);
                Vector::new(
                    block.place.x.displaced(before.x, after.x),
                    block.place.y.displaced(before.y, after.y),
                )
            } else {
                let [_, _, rest_x, rest_y] = L::load_records(isa, &step.frozen.anchors[slot..]);
                Vector::new(rest_x, rest_y) + now
            };
            let [first, second] = law.shape(me.shape, velocity, new_heading);
            L::store_records([place.x, place.y, first, second], bodies);
            L::store_records([velocity.x, velocity.y, now.x, now.y], motions);
            if const { LISTED && prunes::<L, W>() } {
                Bits::<L>::from_lanes(place.x).high_halves(Words::from_lanes(place.y)).store(coarse);
            }
            let is_due = walking & block.replan_squared.le(displacement.square());
            self.due[slot % CHUNK / 64] |= u64::from(is_due.bits()) << (slot % 64);
            if const { prunes::<L, W>() } {
                self.displacements.add_length(now, present);
            } else {
                self.displacements.add(now, present);
            }
        }
    }

    #[inline(always)]
    pub fn finish(self, step: &Step<L>, chunk: &mut Chunk<L>) {
        chunk.attempt =
            Attempt { load: self.rate.largest() * step.substep.dt.powi(2), implicit: self.implicit };
        (chunk.due, chunk.displacements) = (self.due, self.displacements.finish());
    }
}
