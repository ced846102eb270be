//! Hands people to the router, and takes out those who leave.

use std::sync::Mutex;

use jostle_model::{Router, Sample};
use jostle_simd::{Lanes, Real, Record, Vector};

use crate::columns::{MASS, REPLAN_DISTANCE, SPEED, pack, sample, tag, unpack, with_forces};
use crate::kernel::heading;
use crate::laws::Law;

/// One chunk's share of the columns.
pub struct Steering<'a, T> {
    pub bodies: &'a mut [Record<T>],
    pub aims: &'a mut [Record<T>],
    pub traits: &'a mut [Record<T>],
    pub tags: &'a mut [Record<T>],
    pub motions: &'a [Record<T>],
    pub anchors: &'a [Record<T>],
    pub squared_forces: &'a [T],
    pub peak_compressions: &'a [T],
}

impl<T: Real> Steering<'_, T> {
    /// Steers those whose bit in `due` is set.
    pub fn run(&mut self, due: &[u64], router: &dyn Router, left: &Mutex<&mut Vec<Sample>>) {
        for (first, mut bits) in (0..).step_by(64).zip(due.iter().copied()) {
            while bits != 0 {
                let slot = first + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                if self.traits.get(slot).is_some_and(|traits| traits[MASS] > T::default()) {
                    self.steer(slot, router, left);
                }
            }
        }
    }

    fn steer(&mut self, slot: usize, router: &dyn Router, left: &Mutex<&mut Vec<Sample>>) {
        let mut person =
            sample(&self.anchors[slot], &self.motions[slot], &self.traits[slot], &self.tags[slot]);
        if let Some(aim) = router.steer(&mut person) {
            self.traits[slot][SPEED] = aim.speed.map_or(self.traits[slot][SPEED], T::of);
            self.aims[slot] = pack(aim.offset, unpack(&self.motions[slot]).1);
            self.traits[slot][REPLAN_DISTANCE] = T::of(aim.replan_distance * aim.replan_distance);
            self.tags[slot] = tag(person.index, person.route);
        } else {
            let person = with_forces(
                person,
                self.squared_forces[slot],
                self.peak_compressions[slot],
                &self.bodies[slot],
            );
            // They stay in their neighbours' lists until the next sort, but out of range.
            self.traits[slot][MASS] = T::default();
            self.bodies[slot][1] = self.bodies[slot][1].far_away();
            left.lock().unwrap_or_else(std::sync::PoisonError::into_inner).push(person);
        }
    }
}

/// Brings the shapes that neighbours see up to date with the aims, in the blocks whose first slot is `due`.
#[inline(always)]
pub fn reshape<L: Lanes, W: Law<L>>(
    isa: L::Isa,
    law: &W,
    [motions, aims]: [&[Record<L::Real>]; 2],
    bodies: &mut [Record<L::Real>],
    due: impl Fn(usize) -> bool,
) {
    for at in (0..bodies.len()).step_by(L::WIDTH) {
        if due(at) {
            let [x, y, shape @ ..] = L::load_records(isa, &bodies[at..]);
            let [vx, vy, moved_x, moved_y] = L::load_records(isa, &motions[at..]);
            let (heading, _) = heading(L::load_records(isa, &aims[at..]), Vector::new(moved_x, moved_y));
            let [first, second] = law.shape(shape, Vector::new(vx, vy), heading);
            L::store_records([x, y, first, second], &mut bodies[at..]);
        }
    }
}
