//! People's state between the columns and plain values.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use jostle_model::{PersonState, Sample, Vec2};
use jostle_simd::{Real, Record};
use rayon::prelude::*;

use crate::columns::{CHUNK, Columns, REPLAN_SQUARED, anchor_at, anchor_position, index, pack, unpack};
use crate::presence::Presence;
use crate::workers::Workers;

/// Where someone is and heads, whatever their anchor.
struct Pose {
    position: Vec2,
    velocity: Vec2,
    aim: Vec2,
    displacement: Vec2,
}

impl Pose {
    #[inline(always)]
    fn read<T: Real>(anchor: &Record<T>, motion: &Record<T>, aim: &Record<T>) -> Self {
        let ((velocity, moved), (aim, steered_at)) = (unpack(motion), unpack(aim));
        Self { position: anchor_position(anchor) + moved, velocity, aim, displacement: moved - steered_at }
    }

    /// The anchor, the motion and the aim.
    #[inline(always)]
    fn records<T: Real>(&self) -> [Record<T>; 3] {
        [anchor_at(self.position), pack(self.velocity, Vec2::ZERO), pack(self.aim, -self.displacement)]
    }
}

impl<T: Real> Columns<T> {
    pub fn state(&self, slot: usize) -> PersonState {
        let (Sample { index, desired_speed, route, .. }, traits) = (self.sample(slot), self.traits[slot]);
        let Pose { position, velocity, aim, displacement } =
            Pose::read(&self.anchors[slot], &self.motions[slot], &self.aims[slot]);
        // The root of a rounded square is exact.
        let (held, replan_distance) =
            (Presence::of(&traits) == Presence::Held, traits[REPLAN_SQUARED].wide().sqrt());
        let peak_compression = self.peak_compressions[slot].wide();
        PersonState {
            index,
            position,
            velocity,
            desired_speed,
            held,
            aim,
            replan_distance,
            pace: self.paces[slot].wide(),
            displacement,
            peak_compression,
            route,
        }
    }

    pub fn set_last(
        &mut self,
        &PersonState {
            position, velocity, aim, replan_distance, pace, displacement, peak_compression, ..
        }: &PersonState,
    ) {
        let (slot, pose) = (self.len - 1, Pose { position, velocity, aim, displacement });
        [self.anchors[slot], self.motions[slot], self.aims[slot]] = pose.records();
        (self.traits[slot][REPLAN_SQUARED], self.peak_compressions[slot]) =
            (T::of(replan_distance * replan_distance), T::of(peak_compression));
        self.paces[slot] = T::of(pace);
    }

    /// The lists must be rebuilt before the next step.
    pub fn place(&mut self, slot: usize, position: Vec2) {
        let pose =
            Pose { position, ..Pose::read(&self.anchors[slot], &self.motions[slot], &self.aims[slot]) };
        [self.anchors[slot], self.motions[slot], self.aims[slot]] = pose.records();
    }

    pub fn canonicalize(&mut self, workers: &Workers) {
        let Self { anchors, motions, aims, .. } = self;
        let chunks =
            (anchors.par_chunks_mut(CHUNK), motions.par_chunks_mut(CHUNK), aims.par_chunks_mut(CHUNK));
        workers.each(chunks.into_par_iter(), |(anchors, motions, aims)| {
            for ((anchor, motion), aim) in anchors.iter_mut().zip(motions).zip(aims) {
                [*anchor, *motion, *aim] = Pose::read(anchor, motion, aim).records();
            }
        });
    }

    /// Going by slot reads each column in order, which is faster than writing the table in order.
    pub fn positions(&self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]], workers: &Workers) {
        assert!(table.is_empty() || table.as_ptr().cast::<AtomicU64>().is_aligned());
        // SAFETY: the two types have one size, the table is aligned for both, any bits are valid in both,
        // and the table is ours alone for as long as this view lives.
        let table = unsafe { &*(std::ptr::from_mut(table) as *const [[AtomicU64; 2]]) };
        let chunks = (
            self.anchors.par_chunks(CHUNK),
            self.motions.par_chunks(CHUNK),
            self.tags[..self.len].par_chunks(CHUNK),
        );
        workers.each(chunks.into_par_iter(), |(anchors, motions, tags)| {
            for ((anchor, motion), tag) in anchors.iter().zip(motions).zip(tags) {
                if let Some([x, y]) = table.get(rows[index(tag) as usize] as usize) {
                    let position = anchor_position(anchor) + unpack(motion).1 + origin;
                    x.store(position.x.to_bits(), Relaxed);
                    y.store(position.y.to_bits(), Relaxed);
                }
            }
        });
    }
}
