//! The kernel lab's runner: `measure` and `speed` write CSV files, and `report` turns them into plots and
//! tables.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.

mod ladders;
mod model;
mod report;
mod speed;
mod studies;
mod timing;
#[path = "../../../kernels/tuned/benches/rungs/mod.rs"]
mod tuned;

use std::alloc::System;
use std::path::PathBuf;
use std::process::ExitCode;

use cap::Cap;
use clap::Parser;

/// Tells how many bytes a kernel holds.
#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

/// Runs jostle's kernels against each other.
#[derive(Parser)]
enum Command {
    /// Check and time the kernels, and write CSV files
    Measure(studies::Options),
    /// Time the jostle command against its peers, and write CSV files
    Speed(speed::Options),
    /// Draw the plots and fill in the tables from the CSV files
    Report {
        /// The folder of CSV files. Plots go to its subfolder `plots`
        #[arg(long, default_value = "bench-results")]
        results: PathBuf,
        /// Markdown files whose `<!-- table: NAME -->` blocks are to be rewritten
        pages: Vec<PathBuf>,
    },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Measure(options) => studies::run(options),
        Command::Speed(options) => speed::run(&options),
        Command::Report { results, pages } => report::run(&results, &pages),
    };
    if let Err(error) = &outcome {
        eprintln!("error: {error:#}");
    }
    ExitCode::from(u8::from(outcome.is_err()))
}
