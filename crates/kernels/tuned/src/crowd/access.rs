//! Saving, restoring and editing the tuned crowd.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use jostle_model::{Access, Aim, Cutoff, Dynamics, Edit, Person, PersonState, Sample, Vec2};
use jostle_simd::{Isa, Lanes, Real, Record};
use rayon::prelude::*;

use super::{NO_SLOT, TunedCrowd};
use crate::columns::{
    CHUNK, Columns, MASS, REPLAN_DISTANCE, SPEED, anchor_at, anchor_position, is_empty, pack, unpack,
};

use crate::laws::Law;
use crate::steering::reshape;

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

impl<L: Lanes, W: Law<L>> TunedCrowd<L, W> {
    fn slot_of(&mut self, index: u32) -> Option<usize> {
        self.find_slots();
        let slot = *self.slots.get(index as usize).filter(|&&slot| slot != NO_SLOT)? as usize;
        (!is_empty(&self.columns.traits[slot])).then_some(slot)
    }

    /// Derives from the poses all that depends on them, and has the lists rebuilt.
    fn start_afresh(&mut self) {
        let (isa, law, workers) = (self.isa, &self.law, self.workers());
        let Columns { len, bodies, motions, aims, .. } = &mut self.columns;
        if W::HAS_BODIES {
            self.largest_radius = bodies[..*len].iter().map(|body| body[2].wide()).fold(0.0, f64::max);
        }
        if W::SHAPE_TURNS {
            let chunks = (bodies.par_chunks_mut(CHUNK), motions.par_chunks(CHUNK), aims.par_chunks(CHUNK));
            workers.each(chunks.into_par_iter(), |(bodies, motions, aims)| {
                isa.vectorize(
                    #[inline(always)]
                    || reshape(isa, law, [motions, aims], bodies, |_| true),
                );
            });
        }
        self.chunks.iter_mut().for_each(|chunk| chunk.due.fill(0));
        self.slots.clear();
        self.stale = true;
    }
}

impl<L: Lanes, W: Law<L>> Access for TunedCrowd<L, W> {
    fn save(&mut self, visitor: &mut dyn FnMut(PersonState)) {
        for index in 0..self.total as u32 {
            if let Some(slot) = self.slot_of(index) {
                visitor(self.columns.state(slot));
            }
        }
    }

    fn restore(&mut self, people: &mut dyn Iterator<Item = (Person, PersonState)>) {
        for (person, state) in people {
            let PersonState { index, desired_speed: speed, held, route, .. } = state;
            self.insert(index, &Person { speed, held, route, ..person });
            self.columns.set_last(&state);
        }
        self.start_afresh();
    }

    fn canonicalize(&mut self) {
        self.columns.drop_empty_slots();
        let workers = self.workers();
        self.columns.canonicalize(&workers);
        self.start_afresh();
    }

    fn find(&mut self, index: u32) -> Option<Sample> {
        self.slot_of(index).map(|slot| self.columns.sample(slot))
    }

    fn edit(&mut self, index: u32, edit: Edit) {
        let Some(slot) = self.slot_of(index) else { return };
        let Columns { bodies, motions, aims, traits, .. } = &mut self.columns;
        match edit {
            Edit::Remove => {
                (traits[slot][MASS], bodies[slot][1]) = (L::Real::default(), bodies[slot][1].far_away());
                self.stale |= self.all_pairs();
            }
            Edit::Speed(speed) => traits[slot][SPEED] = L::Real::of(speed),
            Edit::Drive(velocity) => {
                let moved = unpack(&motions[slot]).1;
                traits[slot][MASS] = L::Real::of(-traits[slot][MASS].wide().abs());
                motions[slot] = pack(velocity, moved);
                aims[slot] = pack(Aim::along(velocity.normalize_or_zero(), 0.0).offset, moved);
            }
        }
        self.mark_due(slot);
    }

    fn set_cutoff(&mut self, cutoff: Cutoff) {
        self.stale |= std::mem::replace(&mut self.physics.cutoff, cutoff) != cutoff;
    }

    fn positions(&self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]]) {
        self.columns.positions(origin, rows, table, &self.workers());
    }
}

impl<T: Real> Columns<T> {
    fn state(&self, slot: usize) -> PersonState {
        let (Sample { index, desired_speed, route, .. }, traits) = (self.sample(slot), self.traits[slot]);
        let Pose { position, velocity, aim, displacement } =
            Pose::read(&self.anchors[slot], &self.motions[slot], &self.aims[slot]);
        // The root of a rounded square is exact.
        let (held, replan_distance) = (traits[MASS] < T::default(), traits[REPLAN_DISTANCE].wide().sqrt());
        let peak_compression = self.peak_compressions[slot].wide();
        PersonState {
            index,
            position,
            velocity,
            desired_speed,
            held,
            aim,
            replan_distance,
            displacement,
            peak_compression,
            route,
        }
    }

    fn set_last(
        &mut self,
        &PersonState { position, velocity, aim, replan_distance, displacement, peak_compression, .. }: &PersonState,
    ) {
        let (slot, pose) = (self.len - 1, Pose { position, velocity, aim, displacement });
        [self.anchors[slot], self.motions[slot], self.aims[slot]] = pose.records();
        (self.traits[slot][REPLAN_DISTANCE], self.peak_compressions[slot]) =
            (T::of(replan_distance * replan_distance), T::of(peak_compression));
    }

    fn canonicalize(&mut self, workers: &crate::Workers) {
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
    fn positions(&self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]], workers: &crate::Workers) {
        assert!(table.is_empty() || table.as_ptr().cast::<AtomicU64>().is_aligned());
        // SAFETY: the two types have one size, the table is aligned for both, any bits are valid in both, and the table is
        // ours alone for as long as this view lives.
        let table = unsafe { &*(std::ptr::from_mut(table) as *const [[AtomicU64; 2]]) };
        let chunks = (
            self.anchors.par_chunks(CHUNK),
            self.motions.par_chunks(CHUNK),
            self.tags[..self.len].par_chunks(CHUNK),
        );
        workers.each(chunks.into_par_iter(), |(anchors, motions, tags)| {
            for ((anchor, motion), tag) in anchors.iter().zip(motions).zip(tags) {
                if let Some([x, y]) = table.get(rows[tag[0].word() as usize] as usize) {
                    let position = anchor_position(anchor) + unpack(motion).1 + origin;
                    x.store(position.x.to_bits(), Relaxed);
                    y.store(position.y.to_bits(), Relaxed);
                }
            }
        });
    }
}
