//! `evacuation_time.svg`: a row for each variant, named with the runs that it leaves out.

use std::path::Path;

use jostle_figures::axis::Axis;
use jostle_figures::chart::{Chart, Style};
use jostle_output::{OutputError, replace_shared_file};

use crate::{Findings, Statistics, VariantFindings};

pub const FILE: &str = "evacuation_time.svg";

pub fn draw(findings: &Findings, folder: &Path) -> Result<(), OutputError> {
    let points = |values: fn(&Statistics) -> Vec<f64>| -> Vec<(f64, f64)> {
        let rows = findings
            .variants
            .iter()
            .zip(0..)
            .filter_map(|(variant, row)| Some((variant.evacuation_time?, row)));
        rows.flat_map(|(time, row)| values(&time).into_iter().map(move |value| (value, f64::from(row))))
            .collect()
    };
    let (means, tails) = (points(|time| vec![time.mean]), points(|time| vec![time.percentile_95]));
    let intervals = points(|time| time.interval.into_iter().flatten().collect());

    let times = || [&means, &tails, &intervals].into_iter().flatten().map(|point| point.0);
    let (least, most) = (times().reduce(f64::min).unwrap_or(0.0), times().reduce(f64::max).unwrap_or(1.0));
    let margin = (0.08 * (most - least)).max(0.1);
    let x =
        Axis::linear("Evacuation time of the runs that finished (s)").between(least - margin, most + margin);
    let y = Axis::names("", findings.variants.iter().map(label).collect());
    let by = if findings.keys.is_empty() { String::new() } else { format!(" by {}", findings.heading()) };
    let chart = Chart::new(format!("Evacuation time{by}"), x, y)
        .with("mean", Style::Dots, means)
        .with("95th percentile", Style::Dots, tails)
        .with("95 % interval of the mean", Style::Spans, intervals);
    let path = folder.join(FILE);
    replace_shared_file(&path, |partial| {
        chart.draw(partial).map_err(std::io::Error::other).map_err(OutputError::at(&path))
    })
}

fn label(variant: &VariantFindings) -> String {
    let VariantFindings { counts, runs, .. } = variant;
    if counts.finished == runs.len() {
        variant.name()
    } else {
        format!("{} ({counts} of {})", variant.name(), runs.len())
    }
}
