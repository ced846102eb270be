//! The files of a result folder. `docs/results.md` describes them.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod checkpoint;
mod events;
mod folder;
mod frames;
mod recorder;
mod render;
mod report;
pub mod scene;
mod summary;
mod table;
mod tally;
mod trajectories;
mod written;

pub use checkpoint::{Checkpoint, Request, SavedProgress};
pub use folder::{Folder, OutputError, replace_file};
pub use recorder::{Recorder, RecordingOptions};
pub use render::{Picture, caption, render, save_png};
pub use summary::*;
pub use table::text_cell;
pub use tally::{Tally, headcount};
pub use trajectories::Format;
