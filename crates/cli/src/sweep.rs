//! `jostle sweep`.

use std::path::PathBuf;

use clap::Args;
use jostle::Error;
use jostle_sweep::{Design, Findings, Seeds, Shard, VariantFindings, Variation};

use crate::arguments::{Compute, scenario, setting};
use crate::progress::{bar, catch_interrupts, is_interrupted};
use crate::terminal::{complain, say, status};

#[derive(Args)]
pub struct Sweep {
    /// A TOML or JSON file, or the name of a built-in scenario
    scenario: PathBuf,
    /// The folder for the tables and the plot; runs that it already has are skipped
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Ranges include both ends, as in 1..100 or 3,7,20..29
    #[arg(long, default_value = "1..10")]
    seeds: Seeds,
    /// Try each of these values; several --vary give every combination
    #[arg(long, value_name = "KEY=A,B,C")]
    vary: Vec<Variation>,
    /// Replace a value of the scenario in every run
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Do only every Nth run, from the Ith on; 0 is the same as N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Take over the runs of shards that wrote to other folders
    #[arg(long, value_name = "DIR", num_args = 1..)]
    merge: Vec<PathBuf>,
    /// Discard the runs that the folder holds
    #[arg(long)]
    overwrite: bool,
    #[command(flatten)]
    compute: Compute,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub fn sweep(arguments: Sweep) -> Result<u8, Error> {
    let Sweep { output, seeds: Seeds(seeds), vary: variations, shard, merge, overwrite, quiet, .. } =
        arguments;
    let design = Design { seeds, variations, options: arguments.compute.options(), shard, merge, overwrite };
    let sweep = jostle_sweep::Sweep::open(&scenario(&arguments.scenario, &arguments.set)?, design, &output)?;

    catch_interrupts();
    let bar = bar(!quiet, sweep.pending.len() as u64, "{bar:30} {pos} of {len} runs, {eta} to go");
    let ran = sweep.run(is_interrupted, || bar.iter().for_each(|bar| bar.inc(1)));
    drop(bar);
    let findings = ran.and(sweep.finish())?;

    if !quiet {
        if sweep.skipped > 0 {
            say(format_args!("Skipped {} runs that were already done.", sweep.skipped));
        }
        table(&findings).into_iter().for_each(say);
        say(format_args!("Results are in {}", output.display()));
    }
    findings.warnings().into_iter().for_each(|warning| complain(format_args!("warning: {warning}")));
    let any =
        |count: fn(&VariantFindings) -> usize| findings.variants.iter().any(|variant| count(variant) > 0);
    Ok(if is_interrupted() {
        status::INTERRUPTED
    } else if any(|variant| variant.counts.failed) {
        status::FAILED
    } else if any(|variant| variant.counts.stalled) {
        status::STALLED
    } else {
        status::RAN
    })
}

fn table(findings: &Findings) -> Vec<String> {
    let heading = [
        findings.heading(),
        "finished".into(),
        "mean (s)".into(),
        "95 % interval".into(),
        "p95 (s)".into(),
        String::new(),
    ];
    let cells = |variant: &VariantFindings| {
        let (time, or_dash) = (variant.evacuation_time, |text: Option<String>| text.unwrap_or("-".into()));
        [
            variant.name(),
            format!("{} of {}", variant.counts.finished, variant.runs.len()),
            or_dash(time.map(|time| format!("{:.2}", time.mean))),
            or_dash(time.and_then(|time| time.interval).map(|[low, high]| format!("{low:.2} to {high:.2}"))),
            or_dash(time.map(|time| format!("{:.2}", time.percentile_95))),
            variant.counts.to_string(),
        ]
    };
    let rows: Vec<_> = [heading].into_iter().chain(findings.variants.iter().map(cells)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let [first, second, third, fourth, fifth] = std::array::from_fn(width);
    let line = |[name, finished, mean, interval, tail, others]: &[String; 6]| {
        format!("{name:first$}  {finished:>second$}  {mean:>third$}  {interval:>fourth$}  {tail:>fifth$}  {others}").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
