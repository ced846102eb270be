//! Adaptive sub-stepping: a step is cut into as many pieces as stability takes.

use jostle_model::{Dynamics, SubStep};

use crate::saved::{SavedRun, Stability};

/// A step is never cut finer than this. If that is not enough, the speed cap and the wall guard take over.
const MOST_PIECES: f64 = 4096.0;

pub struct SubSteps {
    dt: f64,
    longest: f64,
    /// The length that the last sub-step's load suggests.
    suggested: f64,
    counter: u64,
    pub stability: Stability,
}

impl SubSteps {
    pub fn new(dt: f64, longest: f64) -> Self {
        Self { dt, longest, suggested: dt, counter: 0, stability: Stability::default() }
    }

    /// The shortest and the longest sub-step.
    pub fn range(&self) -> (f64, f64) {
        (self.dt / MOST_PIECES, self.longest)
    }

    pub fn save(&self, saved: &mut SavedRun) {
        (saved.substeps, saved.suggested_substep, saved.stability) =
            (self.counter, self.suggested, self.stability);
    }

    pub fn restore(&mut self, saved: &SavedRun) {
        (self.counter, self.suggested, self.stability) =
            (saved.substeps, saved.suggested_substep, saved.stability);
    }

    /// Takes one whole step, and calls `between` after each sub-step but the last.
    pub fn advance(&mut self, crowd: &mut dyn Dynamics, mut between: impl FnMut(&mut dyn Dynamics)) {
        let (shortest, mut left, mut taken, mut implicit) = (self.dt / MOST_PIECES, self.dt, 0, false);
        loop {
            let pieces = (left / self.suggested.max(shortest).min(self.longest) - 1e-9).ceil().max(1.0);
            let step =
                SubStep { dt: left / pieces, counter: self.counter, insist: self.suggested <= shortest };
            let attempt = crowd.advance(step);
            let stable = step.dt / attempt.load.sqrt();
            if !attempt.taken(&step) {
                self.suggested = 0.9 * stable;
                continue;
            }
            (self.suggested, self.counter) = (stable, self.counter + 1);
            (left, taken, implicit) = (left - step.dt, taken + 1, implicit || attempt.implicit);
            if pieces == 1.0 {
                break;
            }
            between(crowd);
        }
        self.stability.divided_steps += u64::from(taken > 1);
        self.stability.most_substeps = self.stability.most_substeps.max(taken);
        self.stability.implicit_steps += u64::from(implicit);
    }
}
