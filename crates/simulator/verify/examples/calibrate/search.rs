//! Gauss-Newton for noisy figures, on the logarithms of the constants.
//!
//! Each round varies all constants at once, by the rows of a Hadamard matrix, with a new seed for each row. The
//! signed means of a figure are then its slopes, and the centre moves to the best point of that linear model.

use jostle::Error;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::goals::Goal;

/// How far each logarithm is varied, in the first round and in the last.
const SPREAD: (f64, f64) = (0.08, 0.03);

/// The share of a slope that each round replaces.
const FRESHNESS: f64 = 0.5;

/// A constant that ends this far from its start, as a logarithm, counts as a figure that is off by its tolerance.
const PRIOR: f64 = 0.3;

/// Each round's centre is off by its noise, so the result is the mean of this many of the last.
const AVERAGED: usize = 6;

/// Far from the seeds that `jostle verify` uses.
const FIRST_SEED: u64 = 1000;

#[derive(Clone, Copy)]
pub struct Free {
    pub key: &'static str,
    pub start: f64,
    pub bounds: (f64, f64),
}

/// The figures of one run of everything, given the constants and a seed.
pub type Evaluate<'a> = &'a (dyn Fn(&[f64], u64) -> Result<Vec<Goal>, Error> + Sync);

/// Returns the constants, and the last round's mean figures.
pub fn fit(free: &[Free], rounds: usize, evaluate: Evaluate) -> Result<(Vec<f64>, Vec<Goal>), Error> {
    let rows = (free.len() + 1).next_power_of_two().max(16);
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut centre: Vec<f64> = free.iter().map(|one| one.start.ln()).collect();
    let (mut goals, mut slopes): (_, Vec<Vec<f64>>) = (Vec::new(), Vec::new());
    let mut centres = Vec::new();
    for round in 0..rounds {
        let progress = round as f64 / (rounds.max(2) - 1) as f64;
        let spread = SPREAD.0 * (SPREAD.1 / SPREAD.0).powf(progress);
        // Other columns and signs in each round, so that the same curvature does not pose as a slope again.
        let mut columns: Vec<usize> = (1..rows).collect();
        rand::seq::SliceRandom::shuffle(&mut columns[..], &mut rng);
        let flips: Vec<u32> = free.iter().map(|_| rng.random_range(0..2)).collect();
        let sign =
            |row: usize, k: usize| 1.0 - 2.0 * f64::from(((row & columns[k]).count_ones() + flips[k]) % 2);
        let run = |row: usize| {
            let value = |k: usize| (centre[k] + spread * sign(row, k)).exp();
            evaluate(&Vec::from_iter((0..free.len()).map(value)), FIRST_SEED + (round * rows + row) as u64)
        };
        let runs = (0..rows).into_par_iter().map(run).collect::<Result<Vec<_>, _>>()?;

        let mean = |figure: usize, weight: &dyn Fn(usize) -> f64| {
            (0..rows).map(|row| weight(row) * runs[row][figure].value).sum::<f64>() / rows as f64
        };
        goals = (0..)
            .zip(&runs[0])
            .map(|(figure, goal)| Goal { value: mean(figure, &|_| 1.0), ..goal.clone() })
            .collect();
        slopes.resize(goals.len(), vec![0.0; free.len()]);
        for (figure, slopes) in slopes.iter_mut().enumerate() {
            for (k, slope) in slopes.iter_mut().enumerate() {
                *slope += (mean(figure, &|row| sign(row, k)) / spread - *slope)
                    * if round == 0 { 1.0 } else { FRESHNESS };
            }
        }
        let loss: f64 = goals.iter().map(|goal| goal.loss(goal.value)).sum();
        eprintln!("round {round}: loss {loss:.1}");
        centre = best_near(&centre, spread * (2.0 - 1.5 * progress), free, &goals, &slopes);
        centres.push(centre.clone());
    }
    let last = &centres[rounds.saturating_sub(AVERAGED)..];
    let result = |k: usize| (last.iter().map(|centre| centre[k]).sum::<f64>() / last.len() as f64).exp();
    Ok(((0..free.len()).map(result).collect(), goals))
}

/// Coordinate descent on the linear model. A step of `trust` in one constant costs as much as one tolerance.
fn best_near(centre: &[f64], trust: f64, free: &[Free], goals: &[Goal], slopes: &[Vec<f64>]) -> Vec<f64> {
    let loss = |point: &[f64]| {
        let shift = |slopes: &[f64]| (0..free.len()).map(|k| slopes[k] * (point[k] - centre[k])).sum::<f64>();
        let misses = goals.iter().zip(slopes).map(|(goal, slopes)| goal.loss(goal.value + shift(slopes)));
        let restraint = |k: usize| {
            ((point[k] - free[k].start.ln()) / PRIOR).powi(2) + ((point[k] - centre[k]) / trust).powi(2)
        };
        misses.chain((0..free.len()).map(restraint)).sum::<f64>()
    };
    let mut best = centre.to_vec();
    for sweep in 0..200 {
        for (k, way) in (0..free.len()).flat_map(|k| [(k, 1.0), (k, -1.0)]) {
            let mut tried = best.clone();
            tried[k] = (best[k] + way * 0.1 * trust * 0.98f64.powi(sweep))
                .clamp(centre[k] - 1.5 * trust, centre[k] + 1.5 * trust)
                .clamp(free[k].bounds.0.ln(), free[k].bounds.1.ln());
            if loss(&tried) < loss(&best) {
                best = tried;
            }
        }
    }
    best
}
