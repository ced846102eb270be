//! How fast each would walk on the level, in clear air and alone.

use std::sync::Arc;

use jostle_scenario::{Attribute, Setup, Values};
use jostle_simd::prefetch;

pub struct FreeSpeeds {
    setup: Arc<Setup>,
    /// Whether anything in the scenario changes a desired speed. If not, none is kept.
    matter: bool,
    /// By index. It stays empty for as long as the scenario's own hold.
    changed: Vec<f64>,
}

impl FreeSpeeds {
    pub fn new(setup: Arc<Setup>, matter: bool) -> Self {
        Self { setup, matter, changed: Vec::new() }
    }

    #[inline]
    pub fn of(&self, index: u32) -> f64 {
        let changed = self.changed.get(index as usize).copied();
        changed.unwrap_or_else(|| self.setup.attribute(Attribute::Speed, index))
    }

    /// `None` if they do not matter.
    #[inline]
    pub fn get(&self, index: u32) -> Option<f64> {
        self.matter.then(|| self.of(index))
    }

    pub fn set(&mut self, index: u32, speed: f64) {
        if self.matter {
            let missing = self.changed.len() as u32..self.setup.enrolled() as u32;
            self.changed.extend(missing.map(|index| self.setup.attribute(Attribute::Speed, index)));
            self.changed[index as usize] = speed;
        }
    }

    #[inline]
    pub fn prefetch(&self, index: u32) {
        match &self.setup.attributes[Attribute::Speed] {
            Values::Each(speeds) if self.matter && self.changed.is_empty() => {
                prefetch(speeds, index as usize, 1)
            }
            _ => prefetch(&self.changed, index as usize, 1),
        }
    }
}
