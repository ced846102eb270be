//! Writes a result folder while a simulation runs.

use std::time::Instant;

use jostle_engine::Simulation;
use jostle_picture::Scene;

use crate::error::{OutputError, Result};
use crate::events::Events;
use crate::folder::Folder;
use crate::frames::Frames;
use crate::report::Report;
use crate::written::{Opening, Written};
use crate::{Format, RecordingOptions, SavedProgress, Summary, Tally, occupants, scene, trajectories};

pub struct Recorder {
    folder: Folder,
    events: Events,
    frames: Frames,
    frame_rate: f64,
    /// As it was written, if it was.
    scene: Option<Scene>,
}

impl Recorder {
    /// With `progress`, the files go on from there, and `simulation` is the run as it was at its start.
    pub fn open(
        folder: Folder,
        simulation: &mut Simulation,
        recording: &RecordingOptions,
        progress: Option<&SavedProgress>,
    ) -> Result<Self> {
        let opening = Opening { folder: &folder, written: progress.map(|progress| &progress.written) };
        let dt = simulation.setup().settings.dt;
        let steps_per_frame = ((recording.fps * dt).recip().round() as u64).max(1);
        let exact_rate = (steps_per_frame as f64 * dt).recip();
        // Rounded so that it prints as a user would write it.
        let frame_rate = if exact_rate > 1e-3 { (exact_rate * 1e9).round() / 1e9 } else { exact_rate };
        let scene = (!recording.formats.is_empty()).then(|| Scene { frame_rate, ..scene::whole(simulation) });
        scene.iter().try_for_each(|scene| scene::write(&folder, scene))?;
        let writer = trajectories::writer(&recording.formats, opening, simulation, frame_rate)?;
        let mut frames = Frames::new(opening, steps_per_frame, writer)?;
        frames.report = recording.report.then(|| Report::new(simulation));
        if let Some(SavedProgress { tally, written, .. }) = progress {
            frames.step_seconds = tally.timing.step_seconds;
            frames
                .report
                .iter_mut()
                .zip(&written.report)
                .for_each(|(report, gathered)| report.restore(gathered));
        }
        Ok(Self { events: Events::open(opening, simulation.setup())?, frames, folder, frame_rate, scene })
    }

    pub fn folder(&self) -> &Folder {
        &self.folder
    }

    /// The bytes that `formats` may come to, if the run ends at `last_step` or before.
    pub fn forecast(&self, simulation: &Simulation, formats: &[Format], last_step: u64) -> f64 {
        let (setup, last_step) = (simulation.setup(), last_step.min(simulation.last_step()));
        let end = last_step.saturating_sub(simulation.steps()) as f64 * setup.settings.dt;
        self.scene.as_ref().map_or(0.0, |scene| trajectories::forecast(setup, scene, formats, end))
    }

    /// What a checkpoint needs of this moment, which must have been recorded and tallied.
    pub fn save(&mut self, simulation: &mut Simulation, tally: &Tally) -> Result<SavedProgress> {
        let mut written = Written::default();
        self.frames.save(&mut written)?;
        self.events.save(&mut written)?;
        Ok(SavedProgress { time: simulation.time(), run: simulation.save(), tally: tally.clone(), written })
    }

    /// Writes the simulation's log, and a frame if one is due. `step_seconds` is the time spent stepping so far.
    pub fn record(&mut self, simulation: &mut Simulation, step_seconds: f64) -> Result<()> {
        self.record_events(simulation)?;
        self.frames.report.iter_mut().for_each(|report| report.count_if_due(simulation));
        if simulation.steps().is_multiple_of(self.frames.steps_per_frame) {
            self.frames.record(simulation, step_seconds)?;
        }
        Ok(())
    }

    /// How many steps from now the next frame is due, or the report's next count.
    pub fn steps_to_frame(&self, simulation: &Simulation) -> u64 {
        let steps = self.frames.steps_per_frame - simulation.steps() % self.frames.steps_per_frame;
        self.frames.report.as_ref().map_or(steps, |report| report.steps_to_count(simulation).min(steps))
    }

    pub fn record_events(&mut self, simulation: &Simulation) -> Result<()> {
        if let Some(report) = &mut self.frames.report {
            report.add_events(&simulation.log);
        }
        self.events.record(&simulation.log, simulation.setup())
    }

    /// Completes every table, even if one fails.
    pub fn finish(&mut self, simulation: &mut Simulation) -> Result<()> {
        if let Some(report) = &mut self.frames.report {
            report.add_end(simulation);
        }
        let frames = self.frames.finish();
        let end =
            self.events.record_end(&self.folder, simulation).and(occupants::write(&self.folder, simulation));
        let setup = simulation.setup();
        let scene =
            self.scene.as_mut().filter(|_| setup.enrolled() > setup.roster.len()).map_or(Ok(()), |scene| {
                scene::catch_up(scene, setup);
                scene::write(&self.folder, scene)
            });
        frames.and(end).and(self.events.finish()).and(scene)
    }

    /// Writes the report, and then `summary` with the frame rate added.
    pub fn write_summary(self, summary: &mut Summary) -> Result<()> {
        summary.frame_rate = Some(self.frame_rate);
        let started = Instant::now();
        let report = self.frames.report.map_or(Ok(()), |report| report.write(&self.folder, summary));
        summary.timing.output_seconds += started.elapsed().as_secs_f64();
        let text = summary.to_json().map_err(|cause| OutputError::at(self.folder.path())(cause.into()))?;
        self.folder.write("summary.json", (text + "\n").as_bytes()).and(report)
    }
}
