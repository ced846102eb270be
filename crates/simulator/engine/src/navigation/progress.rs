//! Whether anyone is getting anywhere.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use jostle_model::{LegProgress, Sample};

/// Getting this much closer than ever counts as progress, and being this much further off starts afresh.
pub const MIN_PROGRESS: f32 = 0.2;
pub const SETBACK: f32 = 5.0;

/// Someone who has had this many setbacks on one leg only shuttles.
const SHUTTLING: u8 = 8;

#[derive(Default)]
pub struct Progress {
    progressed: AtomicBool,
    /// By index, for the few who have had any.
    setbacks: Mutex<HashMap<u32, u8>>,
}

impl Progress {
    pub fn setbacks(&self) -> MutexGuard<'_, HashMap<u32, u8>> {
        self.setbacks.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether anyone has got further since the last call.
    pub fn take(&mut self) -> bool {
        std::mem::take(self.progressed.get_mut())
    }

    pub fn make(&self) {
        self.progressed.store(true, Relaxed);
    }

    pub fn end_leg(&self, index: u32) {
        self.setbacks().remove(&index);
        self.make();
    }

    pub fn set_back(&self, index: u32) {
        self.setbacks().entry(index).and_modify(|count| *count = count.saturating_add(1)).or_insert(1);
    }

    #[inline(always)]
    pub fn note(&self, person: &mut Sample, remaining: f64) {
        let gain = person.route.progress.least_distance() - remaining as f32;
        let shuttles = || self.setbacks().get(&person.index).is_some_and(|&count| count >= SHUTTLING);
        // Reading first keeps the threads from fighting over the flag.
        if gain > MIN_PROGRESS && !self.progressed.load(Relaxed) && !shuttles() {
            self.progressed.store(true, Relaxed);
        }
        if gain < -SETBACK {
            self.set_back(person.index);
        }
        if !(-SETBACK..=MIN_PROGRESS).contains(&gain) {
            person.route.progress = LegProgress::walking(remaining);
        }
    }
}
