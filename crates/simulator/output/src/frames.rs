//! The crowd at regular moments, handed to each writer in pieces so that no whole frame is held.

use jostle_engine::Simulation;
use jostle_model::Totals;

use crate::error::Result;
use crate::frame::{Frame, Row, Stats};
use crate::report::Report;
use crate::table::Table;
use crate::trajectories::{Backlog, FrameWriter};
use crate::written::{Opening, Written};

/// Rows in one piece of a frame.
const PIECE: usize = 1024;

pub struct Frames {
    pub steps_per_frame: u64,
    trajectories: Option<Backlog>,
    pub report: Option<Report>,
    stats: Table,
    piece: Vec<Row>,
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
        Ok(Self {
            steps_per_frame,
            trajectories,
            report: None,
            stats,
            piece: Vec::with_capacity(PIECE),
            step_seconds: 0.0,
        })
    }

    /// `step_seconds` is the time spent stepping so far.
    pub fn record(&mut self, simulation: &mut Simulation, step_seconds: f64) -> Result<()> {
        let frame = Frame { number: simulation.steps() / self.steps_per_frame, time: simulation.time() };
        let (locator, inside) = (simulation.locator(), simulation.inside());
        let mut outcome = Ok(());
        if self.trajectories.is_some() || self.report.as_ref().is_some_and(|report| report.wants(frame)) {
            simulation.sample(|person| {
                if outcome.is_ok() {
                    self.piece.push(Row::of(&person, &locator));
                    if self.piece.len() == PIECE {
                        outcome = self.hand_over(frame);
                    }
                }
            });
        }
        let Totals { speeds, forces, max_force } = simulation.totals();
        outcome?;
        self.hand_over(frame)?;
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

    fn hand_over(&mut self, frame: Frame) -> Result<()> {
        let outcome = self.trajectories.iter_mut().try_for_each(|writer| writer.write(frame, &self.piece));
        if let Some(report) = &mut self.report {
            report.add_rows(frame, &self.piece);
        }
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
