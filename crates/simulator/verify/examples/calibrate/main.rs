//! Fits the default model to the figures that the validation page marks as fitted, and writes its defaults.
//!
//! `cargo run --release -p jostle-verify --example calibrate` takes a few minutes on two cores. It starts
//! from the values below, and not from the present defaults, so one back end always gives the same file.

mod goals;
mod search;

use anyhow::Context;
use jostle::{Error, Options};
use jostle_verify::{Suite, Trial};

use crate::goals::Goal;
use crate::search::Free;

const DEFAULTS: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../kernels/model/src/models/jostle2026/fitted.rs");
const HEADER: &str =
    "//! Written by the example `calibrate` of `jostle-verify`. Run that instead of editing this.\n";

const ROUNDS: usize = 14;

const fn free(key: &'static str, start: f64, least: f64, most: f64) -> Free {
    Free { key, start, bounds: (least, most) }
}

const CALM: &[Free] = &[
    free("crowding_speed", 0.75, 0.3, 1.2),
    free("crowding_loss", 1.25, 0.3, 1.6),
    free("headway_time", 1.7, 0.8, 2.5),
    free("headway_gap", 0.12, 0.1, 0.4),
    free("headway_taper", 12.0, 3.0, 30.0),
    free("creep_speed", 0.08, 0.01, 0.11),
    free("swerve", 3.1, 1.0, 4.0),
    free("squeeze", 0.28, 0.12, 0.3),
    free("repulsion", 45.0, 6.0, 50.0),
    free("personal_space", 0.77, 0.6, 1.1),
    free("wall_repulsion", 30.0, 5.0, 120.0),
    free("wall_space", 0.375, 0.25, 0.5),
    free("relaxation_time", 0.19, 0.15, 0.3),
];

const EAGER: &[Free] = &[
    free("closeness", 1.6, 1.0, 1.8),
    free("crowding_speed", 0.45, 0.2, 1.2),
    free("crowding_loss", 0.6, 0.2, 1.6),
    free("rear_weight", 0.25, 0.01, 1.0),
    free("headway_time", 1.6, 0.8, 3.0),
    free("creep_speed", 0.12, 0.01, 0.2),
    free("wall_space", 0.32, 0.2, 0.4),
];

const DESIGN: &[Free] = &[
    free("closeness", 1.2, 0.8, 1.4),
    free("crowding_speed", 0.4, 0.2, 1.2),
    free("crowding_loss", 0.7, 0.2, 1.6),
    free("rear_weight", 0.3, 0.01, 1.0),
    free("headway_time", 1.9, 0.8, 3.0),
    free("creep_speed", 0.07, 0.01, 0.2),
    free("wall_space", 0.38, 0.2, 0.45),
];

type Goals = fn(&Trial) -> Result<Vec<Goal>, Error>;

/// The other motivations keep the calm constants that they do not fit themselves.
const MOTIVATIONS: [(&str, &[Free], Goals); 3] =
    [("calm", CALM, goals::calm), ("eager", EAGER, goals::eager), ("design", DESIGN, goals::design)];

fn settings(free: &[Free], values: &[f64]) -> Vec<(String, String)> {
    free.iter()
        .zip(values)
        .map(|(one, value)| (format!("parameters.{}", one.key), value.to_string()))
        .collect()
}

fn main() -> anyhow::Result<()> {
    let (mut source, mut calm) = (HEADER.to_owned(), Vec::new());
    for (motivation, free, goals) in MOTIVATIONS {
        let evaluate = |values: &[f64], seed: u64| {
            let settings = [calm.clone(), settings(free, values)].concat();
            let suite = Suite {
                seeds: seed..seed + 1,
                options: Options::default(),
                settings,
                replay: None,
                drill: None,
            };
            Ok(suite.each(goals)?.concat())
        };
        let (values, figures) = search::fit(free, ROUNDS, &evaluate)?;
        for Goal { name, value, range, .. } in figures {
            println!("{motivation}: {name} is {value:.3}, for {:.3} to {:.3}", range.0, range.1);
        }
        let values: Vec<f64> =
            values.iter().map(|value| format!("{value:.2e}").parse()).collect::<Result<_, _>>()?;
        source += &format!("\npub mod {motivation} {{\n");
        for (one, value) in free.iter().zip(&values) {
            source += &format!("    pub const {}: f64 = {value:?};\n", one.key.to_uppercase());
        }
        source += "}\n";
        if calm.is_empty() {
            calm = settings(free, &values);
        }
    }
    println!("{source}");
    std::fs::write(DEFAULTS, source).with_context(|| format!("{DEFAULTS}: cannot be written"))
}
