//! Spreads a sub-step over the chunks, and keeps it or throws it away.

use std::sync::PoisonError;

use jostle_model::{Attempt, SubStep};
use jostle_simd::Lanes;
use rayon::prelude::*;

use super::TunedCrowd;
use crate::columns::{Columns, Frozen};
use crate::displacements::DisplacementBounds;
use crate::margins::Margins;
use crate::step::{Next, Step};
use crate::workers::CHUNK;

impl<L: Lanes> TunedCrowd<L> {
    pub(super) fn attempt(&mut self, step: SubStep) -> Attempt {
        let workers = self.workers();
        if self.stale {
            self.margins = Margins::new(self.physics.cutoff.people, step.dt, self.needs.prunes);
            self.rebuild(&workers);
        }
        let (isa, wall_reach, lists) = (self.isa, self.wall_reach(), &self.lists[..]);
        let (is_frugal, spare_walls, wall_table) = (self.is_frugal, &self.spare_walls, &self.wall_table);
        let extent = self.all_pairs().then(|| self.columns.extent());
        let Columns {
            len,
            bodies,
            motions,
            aims,
            traits,
            paces,
            anchors,
            squared_forces,
            peak_compressions,
            next_bodies,
            next_motions,
            coarse,
            next_coarse,
            ..
        } = &mut self.columns;
        let frozen = Frozen { len: *len, bodies, motions, anchors };
        let (kernel, physics, encoding) = (&*self.kernel, &self.physics, self.encoding);
        let places = self.needs.point_encoding.filter(|_| physics.period.is_none());
        let points =
            places.zip(extent).and_then(|(places, extent)| self.points.fill(places, &frozen, extent));
        let extent = extent.unwrap_or_default();
        let whole = Step {
            isa,
            physics,
            encoding,
            wall_reach,
            substep: step,
            frozen,
            coarse: coarse.padded(),
            lists,
            extent,
            points,
            aims,
            traits,
            paces,
        };
        let written = (
            self.chunks.par_iter_mut(),
            next_bodies.par_chunks_mut(CHUNK),
            next_motions.par_chunks_mut(CHUNK),
            next_coarse.by_slot().par_chunks_mut(CHUNK),
            squared_forces.par_chunks_mut(CHUNK),
            peak_compressions.par_chunks_mut(CHUNK),
        );
        workers.each(
            written.into_par_iter().enumerate(),
            |(number, (chunk, bodies, motions, coarse, squared_forces, peak_compressions))| {
                let next = Next { bodies, motions, coarse, squared_forces, peak_compressions };
                let (first, lists) = (number * CHUNK, &lists[number]);
                if !is_frugal {
                    return kernel.advance(&whole, chunk, first, &lists.walls, next);
                }
                let spares = || spare_walls.lock().unwrap_or_else(PoisonError::into_inner);
                let (mut walls, scratch) = spares().pop().unwrap_or_default();
                chunk.walls = scratch;
                walls.unpack(isa, &lists.nearby_walls, wall_table, &whole.frozen.anchors[first..]);
                kernel.advance(&whole, chunk, first, &walls, next);
                spares().push((walls, std::mem::take(&mut chunk.walls)));
            },
        );

        let worst = self.chunks.iter().map(|chunk| chunk.attempt).fold(Attempt::default(), Attempt::merge);
        if worst.taken(&step) {
            std::mem::swap(bodies, next_bodies);
            std::mem::swap(motions, next_motions);
            std::mem::swap(coarse, next_coarse);
            let each = self.chunks.iter().map(|chunk| chunk.displacements);
            self.displacements = each.fold(DisplacementBounds::NONE, DisplacementBounds::merge);
            self.stale = self.margins.are_used_up(&self.displacements);
        }
        worst
    }
}
