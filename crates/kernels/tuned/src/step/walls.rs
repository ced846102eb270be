//! The stage of a step in which walls push.

use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Mask};

use super::{Batch, Step};
use crate::face_row::{FaceRow, find_occluders};
use crate::law::{Law, Other};
use crate::occlusion::{Occluder, sees_wall};

/// Room for one block's values.
pub struct WallScratch<L: Lanes> {
    points: Vec<Other<L>>,
    pub occluders: Vec<Occluder<L>>,
}

impl<L: Lanes> Default for WallScratch<L> {
    fn default() -> Self {
        Self { points: Vec::new(), occluders: Vec::new() }
    }
}

impl<L: Lanes> Step<'_, L> {
    /// Adds the walls' forces, and notes the distance from the nearest.
    #[inline(always)]
    pub(super) fn meet_walls<W: Law<L>>(
        &self,
        law: &W,
        batch: &mut Batch<L, W>,
        scratch: &mut WallScratch<L>,
    ) {
        let (zero, cutoff_squared) =
            (L::of(self.isa, 0.0), L::of(self.isa, self.physics.cutoff.walls.powi(2)));
        for (number, block) in (batch.number()..).zip(&mut *batch.blocks) {
            if !batch.walls.has_any(number) {
                continue;
            }
            let [faces, _] = batch.walls.rows(number);
            let (rows, moved) = (faces.iter(), block.moved);
            if scratch.points.len() < rows.len() {
                let blank = Other { offset: moved, distance_squared: zero, acts: zero.lt(zero) };
                scratch.points.resize(rows.len(), blank);
            }
            let (mut nearest, mut furthest, mut acting) = (zero.constant(f64::INFINITY), zero, 0u64);
            let points = &mut scratch.points[..rows.len()];
            for (number, (row, point)) in rows.zip(&mut *points).enumerate() {
                let faces = FaceRow::load(row, moved);
                let offset = faces.nearest();
                let distance_squared = offset.square();
                let acts = faces.pushes()
                    & distance_squared.lt(cutoff_squared)
                    & zero.constant(DEGENERATE).lt(distance_squared);
                (nearest, furthest) =
                    (nearest.min(distance_squared), furthest.max(distance_squared.keep(acts)));
                *point = Other { offset, distance_squared, acts };
                acting |= u64::from(acts.any()) << (number % 64);
            }
            block.clearance_squared = block.clearance_squared.min(nearest);
            // Only a nearer face can hide a point, and mostly there is none.
            scratch.occluders.clear();
            if (nearest * zero.constant(1.0 + 1e-5)).lt(furthest).any() {
                find_occluders(faces, moved, &mut scratch.occluders);
            }
            while acting != 0 {
                // A bit stands for every 64th row.
                let mut number = acting.trailing_zeros() as usize;
                while let Some(point) = points.get(number) {
                    let acts = sees_wall(&scratch.occluders, point.offset, point.acts);
                    law.wall(&block.me, &Other { acts, ..*point }, &mut block.sum);
                    number += 64;
                }
                acting &= acting - 1;
            }
        }
    }
}
