use std::fmt;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use jostle_engine::saved::Mismatch;
use jostle_output::{Checkpoint as Saved, Folder, Recorder, Request};

use crate::first_checkpoint::{RELEASE, request};
use crate::recording::Recording;
use crate::{Error, Options, Simulation, Status, Summary};

/// The last checkpoint of a run with [`Options::checkpoint_every`].
///
/// With the same release, back end and precision, a resumed run writes the same trajectories as an unbroken
/// one, byte for byte.
#[non_exhaustive]
pub struct Checkpoint {
    /// As the run had them, but with every core. They may be changed.
    pub options: Options,
    /// The run's limit on steps in all. It may be changed.
    pub steps: Option<u64>,
    folder: PathBuf,
    saved: Saved,
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Checkpoint")
            .field("folder", &self.folder)
            .field("time", &self.time())
            .finish_non_exhaustive()
    }
}

impl Checkpoint {
    /// Reads and checks the one in a result folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let saved = jostle_checkpoint_reader::read(folder.as_ref()).map_err(Error::output)?;
        let Request { backend, precision, last_step, checkpoint_every, .. } = &saved.request;
        let options = Options {
            backend: backend.parse()?,
            precision: precision.parse()?,
            checkpoint_every: Some(*checkpoint_every),
            ..Options::default()
        };
        Ok(Self { options, steps: *last_step, folder: folder.as_ref().into(), saved })
    }

    /// The simulated seconds up to it.
    pub fn time(&self) -> f64 {
        self.saved.progress.as_ref().map_or(0.0, |progress| progress.time)
    }

    /// The summary of the run, if it is complete and [`Self::steps`] allows it no more.
    pub fn outcome(&self) -> Option<Summary> {
        let was_cut = |summary: &Summary| {
            summary.status == Status::Duration && summary.steps < self.saved.duration_steps
        };
        let may_go_on = |summary: &Summary| self.steps.is_none_or(|last| last > summary.steps);
        Saved::outcome(&self.folder).filter(|summary| !(was_cut(summary) && may_go_on(summary)))
    }

    /// Takes the folder back to the checkpoint, and goes on as [`Simulation::record`] does. The folder of a
    /// run that has an [outcome](Self::outcome) is left as it is.
    pub fn resume(
        self,
        watch: impl FnMut(&mut Simulation) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        if let Some(summary) = self.outcome() {
            return Ok(summary);
        }
        let (mut simulation, recording) = reopen(self)?;
        recording.run(&mut simulation, watch)
    }
}

/// Takes the folder back to the checkpoint.
pub fn reopen(
    Checkpoint { options, steps, folder, mut saved }: Checkpoint,
) -> Result<(Simulation, Recording), Error> {
    let (started, machine) = (Instant::now(), options.machine()?);
    let (mismatch, progress) =
        (|cause| Error::output(Saved::mismatch(&folder, cause)), saved.progress.take());
    let mut scenario = saved.scenario.load().map_err(Error::input)?;
    if scenario.setup.origin != saved.origin.into() {
        return Err(mismatch(Mismatch("coordinates")));
    }
    saved.roster.impose(&mut scenario).map_err(mismatch)?;
    let people = scenario.people.clone();
    let mut simulation = Simulation::of(scenario, machine.clone(), &options)?;
    let later = progress.as_ref().map(|progress| simulation.engine.restored(people, &progress.run));
    let later = later.transpose().map_err(mismatch)?;

    let (recording, written) = (saved.request.recording, progress.as_ref().map(|progress| &progress.written));
    let recorder = Folder::reopen(&folder, written)
        .and_then(|folder| Recorder::open(folder, &mut simulation.engine, &recording, progress.as_ref()));
    let mut resumed = Recording::with(recorder.map_err(Error::output)?, steps);
    simulation.checkpoint = options.checkpoint_every.map(|every| {
        Box::new(Saved {
            release: RELEASE.into(),
            request: request(&machine, recording, steps, every),
            ..saved
        })
    });
    match later.zip(progress) {
        Some((engine, progress)) => (simulation.engine, simulation.tally) = (engine, progress.tally),
        None => resumed.capture(&mut simulation),
    }
    simulation.tally.timing.setup_seconds += started.elapsed().as_secs_f64();
    Ok((simulation, resumed))
}
