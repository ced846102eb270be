//! Hands people to the router, and takes out those who leave.

use std::sync::Mutex;

use arrayvec::ArrayVec;
use jostle_model::{Departure, Guidance, Router, STEERED_AT_ONCE, Sample};
use jostle_simd::{Real, Record};

use crate::presence::Presence;
use crate::records::{REPLAN_SQUARED, SPEED, pack, sample, tag, unpack, vacate};
use crate::row::with_forces;
use crate::step::ChunkMask;

/// One chunk's share of the columns.
pub struct Steering<'a, T> {
    pub bodies: &'a mut [Record<T>],
    pub aims: &'a mut [Record<T>],
    pub traits: &'a mut [Record<T>],
    pub tags: &'a mut [Record<T>],
    pub paces: &'a mut [T],
    pub motions: &'a [Record<T>],
    pub anchors: &'a [Record<T>],
    pub squared_forces: &'a [T],
    pub peak_compressions: &'a [T],
}

impl<T: Real> Steering<'_, T> {
    /// Steers those whose bit in `due` is set.
    pub fn run(&mut self, due: &ChunkMask, router: &dyn Router, left: &Mutex<&mut Vec<Departure>>) {
        let mut due = *due;
        let (mut slots, mut people) =
            (ArrayVec::<usize, STEERED_AT_ONCE>::new(), ArrayVec::<Sample, STEERED_AT_ONCE>::new());
        let mut word = 0;
        while word < due.len() {
            while word < due.len() && !people.is_full() {
                if due[word] == 0 {
                    word += 1;
                    continue;
                }
                let slot = 64 * word + due[word].trailing_zeros() as usize;
                due[word] &= due[word] - 1;
                if self.traits.get(slot).is_some_and(|traits| Presence::of(traits) == Presence::Walking) {
                    slots.push(slot);
                    people.push(sample(
                        &self.anchors[slot],
                        &self.motions[slot],
                        &self.traits[slot],
                        &self.tags[slot],
                    ));
                }
            }
            router.prepare(&mut people);
            for (&slot, person) in slots.iter().zip(&mut people) {
                self.steer(slot, person, router, left);
            }
            slots.clear();
            people.clear();
        }
    }

    #[inline]
    fn steer(
        &mut self,
        slot: usize,
        person: &mut Sample,
        router: &dyn Router,
        left: &Mutex<&mut Vec<Departure>>,
    ) {
        match router.steer(person) {
            Guidance::Head(aim) => {
                self.traits[slot][SPEED] = aim.speed.map_or(self.traits[slot][SPEED], T::of);
                self.aims[slot] = pack(aim.offset, unpack(&self.motions[slot]).1);
                self.traits[slot][REPLAN_SQUARED] = T::of(aim.replan_distance * aim.replan_distance);
                self.tags[slot] = tag(person.index, person.route);
                self.paces[slot] = T::of(aim.pace);
            }
            Guidance::Leave { target } => {
                let person = with_forces(
                    *person,
                    self.squared_forces[slot],
                    self.peak_compressions[slot],
                    &self.bodies[slot],
                );
                vacate(&mut self.traits[slot], &mut self.bodies[slot]);
                left.lock()
                    .unwrap_or_else(std::sync::PoisonError::into_inner)
                    .push(Departure { person, target });
            }
        }
    }
}
