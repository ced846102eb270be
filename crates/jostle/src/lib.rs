//! A fast pedestrian crowd simulator. Units are metres, seconds and kilograms.
//!
//! ```
//! use jostle::{Options, Scenario, Simulation};
//!
//! let scenario = Scenario::example("room")?.seed(7);
//! let summary = Simulation::new(&scenario, &Options::default())?.run();
//! assert_eq!(summary.people.arrived, 200);
//! println!("everyone is out after {:?} s", summary.evacuation_time);
//! # Ok::<(), jostle::Error>(())
//! ```
//!
//! This crate keeps working in later releases. The `jostle-*` crates under it are internal.
#![forbid(unsafe_code)]
#![deny(missing_docs)]

mod changes;
mod checkpoint;
mod error;
mod first_checkpoint;
mod import;
mod options;
mod output;
mod picture;
mod recording;
mod scenario;
mod simulation;

pub use changes::{Goal, Newcomer};
pub use checkpoint::Checkpoint;
pub use error::{Error, ErrorKind};
pub use jostle_output::{
    AreaSummary, DoseSummary, FloorSummary, Format, Headcount, LiftSummary, LineSummary, Occupant, Picture,
    PressureSummary, ProfileSummary, SourceSummary, StabilitySummary, StairSummary, StalledPerson, Status,
    Summary, TargetSummary, Timing,
};
pub use jostle_picture::Colouring;
pub use options::{Backend, Options, Precision};
pub use output::Output;
pub use picture::{Snapshot, render};
pub use scenario::{Overview, Scenario};
pub use simulation::{Person, Simulation};

/// For jostle's own fronts. Nothing in here is promised to stay.
#[doc(hidden)]
pub mod internal {
    pub use crate::checkpoint::reopen;
    pub use crate::error::{error, output_error};
    pub use crate::import::import;
    pub use crate::options::gpu_adapters;
    pub use crate::picture::{floor_count, pixels};
    pub use crate::recording::Recording;
    pub use crate::scenario::{bundle, unbundle};
    pub use jostle_picture::Viewpoint;
}

/// The Rust examples of the README and the manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/checkpoints.md")]
struct Manual;
