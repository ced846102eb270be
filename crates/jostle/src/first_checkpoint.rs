//! The part of a run's checkpoints that stays the same.

use jostle_engine::Machine;
use jostle_engine::saved::SavedRoster;
use jostle_output::{Checkpoint as Saved, Request};
use jostle_scenario::Bundle;

pub const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// What each checkpoint of a run starts from. The rest is filled in when the recording starts.
pub fn first(bundle: Bundle, scenario: &jostle_scenario::Scenario, machine: &Machine, every: f64) -> Saved {
    let recording = jostle_output::RecordingOptions { formats: Vec::new(), fps: 1.0, report: false };
    Saved {
        release: RELEASE.into(),
        scenario: bundle,
        origin: scenario.setup.origin.into(),
        roster: SavedRoster::of(scenario),
        duration_steps: 0,
        request: request(machine, recording, None, every),
        progress: None,
    }
}

pub fn request(
    machine: &Machine,
    recording: jostle_output::RecordingOptions,
    last_step: Option<u64>,
    checkpoint_every: f64,
) -> Request {
    let (backend, precision) =
        (machine.options.backend.name().into(), machine.options.precision.name().into());
    Request { backend, precision, recording, last_step, checkpoint_every }
}
