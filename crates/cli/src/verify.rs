//! `jostle verify`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use jostle::internal::output_error;
use jostle::{Error, Output};
use jostle_output::OutputError;
use jostle_verify::{Suite, entries, report, section_names, start_positions};

use crate::arguments::{Compute, setting};
use crate::terminal::{complain, say, status};

#[derive(Args)]
pub struct Verify {
    /// The sections to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(section_names()))]
    sections: Vec<String>,
    /// The folder for the CSV, the plots and the page [default: a new one under runs/]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Replace the results that the folder holds
    #[arg(long)]
    overwrite: bool,
    /// How many seeds each test takes
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=10_000))]
    repeats: u64,
    /// Replace a value in every scenario, such as parameters.headway_time=1
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Also replay the experiment 040_c_56_h- from this trajectory file of it
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// Also run the Helsinki drill, from this table of when its people entered the stair
    #[arg(long, value_name = "FILE")]
    drill: Option<PathBuf>,
    #[command(flatten)]
    compute: Compute,
}

fn fail(status: u8, cause: impl std::fmt::Display) -> Result<u8, Error> {
    complain(format_args!("error: {cause:#}"));
    Ok(status)
}

pub fn verify(arguments: Verify) -> Result<u8, Error> {
    let Verify { sections, output, overwrite, repeats, set, replay, drill, compute } = arguments;
    let occupied =
        |folder: &&PathBuf| [report::CSV, report::PAGE].iter().any(|file| folder.join(file).exists());
    if let Some(folder) = output.as_ref().filter(occupied).filter(|_| !overwrite) {
        return Err(output_error(OutputError::Occupied(folder.clone())));
    }
    let (replay, drill) =
        match (replay.as_deref().map(start_positions).transpose(), drill.as_deref().map(entries).transpose())
        {
            (Ok(replay), Ok(drill)) => (replay, drill),
            (Err(cause), _) | (_, Err(cause)) => return fail(status::BAD_INPUT, cause),
        };
    if compute.threads == Some(0) {
        return fail(status::BAD_INPUT, "--threads must be at least 1");
    }
    let suite = Suite { seeds: 1..1 + repeats, options: compute.options(), settings: set, replay, drill };
    let findings = match rayon::ThreadPoolBuilder::new().num_threads(compute.threads.unwrap_or(0)).build() {
        Ok(pool) => pool.install(|| jostle_verify::run(&suite, &sections))?,
        Err(cause) => return fail(status::FAILED, format_args!("cannot start the threads: {cause}")),
    };
    report::lines(&findings).into_iter().for_each(say);

    let folder = output.map_or_else(|| Output::numbered("runs", "verify").map(|output| output.folder), Ok)?;
    if let Err(cause) = report::write(&folder, &suite, &findings) {
        return fail(status::FAILED, cause);
    }
    let failed = findings.iter().filter(|finding| !finding.passes()).count();
    say(format_args!("{failed} of {} failed. Results are in {}", findings.len(), folder.display()));
    Ok(if failed == 0 { status::RAN } else { status::FAILED })
}
