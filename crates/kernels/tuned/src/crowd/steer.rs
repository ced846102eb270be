//! Spreads the steering over the chunks.

use std::sync::Mutex;

use jostle_model::{Departure, Router};
use jostle_simd::Lanes;
use rayon::prelude::*;

use super::TunedCrowd;
use crate::columns::Columns;
use crate::steering::Steering;
use crate::workers::CHUNK;

/// Sharing the work costs more than steering fewer people than this.
const PARALLEL_STEERING: u32 = 16;

impl<L: Lanes> TunedCrowd<L> {
    pub(super) fn steer_those_due(&mut self, router: &dyn Router, left: &mut Vec<Departure>) {
        let busy: u32 = self.chunks.iter().flat_map(|chunk| chunk.due).map(u64::count_ones).sum();
        if busy == 0 {
            return;
        }
        let workers = self.workers().only_if(busy >= PARALLEL_STEERING);
        let (isa, kernel, shape_turns, before) =
            (self.isa, &*self.kernel, self.needs.shape_turns, left.len());
        let Columns {
            bodies,
            aims,
            traits,
            tags,
            paces,
            motions,
            anchors,
            squared_forces,
            peak_compressions,
            ..
        } = &mut self.columns;
        let written = (
            self.chunks.par_iter_mut(),
            bodies.par_chunks_mut(CHUNK),
            aims.par_chunks_mut(CHUNK),
            traits.par_chunks_mut(CHUNK),
            tags.par_chunks_mut(CHUNK),
            paces.par_chunks_mut(CHUNK),
        );
        let leaving = Mutex::new(&mut *left);
        workers.each(
            written.into_par_iter().enumerate(),
            |(number, (chunk, bodies, aims, traits, tags, paces))| {
                let (due, first) = (std::mem::take(&mut chunk.due), number * CHUNK);
                let (motions, anchors) = (&motions[first..], &anchors[first..]);
                let (squared_forces, peak_compressions) =
                    (&squared_forces[first..], &peak_compressions[first..]);
                let mut steering = Steering {
                    bodies,
                    aims,
                    traits,
                    tags,
                    paces,
                    motions,
                    anchors,
                    squared_forces,
                    peak_compressions,
                };
                steering.run(&due, router, &leaving);
                if shape_turns && due != [0; CHUNK / 64] {
                    kernel.reshape(isa, [steering.motions, steering.aims], steering.bodies, due);
                }
            },
        );
        // Without a cutoff nobody is out of range.
        self.stale |= self.all_pairs() && left.len() > before;
    }
}
