//! Writes a result folder while a simulation runs.

use jostle_engine::Simulation;

use crate::events::Events;
use crate::folder::{Folder, OutputError, Result};
use crate::frames::Frames;
use crate::{Format, Summary};

/// What is to be written.
#[derive(Clone, Debug)]
pub struct Recording {
    pub formats: Vec<Format>,
    /// The nearest rate that divides the steps evenly is used.
    pub fps: f64,
    pub report: bool,
}

pub struct Recorder {
    folder: Folder,
    events: Events,
    frames: Frames,
}

impl Recorder {
    pub fn create(folder: Folder, simulation: &Simulation, recording: &Recording) -> Result<Self> {
        let setup = simulation.setup();
        let formats: std::collections::BTreeSet<Format> = recording.formats.iter().copied().collect();
        let writers = formats.into_iter().map(|format| format.create(&folder)).collect::<Result<_>>()?;
        let steps_per_frame = ((recording.fps * setup.settings.dt).recip().round() as u64).max(1);
        Ok(Self {
            events: Events::create(&folder, setup)?,
            frames: Frames::new(&folder, steps_per_frame, writers)?,
            folder,
        })
    }

    /// Writes the simulation's log, and a frame if one is due. `step_seconds` is the time spent stepping so far.
    pub fn record(&mut self, simulation: &mut Simulation, step_seconds: f64) -> Result<()> {
        self.record_events(simulation)?;
        if simulation.steps().is_multiple_of(self.frames.steps_per_frame) {
            self.frames.record(simulation, step_seconds)?;
        }
        Ok(())
    }

    pub fn record_events(&mut self, simulation: &Simulation) -> Result<()> {
        self.events.record(&simulation.log, simulation.setup())
    }

    /// Completes every table, even if one fails.
    pub fn finish(&mut self, simulation: &mut Simulation) -> Result<()> {
        let frames = self.frames.finish();
        let end = self.events.record_end(&self.folder, simulation);
        frames.and(end).and(self.events.finish())
    }

    /// Adds the frame rate to `summary`, and writes it.
    pub fn write_summary(self, summary: &mut Summary) -> Result<()> {
        summary.frame_rate = Some((1e9 / (self.frames.steps_per_frame as f64 * summary.dt)).round() / 1e9);
        let text = serde_json::to_string_pretty(summary)
            .map_err(|cause| OutputError::at(self.folder.path())(cause.into()))?;
        self.folder.write("summary.json", (text + "\n").as_bytes())
    }
}
