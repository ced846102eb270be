//! Fits the default model's constants to the figures that the suite marks as fitted.
//!
//! `cargo run --release -p jostle-verify --example calibrate [GENERATIONS]` starts from the present
//! defaults, and prints a `[parameters]` table. The search is the cross-entropy method on logarithms.

use jostle::{Error, Options};
use jostle_model::Model;
use jostle_verify::{Suite, Trial, counterflow, experiments, rimea};
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

/// What is fitted, within which bounds. The upper ones on `range` and `look_ahead` keep the model fast.
const FREE: [(&str, f64, f64); 11] = [
    ("strength", 0.3, 12.0),
    ("range", 0.04, 0.09),
    ("wall_strength", 0.5, 12.0),
    ("relaxation_time", 0.25, 0.6),
    ("behind_weight", 0.05, 1.0),
    ("time_gap", 0.6, 1.8),
    ("standstill_gap", 0.1, 0.5),
    ("headway_width", 0.05, 0.45),
    ("min_speed", 0.02, 0.3),
    ("look_ahead", 1.06, 1.3),
    ("sidestep", 0.3, 8.0),
];

const CANDIDATES: usize = 32;
const BEST: usize = 8;

/// Far from the seeds that `jostle verify` uses.
const FIRST_SEED: u64 = 1000;

type Point = [f64; FREE.len()];

/// Each fitted figure's distance from where it should be, in units of its tolerance.
fn misses(trial: &Trial) -> Result<Vec<f64>, Error> {
    let mut misses = Vec::new();
    for (density, speed, _) in experiments::CORRIDOR.into_iter().filter(|figure| figure.2) {
        misses.push((experiments::corridor_speed(trial, density)? - speed) / 0.15);
    }
    for (width, flow, _) in experiments::BOTTLENECKS.into_iter().filter(|figure| figure.2) {
        misses.push((experiments::bottleneck_flow(trial, width)? / flow - 1.0) / 0.15);
    }
    for (per_metre, low, high, _) in rimea::SINGLE_FILE.into_iter().filter(|figure| figure.3) {
        misses.push((2.0 * rimea::single_file_speed(trial, per_metre)? - low - high) / (high - low));
    }
    for (density, _) in rimea::DENSITIES.into_iter().filter(|figure| figure.1) {
        // Weidmann's curve reaches 0, but a crowd that is packed tight must still creep forwards.
        misses.push((experiments::corridor_speed(trial, density)? - rimea::weidmann(density) - 0.1) / 0.15);
    }
    misses.push(((0.95 - counterflow::speed_and_order(trial, 60.0)?[0]) / 0.25).max(0.0));
    misses.push((counterflow::door_time(trial)?.min(600.0) / 100.0 - 1.0).max(0.0));
    misses.push((counterflow::crossing_time(trial)?.min(600.0) / 80.0 - 1.0).max(0.0));
    let [flow, injured] = experiments::crowded_bottleneck(trial)?;
    misses.extend([(flow / 2.36 - 1.0) / 0.15, (injured / 0.05).sqrt()]);
    Ok(misses)
}

fn loss(point: &Point, seed: u64) -> Result<f64, Error> {
    let settings = FREE
        .iter()
        .zip(point)
        .map(|(free, value)| (format!("parameters.{}", free.0), value.exp().to_string()));
    let suite = Suite {
        seeds: seed..seed + 1,
        options: Options::default(),
        settings: settings.collect(),
        replay: None,
    };
    // The fourth power prefers many small misses to one that fails. NaN is a run that did not end.

    Ok(suite.each(misses)?[0].iter().map(|miss| (miss.powi(2) + miss.powi(4)).min(50.0)).sum())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let generations: u64 = std::env::args().nth(1).map_or(Ok(30), |count| count.parse())?;
    let mut model = Model::all()[0];
    let defaults = model.parameters();
    let mut centre: Point = FREE.map(|(key, ..)| {
        defaults.iter().find(|known| known.key == key).map_or(0.0, |known| known.value.ln())
    });
    let mut spread: Point = FREE.map(|(_, low, high)| (high / low).ln() / 20.0);
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);

    for generation in 0..generations {
        let mut draw = |k: usize| {
            (centre[k] + spread[k] * rng.sample::<f64, _>(rand_distr::StandardNormal))
                .clamp(FREE[k].1.ln(), FREE[k].2.ln())
        };
        let points: Vec<Point> = (0..CANDIDATES).map(|_| std::array::from_fn(&mut draw)).collect();
        let scored = points.into_par_iter().map(|point| Ok((loss(&point, FIRST_SEED + generation)?, point)));
        let mut scored = scored.collect::<Result<Vec<_>, Error>>()?;
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        for k in 0..FREE.len() {
            let best = || scored[..BEST].iter().map(|(_, point)| point[k]);
            // Measured from the old centre, so that the spread stays wide while the centre travels.
            let variance = best().map(|value| (value - centre[k]).powi(2)).sum::<f64>() / BEST as f64;
            spread[k] = (0.7 * spread[k].powi(2) + 0.3 * variance).sqrt();
            centre[k] = best().sum::<f64>() / BEST as f64;
        }
        eprintln!("generation {generation}: loss {:.2}, at {:.3?}", scored[BEST / 2].0, centre.map(f64::exp));
    }
    println!("[parameters]");
    FREE.iter().zip(centre).for_each(|(free, value)| println!("{} = {:.3}", free.0, value.exp()));
    Ok(())
}
