//! What the command says, and how it exits.

use std::io::Write;

/// The exit statuses.
pub mod status {
    pub const RAN: u8 = 0;
    pub const FAILED: u8 = 1;
    pub const BAD_INPUT: u8 = 2;
    pub const STALLED: u8 = 3;
    pub const INTERRUPTED: u8 = 130;
}

// `println!` would panic once a reader such as `head` has closed the pipe.
pub fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

pub fn complain(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| complain(format_args!("warning: {warning}")));
}
