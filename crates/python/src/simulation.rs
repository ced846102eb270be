//! One run, stepped from Python.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use jostle::internal::{Recording, reopen};
use jostle::{Checkpoint, Error, Newcomer, Output, Person};
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;

use crate::arguments::{self, Goal, Source};
use crate::{InputError, raised, slice_timer};

struct Run {
    simulation: jostle::Simulation,
    recording: Option<Recording>,
}

impl Run {
    fn step(&mut self) {
        match &mut self.recording {
            Some(recording) => recording.step(&mut self.simulation),
            None => self.simulation.step(),
        }
    }

    fn is_over(&self) -> bool {
        self.recording
            .as_ref()
            .map_or(self.simulation.has_ended(), |recording| recording.is_over(&self.simulation))
    }

    fn has_failed(&self) -> bool {
        self.recording.as_ref().is_some_and(Recording::has_failed)
    }

    fn finish(&mut self) -> Result<(), Error> {
        let Some(mut recording) = self.recording.take() else { return Ok(()) };
        recording.wind_down(&mut self.simulation);
        recording.finish(&mut self.simulation).map(drop)
    }
}

/// A recording that is never finished still gets its last rows and its summary.
impl Drop for Run {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

#[pyclass(frozen, module = "jostle._native")]
pub struct Simulation(Mutex<Run>);

impl Simulation {
    fn of(simulation: jostle::Simulation, recording: Option<Recording>) -> Self {
        Self(Mutex::new(Run { simulation, recording }))
    }

    fn lock(&self, py: Python) -> MutexGuard<'_, Run> {
        self.0.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets other Python threads go on meanwhile.
    fn detached<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Run) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        py.detach(|| work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))).map_err(raised)
    }

    /// Steps while `goes_on`, in slices between which Python handles its signals.
    fn advance(&self, py: Python, mut goes_on: impl FnMut(&Run) -> bool + Send) -> PyResult<()> {
        let mut slice = |run: &mut Run| {
            let is_up = slice_timer();
            while !run.has_failed() && goes_on(run) {
                run.step();
                if is_up() {
                    return Ok(true);
                }
            }
            if run.has_failed() { run.finish().map(|()| false) } else { Ok(false) }
        };
        while self.detached(py, &mut slice)? {
            py.check_signals()?;
        }
        Ok(())
    }

    fn column<T>(&self, py: Python, value: impl Fn(&Person) -> T) -> Vec<T> {
        self.lock(py).simulation.people().iter().map(value).collect()
    }
}

