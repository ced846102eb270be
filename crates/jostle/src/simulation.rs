use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use jostle_output::{OutputError, Recorder, Tally, scene};
use jostle_picture::Scene;

use crate::{Error, Headcount, Options, Output, Overview, Scenario, Snapshot, Status, Summary};

/// One run of a scenario.
pub struct Simulation {
    engine: jostle_engine::Simulation,
    tally: Tally,
    /// Made for the first snapshot.
    scene: Option<Arc<Scene>>,
}

/// One person at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Person {
    /// As in the people file, or counted from 0.
    pub id: u32,
    /// `x` and `y`.
    pub position: [f64; 2],
    /// In m/s.
    pub velocity: [f64; 2],
    /// The magnitude of the net force from people and walls, in N.
    pub force: f64,
}

impl Simulation {
    /// Checks the scenario and places its people.
    pub fn new(scenario: &Scenario, options: &Options) -> Result<Self, Error> {
        let started = Instant::now();
        let (machine, warning) = options.machine()?;
        let mut scenario = scenario.load()?;
        scenario.setup.warnings.extend(warning);
        let engine = jostle_engine::Simulation::new(scenario, machine).map_err(Error::backend)?;
        let mut tally = Tally::new(engine.setup());
        tally.timing.setup_seconds = started.elapsed().as_secs_f64();
        Ok(Self { engine, tally, scene: None })
    }

    /// What is being simulated.
    pub fn overview(&self) -> Overview {
        Overview::of(self.engine.setup())
    }

    /// Advances time by the scenario's `dt`. It may be called after the run has ended.
    pub fn step(&mut self) {
        self.stride(1);
    }

    /// One step, or up to `most` on a GPU.
    fn stride(&mut self, most: u64) {
        self.digest_log();
        let started = Instant::now();
        self.engine.stride(most);
        self.tally.timing.step_seconds += started.elapsed().as_secs_f64();
    }

    fn digest_log(&mut self) {
        self.tally.add(&self.engine.log);
        self.engine.log.clear();
    }

    /// Whether everyone has arrived, the duration is up, the crowd has stalled, or there is a [fault](Self::fault).
    pub fn has_ended(&self) -> bool {
        self.engine.ending().is_some() || self.engine.fault().is_some()
    }

    /// Why the GPU cannot go on, as when it was unplugged. The people on it are lost, and the status is
    /// [`Status::Interrupted`]. The other back ends have no faults.
    pub fn fault(&self) -> Option<Error> {
        self.engine.fault().cloned().map(Error::backend)
    }

    /// Simulated seconds so far.
    pub fn time(&self) -> f64 {
        self.engine.time()
    }

    /// The time at which the run ends at the latest.
    pub fn duration(&self) -> f64 {
        self.engine.setup().settings.duration
    }

    /// Steps so far.
    pub fn steps(&self) -> u64 {
        self.engine.steps()
    }

    /// How many have arrived, are inside, and wait at a source.
    pub fn headcount(&self) -> Headcount {
        jostle_output::headcount(&self.engine)
    }

    /// Everyone who is inside, by id.
    pub fn people(&mut self) -> Vec<Person> {
        let (setup, mut people) = (self.engine.setup().clone(), Vec::with_capacity(self.engine.inside()));
        self.engine.sample(|person| {
            let (id, position) =
                (setup.roster[person.index as usize].id, (person.position + setup.origin).into());
            people.push(Person { id, position, velocity: person.velocity.into(), force: person.force });
        });
        people
    }

    /// The plan and the crowd as they are now, to be drawn.
    pub fn snapshot(&mut self) -> Snapshot {
        let scene = self.scene.get_or_insert_with(|| Arc::new(scene::whole(&mut self.engine))).clone();
        Snapshot { scene, time: self.time(), dots: scene::dots(&mut self.engine) }
    }

    /// The outcome so far.
    pub fn summary(&mut self) -> Summary {
        self.digest_log();
        self.tally.summary(&mut self.engine, Status::Interrupted)
    }

    /// Runs to the end, and writes nothing.
    pub fn run(&mut self) -> Summary {
        self.engine.machine().clone().enter(|| {
            while !self.has_ended() {
                self.stride(u64::MAX);
            }
        });
        self.engine.measure();
        self.summary()
    }

    /// Runs to the end, and writes a result folder as it goes.
    ///
    /// `watch` is called before each step, or on a GPU at least once a frame. If it breaks, the files are
    /// completed as they stand and the status is [`Status::Interrupted`].
    pub fn record(
        &mut self,
        output: &Output,
        watch: impl FnMut(&mut Self) -> ControlFlow<()> + Send,
    ) -> Result<Summary, Error> {
        let (started, step_seconds) = (Instant::now(), self.tally.timing.step_seconds);
        let (folder, recording) = output.prepare()?;
        let mut recorder = Recorder::create(folder, &mut self.engine, &recording).map_err(Error::output)?;
        let ran =
            self.engine.machine().clone().enter(|| self.run_recorded(&mut recorder, output.steps, watch));
        // What has been written is kept valid even after a failure.
        let finished = recorder.finish(&mut self.engine);
        self.digest_log();
        let timing = &mut self.tally.timing;
        timing.output_seconds += started.elapsed().as_secs_f64() - (timing.step_seconds - step_seconds);
        let mut summary = self.tally.summary(&mut self.engine, *ran.as_ref().unwrap_or(&Status::Interrupted));
        ran.and(finished).and_then(|()| recorder.write_summary(&mut summary)).map_err(Error::output)?;
        self.fault().map_or(Ok(summary), Err)
    }

    fn run_recorded(
        &mut self,
        recorder: &mut Recorder,
        last_step: Option<u64>,
        mut watch: impl FnMut(&mut Self) -> ControlFlow<()>,
    ) -> Result<Status, OutputError> {
        let status = loop {
            recorder.record(&mut self.engine, self.tally.timing.step_seconds)?;
            self.digest_log();
            if self.has_ended() || last_step.is_some_and(|last| self.steps() >= last) {
                break Status::Duration;
            }
            if watch(self).is_break() {
                break Status::Interrupted;
            }
            let to_last = last_step.map_or(u64::MAX, |last| last - self.steps());
            self.stride(recorder.steps_to_frame(&self.engine).min(to_last));
        };
        self.engine.measure();
        recorder.record_events(&self.engine).map(|()| status)
    }
}
