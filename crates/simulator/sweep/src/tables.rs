//! `runs.csv` and `variants.csv`. They hold no wall time, so they are the same however the runs were spread.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use jostle::{Headcount, Summary};
use jostle_output::{OutputError, replace_shared_file, text_cell};

use crate::{Counts, Findings, Outcome, VariantFindings};

pub const RUNS: &str = "runs.csv";
pub const VARIANTS: &str = "variants.csv";

const RUN_COLUMNS: &str =
    "seed,status,evacuation_time,simulated_seconds,total,arrived,inside,waiting,peak_pressure,backend,error";
const VARIANT_COLUMNS: &str =
    "runs,finished,out_of_time,stalled,failed,pending,mean,sd,ci_low,ci_high,min,p95,max";

pub fn write(Findings { keys, variants, .. }: &Findings, folder: &Path) -> Result<(), OutputError> {
    let outcomes = variants.iter().flat_map(|variant| &variant.runs).flat_map(|(_, outcome)| outcome);
    let names: BTreeSet<String> = outcomes.flat_map(|outcome| by_place(outcome).into_keys()).collect();
    let heading = names.iter().fold(RUN_COLUMNS.to_owned(), |heading, name| heading + "," + &text_cell(name));
    let (mut runs, mut means) = (row(keys, &heading), row(keys, VARIANT_COLUMNS));
    for variant in variants {
        for (seed, outcome) in &variant.runs {
            let Some(outcome) = outcome else { continue };
            let figures = by_place(outcome);
            let cells = names.iter().fold(format!("{seed},{}", run_cells(outcome)), |cells, name| {
                cells + "," + &number(figures.get(name).copied().flatten())
            });
            runs += &row(&variant.values, &cells);
        }
        means += &row(&variant.values, &variant_cells(variant));
    }
    [(RUNS, runs), (VARIANTS, means)].into_iter().try_for_each(|(name, text)| {
        let path = folder.join(name);
        replace_shared_file(&path, |partial| std::fs::write(partial, text).map_err(OutputError::at(&path)))
    })
}

fn row(given: &[String], rest: &str) -> String {
    let cell =
        |text: &String| if text.parse().is_ok_and(f64::is_finite) { text.clone() } else { text_cell(text) };
    given.iter().map(|text| cell(text) + ",").chain([format!("{rest}\n")]).collect()
}

/// The figures of each target and measuring line, under their columns' names.
fn by_place(outcome: &Outcome) -> BTreeMap<String, Option<f64>> {
    let Outcome::Summary(summary) = outcome else { return BTreeMap::new() };
    let targets = summary
        .targets
        .iter()
        .map(|target| (format!("arrived.{}", target.name), Some(target.arrived as f64)));
    targets
        .chain(summary.measuring_lines.iter().map(|line| (format!("flow.{}", line.name), line.flow)))
        .collect()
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
    let Counts { finished, out_of_time, stalled, failed, pending } = counts;
    let figures = evacuation_time.map_or([None; 7], |time| {
        let end = |end: usize| time.interval.map(|ends| ends[end]);
        [Some(time.mean), time.sd, end(0), end(1), Some(time.min), Some(time.percentile_95), Some(time.max)]
    });
    format!(
        "{},{finished},{out_of_time},{stalled},{failed},{pending},{}",
        runs.len(),
        figures.map(number).join(",")
    )
}

fn number(value: Option<f64>) -> String {
    value.map_or(String::new(), |value| ((value * 1e6).round() / 1e6).to_string())
}