fn pairs<T: Element>(py: Python<'_>, pairs: Vec<[T; 2]>) -> PyResult<Bound<'_, PyArray2<T>>> {
    let rows = pairs.len();
    PyArray1::from_vec(py, pairs.into_flattened()).reshape([rows, 2])
}

fn id(given: i64) -> PyResult<u32> {
    given.try_into().map_err(|_| InputError::new_err(format!("nobody has the id {given}")))
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(
        py: Python,
        source: Source,
        backend: &str,
        precision: &str,
        threads: Option<i64>,
        checkpoint_every: Option<f64>,
    ) -> PyResult<Self> {
        let mut options = arguments::options(backend, precision, threads).map_err(raised)?;
        options.checkpoint_every = checkpoint_every;
        let simulation = py.detach(|| jostle::Simulation::new(&source.scenario()?, &options));
        Ok(Self::of(simulation.map_err(raised)?, None))
    }

    /// `None` if the run is complete.
    #[staticmethod]
    fn resume(
        py: Python,
        folder: PathBuf,
        steps: Option<u64>,
        backend: Option<&str>,
        threads: Option<i64>,
    ) -> PyResult<Option<Self>> {
        let open = || {
            let mut checkpoint = Checkpoint::open(folder)?;
            let options = &mut checkpoint.options;
            options.backend = backend.map_or(Ok(options.backend), str::parse)?;
            (options.threads, options.joins_workers) = (arguments::thread_count(threads), true);
            checkpoint.steps = steps.or(checkpoint.steps);
            checkpoint.outcome().is_none().then(|| reopen(checkpoint)).transpose()
        };
        Ok(py
            .detach(open)
            .map_err(raised)?
            .map(|(simulation, recording)| Self::of(simulation, Some(recording))))
    }

    /// Returns the warnings.
    #[allow(clippy::too_many_arguments, reason = "they are the flags of `jostle run`")]
    fn record(
        &self,
        py: Python,
        folder: PathBuf,
        formats: Vec<String>,
        fps: f64,
        report: bool,
        overwrite: bool,
        steps: Option<u64>,
    ) -> PyResult<Vec<String>> {
        const REMEDIES: &str =
            "a lower fps or formats=\"parquet\" shrinks them, and formats=\"none\" leaves them out";
        let mut output = Output::new(folder);
        output.formats =
            formats.iter().map(|name| arguments::format(name)).collect::<Result<_, _>>().map_err(raised)?;
        (output.fps, output.report, output.overwrite, output.steps) = (fps, report, overwrite, steps);
        self.detached(py, |run| {
            let recording = run.recording.insert(Recording::start(&mut run.simulation, &output)?);
            let warnings = Vec::from_iter(recording.size_warning(&run.simulation, &output, REMEDIES));
            if run.has_failed() { run.finish().map(|()| warnings) } else { Ok(warnings) }
        })
    }

    fn step(&self, py: Python, count: u64) -> PyResult<()> {
        let mut steps = 0..count;
        self.advance(py, |_| steps.next().is_some())
    }

    fn run(&self, py: Python) -> PyResult<()> {
        self.advance(py, |run| !run.is_over())
    }

    fn finish(&self, py: Python) -> PyResult<()> {
        self.detached(py, Run::finish)
    }

    fn warnings(&self, py: Python) -> Vec<String> {
        self.lock(py).simulation.overview().warnings
    }

    fn summary(&self, py: Python) -> PyResult<String> {
        self.lock(py)
            .simulation
            .summary()
            .to_json()
            .map_err(|cause| PyRuntimeError::new_err(cause.to_string()))
    }

    /// The steps so far, the time, `dt`, and whether the run has ended.
    fn clock(&self, py: Python) -> (u64, f64, f64, bool) {
        let simulation = &self.lock(py).simulation;
        (simulation.steps(), simulation.time(), simulation.dt(), simulation.has_ended())
    }

    fn positions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let positions = self.lock(py).simulation.positions();
        pairs(py, positions)
    }

    fn velocities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        pairs(py, self.column(py, |person| person.velocity))
    }

    fn forces<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_vec(py, self.column(py, |person| person.force))
    }

    fn heights<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_vec(py, self.column(py, |person| person.z))
    }

    fn doses<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_vec(py, self.column(py, |person| person.dose))
    }

    /// The names, and each person's place among them.
    fn floors<'py>(&self, py: Python<'py>) -> (Vec<String>, Bound<'py, PyArray1<i64>>) {
        let names = self.lock(py).simulation.overview().floors;
        (names, PyArray1::from_vec(py, self.column(py, |person| person.floor as i64)))
    }

    fn ids<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        let ids = self.lock(py).simulation.ids();
        PyArray1::from_iter(py, ids.into_iter().map(i64::from))
    }

    fn add(
        &self,
        py: Python,
        position: [f64; 2],
        goal: Goal,
        velocity: [f64; 2],
        traits: [Option<f64>; 3],
        floor: Option<String>,
    ) -> PyResult<u32> {
        let mut newcomer = Newcomer::new(position, goal.into());
        (newcomer.velocity, [newcomer.speed, newcomer.radius, newcomer.mass]) = (velocity, traits);
        newcomer.floor = floor;
        self.lock(py).simulation.add(&newcomer).map_err(raised)
    }

    fn remove(&self, py: Python, person: i64) -> PyResult<()> {
        self.lock(py).simulation.remove(id(person)?).map_err(raised)
    }

    fn set_goal(&self, py: Python, person: i64, goal: Goal) -> PyResult<()> {
        self.lock(py).simulation.set_goal(id(person)?, &goal.into()).map_err(raised)
    }

    fn set_speed(&self, py: Python, person: i64, speed: f64) -> PyResult<()> {
        self.lock(py).simulation.set_speed(id(person)?, speed).map_err(raised)
    }

    fn drive(&self, py: Python, person: i64, velocity: [f64; 2]) -> PyResult<()> {
        self.lock(py).simulation.drive(id(person)?, velocity).map_err(raised)
    }

    fn release(&self, py: Python, person: i64) -> PyResult<()> {
        self.lock(py).simulation.release(id(person)?).map_err(raised)
    }
}
