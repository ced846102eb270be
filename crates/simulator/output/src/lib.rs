//! The files of a result folder. `docs/results.md` describes them.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod background;
mod building_summary;
mod cells;
mod checkpoint;
mod error;
mod events;
mod folder;
mod format;
mod frame;
mod frames;
mod mark;
mod occupants;
mod ordering;
mod people_summary;
mod recorder;
mod render;
mod reopen;
mod report;
pub mod scene;
mod summary;
mod table;
mod tails;
mod tally;
mod trajectories;
mod written;

pub use checkpoint::{Checkpoint, RecordingOptions, Request, SavedProgress};
pub use error::OutputError;
pub use folder::{Folder, replace_file, replace_shared_file};
pub use format::Format;
pub use frame::Row;
pub use occupants::{Occupant, occupants};
pub use recorder::Recorder;
pub use render::{Picture, caption, render, save_png, viewpoint};
pub use summary::*;
pub use table::text_cell;
pub use tally::{Tally, headcount};
