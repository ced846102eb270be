//! The `jostle` command. `docs/command-line.md` describes it.
//!
//! This crate is internal. Only the `jostle` crate and the command itself promise to stay as they are.
#![forbid(unsafe_code)]

mod arguments;
mod import;
mod inspect;
mod live;
mod progress;
mod render;
mod resume;
mod run;
mod sweep;
mod terminal;
mod verdict;
mod verify;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Parser, Subcommand};
use jostle::ErrorKind;

use crate::arguments::{ScenarioChoice, ViewChoice};
use crate::terminal::{complain, status};

/// A fast pedestrian crowd simulator. Try `jostle run tower`.
#[derive(Parser)]
#[command(name = "jostle", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate a scenario and write a result folder
    Run(run::Run),
    /// Continue a run from its last checkpoint
    Resume(resume::Resume),
    /// Run a scenario with many seeds and parameter values
    Sweep(sweep::Sweep),
    /// Validate a scenario without running it
    Check {
        #[command(flatten)]
        scenario: ScenarioChoice,
        /// Draw the plan, its targets and the start positions into this PNG
        #[arg(long, value_name = "FILE")]
        draw: Option<PathBuf>,
        #[command(flatten)]
        view: ViewChoice,
    },
    /// Write a drawing or a building model as a scenario that can be edited
    Import(import::Import),
    /// Draw a run as a picture or an animation
    Render(render::Render),
    /// Hold the models against experiments and the RiMEA tests
    Verify(verify::Verify),
    /// List the built-in scenarios, or print one
    Example { name: Option<String> },
    /// Show the CPU's features, the back ends and the GPU adapters
    Info,
}

/// Runs a command line, and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            let _ = usage.print();
            return if usage.use_stderr() { status::BAD_INPUT } else { status::RAN };
        }
    };
    let outcome = match command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Resume(arguments) => resume::resume(&arguments),
        Command::Sweep(arguments) => sweep::sweep(arguments),
        Command::Check { scenario, draw, view } => inspect::check(&scenario, draw.as_deref(), &view),
        Command::Import(arguments) => import::import(&arguments),
        Command::Render(arguments) => render::render(&arguments),
        Command::Verify(arguments) => verify::verify(arguments),
        Command::Example { name } => inspect::example(name.as_deref()),
        Command::Info => Ok(inspect::info()),
    };
    outcome.unwrap_or_else(|error| {
        complain(format_args!("error: {error}"));
        if error.kind() == ErrorKind::Input { status::BAD_INPUT } else { status::FAILED }
    })
}
