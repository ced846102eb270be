//! `runs.csv` and `variants.csv`. They hold no wall time, so they are the same however the runs were spread.

use std::path::Path;

use jostle::{Headcount, Summary};
use jostle_output::{OutputError, replace_file, text_cell};

use crate::{Counts, Findings, Outcome, VariantFindings};

pub const RUNS: &str = "runs.csv";
pub const VARIANTS: &str = "variants.csv";

const RUN_COLUMNS: &str =
    "seed,status,evacuation_time,simulated_seconds,total,arrived,inside,waiting,peak_pressure,backend,error";
const VARIANT_COLUMNS: &str =
    "runs,finished,duration,stalled,failed,pending,mean,sd,ci_low,ci_high,min,p95,max";

pub fn write(Findings { keys, variants }: &Findings, folder: &Path) -> Result<(), OutputError> {
    let (mut runs, mut means) = (row(keys, RUN_COLUMNS), row(keys, VARIANT_COLUMNS));
    for variant in variants {
        for (seed, outcome) in &variant.runs {
            runs.extend(
                outcome
                    .as_ref()
                    .map(|outcome| row(&variant.values, &format!("{seed},{}", run_cells(outcome)))),
            );
        }
        means += &row(&variant.values, &variant_cells(variant));
    }
    [(RUNS, runs), (VARIANTS, means)].into_iter().try_for_each(|(name, text)| {
        let path = folder.join(name);
        replace_file(&path, |partial| std::fs::write(partial, text).map_err(OutputError::at(&path)))
    })
}

fn row(given: &[String], rest: &str) -> String {
    let cell =
        |text: &String| if text.parse().is_ok_and(f64::is_finite) { text.clone() } else { text_cell(text) };
    given.iter().map(|text| cell(text) + ",").chain([format!("{rest}\n")]).collect()
}

fn run_cells(outcome: &Outcome) -> String {
    let summary = match outcome {
        Outcome::Summary(summary) => summary,
        Outcome::Error(message) => return format!("failed,,,,,,,,,{}", text_cell(message)),
    };
    let Summary {
        simulated_seconds, backend, people: Headcount { total, arrived, inside, waiting, .. }, ..
    } = &**summary;
    let (status, time) = (format!("{:?}", summary.status).to_lowercase(), number(summary.evacuation_time));
    let (pressure, backend) =
        (number(summary.pressure.as_ref().map(|pressure| pressure.peak.round())), text_cell(backend));
    format!("{status},{time},{simulated_seconds},{total},{arrived},{inside},{waiting},{pressure},{backend},")
}

fn variant_cells(VariantFindings { runs, counts, evacuation_time, .. }: &VariantFindings) -> String {
    let Counts { finished, duration, stalled, failed, pending } = counts;
    let figures = evacuation_time.map_or([None; 7], |time| {
        let end = |end: usize| time.interval.map(|ends| ends[end]);
        [Some(time.mean), time.sd, end(0), end(1), Some(time.min), Some(time.percentile_95), Some(time.max)]
    });
    format!(
        "{},{finished},{duration},{stalled},{failed},{pending},{}",
        runs.len(),
        figures.map(number).join(",")
    )
}

fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| ((value * 1e6).round() / 1e6).to_string())
}
