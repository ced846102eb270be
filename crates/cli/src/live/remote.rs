//! What passes between the window and the run.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use jostle::{Simulation, Snapshot};

use crate::progress::is_interrupted;

/// A run that is ahead or paused looks for news this often.
const NAP: Duration = Duration::from_millis(4);
/// A run that has fallen further behind than this, in seconds of wall time, does not hurry to catch up.
const MOST_CREDIT: f64 = 0.1;

/// Simulated seconds for each real one. 0 is a pause.
pub type Pace = f64;

struct Playback {
    pace: Pace,
    stopped: bool,
    /// A new one is made only once the window has taken this, so a slow window costs the run nothing.
    snapshot: Option<Snapshot>,
}

pub struct Remote(Mutex<Playback>);

impl Remote {
    pub fn new(pace: Pace) -> Self {
        Self(Mutex::new(Playback { pace, stopped: false, snapshot: None }))
    }

    fn state(&self) -> MutexGuard<'_, Playback> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_pace(&self, pace: Pace) {
        self.state().pace = pace;
    }

    pub fn stop(&self) {
        self.state().stopped = true;
    }

    pub fn take_snapshot(&self) -> Option<Snapshot> {
        self.state().snapshot.take()
    }

    /// When what this returns is dropped, the run goes on at full speed.
    pub fn release_on_drop(&self) -> impl Drop {
        struct Release<'a>(&'a Remote);
        impl Drop for Release<'_> {
            fn drop(&mut self) {
                self.0.set_pace(f64::INFINITY);
            }
        }
        Release(self)
    }

    /// The run's end: it hands over snapshots, and waits until the next step is due.
    pub fn receiver(&self) -> impl FnMut(&mut Simulation) -> ControlFlow<()> + Send {
        // The simulated time that the clock has reached, when that was, and the step that was last shown.
        let (mut allowed, mut looked, mut shown) = (0.0f64, Instant::now(), None);
        move |simulation| loop {
            let mut state = self.state();
            if state.stopped || is_interrupted() {
                return ControlFlow::Break(());
            }
            if state.snapshot.is_none() && shown != Some(simulation.steps()) {
                (state.snapshot, shown) = (Some(simulation.snapshot()), Some(simulation.steps()));
            }
            let (pace, time) = (state.pace, simulation.time());
            drop(state);
            let elapsed = std::mem::replace(&mut looked, Instant::now()).elapsed().as_secs_f64();
            allowed = if pace.is_finite() {
                (allowed + pace * elapsed).min(time + pace * MOST_CREDIT)
            } else {
                time
            };
            if pace > 0.0 && time <= allowed {
                return ControlFlow::Continue(());
            }
            std::thread::sleep(NAP);
        }
    }
}
