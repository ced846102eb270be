//! Many runs of one scenario, and their statistics. `docs/studies.md` describes it.
//!
//! A [`Sweep`] hands out self-contained tasks and takes their outcomes in any order, so that threads,
//! shards and a cluster all come to the same tables.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod design;
mod findings;
mod journal;
mod plot;
mod statistics;
mod sweep;
mod tables;
mod task;

use std::fmt::Display;

use jostle::{Error, ErrorKind};

pub use design::{Design, Seeds, Shard, Variation};
pub use findings::{Counts, Findings, VariantFindings};
pub use statistics::Statistics;
pub use sweep::{Run, Sweep};
pub use task::{Outcome, perform};

fn refusal(message: impl Display) -> Error {
    jostle::internal::error(ErrorKind::Input, message)
}

fn failure(message: impl Display) -> Error {
    jostle::internal::error(ErrorKind::System, message)
}
