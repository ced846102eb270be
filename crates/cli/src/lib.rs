//! The `jostle` command. `docs/command-line.md` describes it.
//!
//! This crate is internal. Only the `jostle` crate and the command itself promise to stay as they are.
#![forbid(unsafe_code)]

mod arguments;
mod inspect;
mod live;
mod progress;
mod render;
mod resume;
mod run;
mod sweep;
mod verdict;
mod verify;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;
use jostle::ErrorKind;

use crate::arguments::{Arguments, Command};

/// The exit statuses.
mod status {
    pub const RAN: u8 = 0;
    pub const FAILED: u8 = 1;
    pub const BAD_INPUT: u8 = 2;
    pub const STALLED: u8 = 3;
    pub const INTERRUPTED: u8 = 130;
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
        Command::Check { scenario, draw } => inspect::check(&scenario, draw.as_deref()),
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

// `println!` would panic once a reader such as `head` has closed the pipe.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

fn complain(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| complain(format_args!("warning: {warning}")));
}
