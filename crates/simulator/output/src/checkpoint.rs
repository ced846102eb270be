//! `checkpoint.bin`: a line with the version, a CBOR map and a checksum. `docs/checkpoints.md` describes it,
//! and `jostle-checkpoint-reader` reads it.
//!
//! Every type in it is part of that format. No field may change its name or meaning, and a new one needs
//! `#[serde(default)]`.

use std::io;
use std::path::Path;

use jostle_engine::saved::{Mismatch, SavedRoster, SavedRun};
use jostle_scenario::Bundle;
use serde::{Deserialize, Serialize};

use crate::error::{OutputError, Result};
use crate::folder::{CHECKPOINT as FILE, Folder};
use crate::written::Written;
use crate::{Format, Status, Summary, Tally};

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    /// The release that wrote it.
    pub release: String,
    pub scenario: Bundle,
    /// What is added to its positions to get the user's coordinates.
    pub origin: [f64; 2],
    pub roster: SavedRoster,
    /// The step at which the scenario's duration is up.
    pub duration_steps: u64,
    pub request: Request,
    /// `None` before the first step.
    pub progress: Option<SavedProgress>,
}

/// What the run was asked to do.
#[derive(Serialize, Deserialize)]
pub struct Request {
    pub backend: String,
    pub precision: String,
    pub recording: RecordingOptions,
    pub last_step: Option<u64>,
    pub checkpoint_every: f64,
}

/// What is to be written.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RecordingOptions {
    pub formats: Vec<Format>,
    /// The nearest rate that divides the steps evenly is used.
    pub fps: f64,
    pub report: bool,
}

#[derive(Serialize, Deserialize)]
pub struct SavedProgress {
    pub time: f64,
    pub run: SavedRun,
    pub tally: Tally,
    pub written: Written,
}

impl Checkpoint {
    pub const FILE: &str = FILE;
    pub const OPENING: &str = "jostle checkpoint ";
    pub const FORMAT_VERSION: &str = "1";

    /// Once this returns, the checkpoint survives a power cut. Until then, the one before does.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        let mut bytes = format!("{}{}\n", Self::OPENING, Self::FORMAT_VERSION).into_bytes();
        ciborium::into_writer(self, &mut bytes)
            .map_err(|cause| OutputError::at(&folder.file(FILE))(io::Error::other(cause)))?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        folder.write_durably(FILE, &bytes)
    }

    /// The summary of a run that needs no resuming.
    pub fn outcome(folder: &Path) -> Option<Summary> {
        Summary::read(folder).filter(|summary| summary.status != Status::Interrupted)
    }

    pub fn mismatch(folder: &Path, cause: Mismatch) -> OutputError {
        OutputError::refusal(&folder.join(FILE), format!("cannot be resumed: {cause}"))
    }
}
