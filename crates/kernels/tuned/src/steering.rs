//! Hands people to the router, and takes out those who leave.

use std::sync::Mutex;

use jostle_model::{Departure, Guidance, Router, Sample};
use jostle_simd::{Real, Record};

use crate::presence::Presence;
use crate::records::{REPLAN_SQUARED, SPEED, pack, sample, tag, unpack, vacate};
use crate::row::with_forces;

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

#[inline]
fn set_bits(words: &[u64]) -> impl Iterator<Item = usize> {
    let (mut next, mut bits) = (0, 0u64);
    std::iter::from_fn(move || {
        while bits == 0 {
            (bits, next) = (*words.get(next)?, next + 1);
        }
        let bit = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(64 * (next - 1) + bit)
    })
}

impl<T: Real> Steering<'_, T> {
    /// Steers those whose bit in `due` is set.
    pub fn run(&mut self, due: &[u64], router: &dyn Router, left: &Mutex<&mut Vec<Departure>>) {
        router.prefetch(&mut set_bits(due).filter(|&slot| self.walks(slot)).map(|slot| self.sample(slot)));
        for slot in set_bits(due) {
            if self.walks(slot) {
                self.steer(slot, router, left);
            }
        }
    }

    #[inline]
    fn walks(&self, slot: usize) -> bool {
        self.traits.get(slot).is_some_and(|traits| Presence::of(traits) == Presence::Walking)
    }

    #[inline]
    fn sample(&self, slot: usize) -> Sample {
        sample(&self.anchors[slot], &self.motions[slot], &self.traits[slot], &self.tags[slot])
    }

    fn steer(&mut self, slot: usize, router: &dyn Router, left: &Mutex<&mut Vec<Departure>>) {
        let mut person = self.sample(slot);
        match router.steer(&mut person) {
            Guidance::Head(aim) => {
                self.traits[slot][SPEED] = aim.speed.map_or(self.traits[slot][SPEED], T::of);
                self.aims[slot] = pack(aim.offset, unpack(&self.motions[slot]).1);
                self.traits[slot][REPLAN_SQUARED] = T::of(aim.replan_distance * aim.replan_distance);
                self.tags[slot] = tag(person.index, person.route);
                self.paces[slot] = T::of(aim.pace);
            }
            Guidance::Leave { target } => {
                let person = with_forces(
                    person,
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
