//! Hands people to the pilot, and takes out those who leave.

use std::sync::Mutex;

use jostle_model::{Due, Pilot, Sample};
use jostle_simd::{Real, Record};

use crate::columns::{LEASH, MASS, SPEED, pack, sample, tag, unpack};

/// One chunk's share of the columns.
pub struct Steering<'a, T> {
    pub bodies: &'a mut [Record<T>],
    pub aims: &'a mut [Record<T>],
    pub traits: &'a mut [Record<T>],
    pub tags: &'a mut [Record<T>],
    pub motions: &'a [Record<T>],
    pub anchors: &'a [Record<T>],
    pub forces: &'a [T],
    pub has_bodies: bool,
}

impl<T: Real> Steering<'_, T> {
    /// `strayed` has a mask for each block of `width`, and is cleared.
    pub fn run(
        &mut self,
        due: Due,
        strayed: &mut [u16],
        width: usize,
        pilot: &dyn Pilot,
        left: &Mutex<&mut Vec<Sample>>,
    ) {
        for (first, mask) in (0..self.bodies.len()).step_by(width).zip(strayed) {
            let mut lanes = if due == Due::Everyone { (1 << width) - 1 } else { u32::from(*mask) };
            *mask = 0;
            while lanes != 0 {
                let slot = first + lanes.trailing_zeros() as usize;
                lanes &= lanes - 1;
                if self.traits[slot][MASS] > T::default() {
                    self.steer(slot, pilot, left);
                }
            }
        }
    }

    fn steer(&mut self, slot: usize, pilot: &dyn Pilot, left: &Mutex<&mut Vec<Sample>>) {
        let body = self.has_bodies.then(|| &self.bodies[slot]);
        let mut person =
            sample(&self.anchors[slot], &self.motions[slot], &self.tags[slot], self.forces[slot], body);
        if let Some(aim) = pilot.steer(&mut person) {
            self.traits[slot][SPEED] = aim.speed.map_or(self.traits[slot][SPEED], T::of);
            self.aims[slot] = pack(aim.offset, unpack(&self.motions[slot]).1);
            self.traits[slot][LEASH] = T::of(aim.leash * aim.leash);
            self.tags[slot] = tag(person.index, person.progress);
        } else {
            // They stay in their neighbours' lists until the next sort, but out of range.
            self.traits[slot][MASS] = T::default();
            self.bodies[slot][1] = self.bodies[slot][1].far_away();
            left.lock().unwrap_or_else(std::sync::PoisonError::into_inner).push(person);
        }
    }
}
