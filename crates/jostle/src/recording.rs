//! A run that writes a result folder, one step at a time.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use jostle_output::{OutputError, Recorder};

use crate::{Error, Output, Simulation, Status, Summary};

/// How long a run that is asked to stop may go on to reach a step that it can be resumed from.
const GRACE: Duration = Duration::from_secs(2);

/// Trajectories of more bytes than this are worth a warning.
const LARGE: f64 = 2e9;

impl Simulation {
    /// Runs to the end, and writes a result folder as it goes.
    ///
    /// `watch` is called before each step, or on a GPU at least once a frame. If it breaks, the files are
    /// completed as they stand and the status is [`Status::Interrupted`]. A run with checkpoints first goes
    /// on, for up to 2 s, to take one more.
    pub fn record(
        &mut self,
        output: &Output,
        watch: impl FnMut(&mut Self) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        Recording::start(self, output)?.run(self, watch)
    }
}

/// The open files of a run.
pub struct Recording {
    recorder: Recorder,
    last_step: Option<u64>,
    /// Nothing is written after the first.
    failure: Option<OutputError>,
}

impl Recording {
    /// Records the simulation as it is now.
    pub fn start(simulation: &mut Simulation, output: &Output) -> Result<Self, Error> {
        let started = Instant::now();
        if simulation.checkpoint.is_some() && simulation.steps() > 0 {
            return Err(Error::refusal("a run with checkpoints must be recorded from its first step"));
        }
        let (mut folder, recording) = output.prepare()?;
        if let Some(checkpoint) = &mut simulation.checkpoint {
            // It comes before every other file, so that whatever a kill leaves can be resumed.
            (checkpoint.request.recording, checkpoint.request.last_step) = (recording.clone(), output.steps);
            checkpoint.duration_steps = simulation.engine.last_step();
            folder = folder.locked().map_err(Error::output)?;
            checkpoint.write(&folder).map_err(Error::output)?;
        }
        let recorder =
            Recorder::open(folder, &mut simulation.engine, &recording, None).map_err(Error::output)?;
        simulation.tally.timing.output_seconds += started.elapsed().as_secs_f64();
        let mut recording = Self::with(recorder, output.steps);
        recording.capture(simulation);
        Ok(recording)
    }

    pub(crate) fn with(recorder: Recorder, last_step: Option<u64>) -> Self {
        Self { recorder, last_step, failure: None }
    }

    /// If the trajectories may get large. `remedies` names the front's own ways to shrink them.
    pub fn size_warning(&self, simulation: &Simulation, output: &Output, remedies: &str) -> Option<String> {
        let bytes =
            self.recorder.forecast(&simulation.engine, &output.formats, output.steps.unwrap_or(u64::MAX));
        (bytes > LARGE).then(|| {
            format!("the trajectories may pass 2 GB, and take up to about {:.1} GB; {remedies}", bytes / 1e9)
        })
    }

    /// If so, [`Self::finish`] has the error.
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Whether the run has ended, reached its limit or failed.
    pub fn is_over(&self, simulation: &Simulation) -> bool {
        self.has_failed()
            || simulation.has_ended()
            || self.last_step.is_some_and(|last| simulation.steps() >= last)
    }

    /// Takes a step, and writes what is due.
    pub fn step(&mut self, simulation: &mut Simulation) {
        self.stride(simulation, 1);
    }

    /// On a GPU, as many of `most` steps as come before the next frame.
    fn stride(&mut self, simulation: &mut Simulation, most: u64) {
        simulation.stride(most.min(self.recorder.steps_to_frame(&simulation.engine)));
        self.capture(simulation);
        let every = simulation.checkpoint.as_ref().map(|checkpoint| checkpoint.request.checkpoint_every);
        // The last step needs none, and `final.csv` has more digits than a restored crowd keeps.
        if every.is_some_and(|every| simulation.engine.is_saved_every(every)) && !self.is_over(simulation) {
            self.save(simulation);
        }
    }

    pub(crate) fn capture(&mut self, simulation: &mut Simulation) {
        self.write(simulation, |recorder, simulation| {
            recorder.record(&mut simulation.engine, simulation.tally.timing.step_seconds)
        });
        simulation.digest_log();
    }

    fn save(&mut self, simulation: &mut Simulation) {
        self.write(simulation, |recorder, Simulation { engine, tally, checkpoint, .. }| {
            let Some(checkpoint) = checkpoint else { return Ok(()) };
            checkpoint.progress = Some(recorder.save(engine, tally)?);
            let written = checkpoint.write(recorder.folder());
            checkpoint.progress = None;
            written
        });
    }

    fn write(
        &mut self,
        simulation: &mut Simulation,
        write: impl FnOnce(&mut Recorder, &mut Simulation) -> Result<(), OutputError>,
    ) {
        if !self.has_failed() {
            let started = Instant::now();
            self.failure = write(&mut self.recorder, simulation).err();
            simulation.tally.timing.output_seconds += started.elapsed().as_secs_f64();
        }
    }

    /// Before an interruption, takes one more checkpoint if one is near.
    pub fn wind_down(&mut self, simulation: &mut Simulation) {
        let asked = Instant::now();
        while simulation.checkpoint.is_some() && !self.is_over(simulation) && asked.elapsed() < GRACE {
            if simulation.engine.is_saved_every(0.0) {
                return self.save(simulation);
            }
            self.step(simulation);
        }
    }

    /// As [`Simulation::record`].
    pub fn run(
        mut self,
        simulation: &mut Simulation,
        mut watch: impl FnMut(&mut Simulation) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        simulation.engine.machine().clone().enter(simulation.engine.total(), || {
            while !self.is_over(simulation) {
                if watch(simulation).is_break() {
                    return self.wind_down(simulation);
                }
                self.stride(simulation, self.last_step.map_or(u64::MAX, |last| last - simulation.steps()));
            }
        });
        self.finish(simulation)
    }

    /// Completes the files.
    pub fn finish(mut self, simulation: &mut Simulation) -> Result<Summary, Error> {
        let status = if self.is_over(simulation) { Status::Duration } else { Status::Interrupted };
        simulation.engine.measure();
        self.write(simulation, |recorder, simulation| recorder.record_events(&simulation.engine));
        simulation.digest_log();
        let (started, Simulation { engine, tally, .. }) = (Instant::now(), &mut *simulation);
        // What has been written is kept valid even after a failure.
        let finished = self.recorder.finish(engine);
        tally.timing.output_seconds += started.elapsed().as_secs_f64();
        let mut summary = tally.summary(engine, status);
        let written =
            self.failure.map_or(finished, Err).and_then(|()| self.recorder.write_summary(&mut summary));
        written.map_err(Error::output)?;
        simulation.fault().map_or(Ok(summary), Err)
    }
}
