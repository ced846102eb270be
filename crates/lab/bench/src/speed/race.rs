//! Gives programs their turns in rounds, so that a slow spell of the machine falls on all of them.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use jostle_figures::sheet::{Row, Sheet, optional};

use crate::timing::median;

/// What one run cost.
#[derive(Clone, Copy, Default)]
pub struct Lap {
    /// For one unit of work.
    pub ns: f64,
    pub wall_seconds: Option<f64>,
    pub setup_seconds: Option<f64>,
    pub bytes_per_person: Option<f64>,
}

impl Lap {
    pub fn of(seconds: f64, units: f64) -> Self {
        Self { ns: 1e9 * seconds / units, ..Self::default() }
    }
}

pub struct Entrant<'a> {
    name: Row,
    /// Short runs are repeated within a turn.
    laps_per_turn: usize,
    most_turns: u32,
    run: Box<dyn Fn() -> Result<Lap> + 'a>,
}

impl<'a> Entrant<'a> {
    /// `run` must check its result.
    pub fn new(name: Row, laps_per_turn: usize, run: impl Fn() -> Result<Lap> + 'a) -> Self {
        Self { name, laps_per_turn, most_turns: u32::MAX, run: Box::new(run) }
    }

    /// For a program so slow that noise hardly matters.
    pub fn once(name: Row, run: impl Fn() -> Result<Lap> + 'a) -> Self {
        Self { most_turns: 1, ..Self::new(name, 1, run) }
    }
}

/// Each entrant's name and medians.
pub fn race(entrants: &[Entrant], rounds: u32) -> Result<Sheet> {
    let mut laps = vec![Vec::new(); entrants.len()];
    for round in 0..rounds {
        for (entrant, laps) in
            entrants.iter().zip(&mut laps).filter(|(entrant, _)| round < entrant.most_turns)
        {
            for _ in 0..entrant.laps_per_turn {
                laps.push((entrant.run)().with_context(|| format!("{:?} failed", entrant.name))?);
            }
        }
    }
    let row = |(entrant, laps): (&Entrant, &Vec<Lap>)| {
        let usual = |figure: fn(&Lap) -> Option<f64>| {
            optional(
                laps.iter().map(figure).collect::<Option<Vec<_>>>().map(|mut values| median(&mut values)),
            )
        };
        let extreme = |pick: fn(f64, f64) -> f64| optional(laps.iter().map(|lap| lap.ns).reduce(pick));
        (entrant.name.clone())
            .with("ns", usual(|lap| Some(lap.ns)))
            .with("least_ns", extreme(f64::min))
            .with("most_ns", extreme(f64::max))
            .with("wall_seconds", usual(|lap| lap.wall_seconds))
            .with("setup_seconds", usual(|lap| lap.setup_seconds))
            .with("bytes_per_person", usual(|lap| lap.bytes_per_person))
    };
    Ok(Sheet(entrants.iter().zip(&laps).map(row).collect()))
}

/// The numbers on the line of a program's output that starts with `mark`.
pub fn numbers_after(mark: &str, printed: &str) -> Result<Vec<f64>> {
    let line = printed.lines().rev().find_map(|line| line.strip_prefix(mark));
    let line = line.with_context(|| format!("no line starts with `{mark}` in:\n{printed}"))?;
    Ok(line.split_whitespace().filter_map(|word| word.parse().ok()).collect())
}

pub fn output_of(command: &mut Command) -> Result<String> {
    let output =
        command.env("OMP_NUM_THREADS", "1").output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
