//! `checkpoint.bin`: a line with the version, a CBOR map and a checksum. `docs/checkpoints.md` describes it.
//!
//! Every type in it is part of that format. No field may change its name or meaning, and a new one needs
//! `#[serde(default)]`.

use std::io::{self, ErrorKind};
use std::path::Path;

use jostle_engine::saved::{Mismatch, SavedRoster, SavedRun};
use jostle_scenario::Bundle;
use serde::{Deserialize, Serialize};

use crate::error::{OutputError, Result};
use crate::folder::{CHECKPOINT as FILE, Folder};
use crate::written::Written;
use crate::{Format, Status, Summary, Tally};

const OPENING: &str = "jostle checkpoint ";
const FORMAT_VERSION: &str = "1";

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
    /// Once this returns, the checkpoint survives a power cut. Until then, the one before does.
    pub fn write(&self, folder: &Folder) -> Result<()> {
        let mut bytes = format!("{OPENING}{FORMAT_VERSION}\n").into_bytes();
        ciborium::into_writer(self, &mut bytes)
            .map_err(|cause| OutputError::at(&folder.file(FILE))(io::Error::other(cause)))?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        folder.write_durably(FILE, &bytes)
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let bytes = std::fs::read(&path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound if folder.is_dir() => OutputError::refusal(
                folder,
                format!("there is no {FILE} here; only a run with --checkpoint-every can be resumed"),
            ),
            ErrorKind::NotFound | ErrorKind::NotADirectory => OutputError::refusal(folder, "is not a folder"),
            _ => OutputError::refusal(&path, format!("cannot be read: {cause}")),
        })?;
        decode(&bytes).map_err(|cause| OutputError::refusal(&path, cause))
    }

    /// The summary of a run that needs no resuming.
    pub fn outcome(folder: &Path) -> Option<Summary> {
        Summary::read(folder).filter(|summary| summary.status != Status::Interrupted)
    }

    pub fn mismatch(folder: &Path, cause: Mismatch) -> OutputError {
        OutputError::refusal(&folder.join(FILE), format!("cannot be resumed: {cause}"))
    }
}

fn decode(bytes: &[u8]) -> Result<Checkpoint, String> {
    let damaged = |cause: &str| format!("the checkpoint is damaged: {cause}; the run must be started again");
    let (checked, checksum) = bytes.split_last_chunk().ok_or_else(|| damaged("it is cut short"))?;
    let rest = checked.strip_prefix(OPENING.as_bytes()).ok_or_else(|| damaged("it does not begin as one"))?;
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum is wrong, so it was changed or cut short"));
    }
    let mut parts = rest.splitn(2, |&byte| byte == b'\n');
    let version = String::from_utf8_lossy(parts.next().unwrap_or_default());
    if version != FORMAT_VERSION {
        return Err(format!(
            "the checkpoint is of format version {version:.10}, and this jostle reads {FORMAT_VERSION}; use a later release"
        ));
    }
    ciborium::from_reader(parts.next().unwrap_or_default()).map_err(|cause| damaged(&cause.to_string()))
}
