//! The crowd at regular moments, handed to the trajectories and the report.

use jostle_engine::{Locator, Simulation};
use jostle_model::{Glimpse, Totals};

use crate::error::Result;
use crate::frame::{Frame, Stats};
use crate::report::Report;
use crate::table::Table;
use crate::trajectories::Backlog;
use crate::written::{Opening, Written};

/// A frame of more rows than this is handed over in pieces, so that memory does not grow with the crowd.
const PIECE: usize = 1 << 18;

pub struct Frames {
    pub steps_per_frame: u64,
    trajectories: Option<Backlog>,
    pub report: Option<Report>,
    stats: Table,
    piece: Vec<Glimpse>,
    /// The time spent stepping up to the last frame.
    pub step_seconds: f64,
}

impl Frames {
    pub fn new(opening: Opening, steps_per_frame: u64, trajectories: Option<Backlog>) -> Result<Self> {
        let stats = Table::open(
            opening,
            "stats.csv",
            "frame,time,inside,mean_speed,mean_force,max_force,step_seconds",
        )?;
        Ok(Self { steps_per_frame, trajectories, report: None, stats, piece: Vec::new(), step_seconds: 0.0 })
    }

    /// `step_seconds` is the time spent stepping so far.
    pub fn record(&mut self, simulation: &mut Simulation, step_seconds: f64) -> Result<()> {
        let frame = Frame { number: simulation.steps() / self.steps_per_frame, time: simulation.time() };
        let inside = simulation.inside();
        if self.trajectories.is_some() || self.report.as_ref().is_some_and(|report| report.wants(frame)) {
            self.take_people(simulation, frame)?;
        }
        let Totals { speeds, forces, max_force } = simulation.totals();
        self.trajectories.iter_mut().try_for_each(|writer| writer.end_frame(frame))?;

        let per_step = (step_seconds - std::mem::replace(&mut self.step_seconds, step_seconds))
            / self.steps_per_frame as f64;
        let [speed, force] = [speeds, forces].map(|sum| sum / inside.max(1) as f64);
        if let Some(report) = &mut self.report {
            report.end_frame(
                frame,
                &Stats { inside, mean_speed: speed, mean_force: force, step_seconds: per_step },
            );
        }
        self.stats.row(format_args!(
            "{},{},{inside},{speed:.4},{force:.2},{max_force:.2},{per_step:.3e}",
            frame.number, frame.time
        ))
    }

    fn take_people(&mut self, simulation: &mut Simulation, frame: Frame) -> Result<()> {
        let (locator, mut outcome) = (simulation.locator(), Ok(()));
        if simulation.inside() <= PIECE {
            simulation.glimpse(&mut self.piece);
        } else {
            simulation.sample(|person| {
                if outcome.is_ok() {
                    self.piece.push(person.into());
                    if self.piece.len() == PIECE {
                        outcome = self.hand_over(frame, &locator);
                    }
                }
            });
        }
        outcome.and_then(|()| self.hand_over(frame, &locator))
    }

    fn hand_over(&mut self, frame: Frame, locator: &Locator) -> Result<()> {
        if let Some(report) = &mut self.report {
            report.add_people(frame, &self.piece, locator);
        }
        let outcome = self
            .trajectories
            .as_mut()
            .map_or(Ok(()), |backlog| backlog.take(frame, &mut self.piece, locator));
        self.piece.clear();
        outcome
    }

    pub fn save(&mut self, written: &mut Written) -> Result<()> {
        written.report = self.report.as_ref().map(Report::save);
        self.trajectories.iter_mut().try_for_each(|writer| writer.save(written))?;
        self.stats.save(written)
    }

    /// Every file is finished, even if one fails.
    pub fn finish(&mut self) -> Result<()> {
        self.trajectories.iter_mut().map(|writer| writer.finish()).fold(self.stats.flush(), Result::and)
    }
}
