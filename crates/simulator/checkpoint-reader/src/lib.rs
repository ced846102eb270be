//! Reads and checks `checkpoint.bin`. Its decoder is more code than all the writers of `jostle-output`, and runs
//! once, so it has a crate of its own that is optimised for size.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

use std::io::ErrorKind;
use std::path::Path;

use jostle_output::{Checkpoint, OutputError};

const FILE: &str = Checkpoint::FILE;
const FORMAT_VERSION: &str = Checkpoint::FORMAT_VERSION;

pub fn read(folder: &Path) -> Result<Checkpoint, OutputError> {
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

fn decode(bytes: &[u8]) -> Result<Checkpoint, String> {
    let damaged = |cause: &str| format!("the checkpoint is damaged: {cause}; the run must be started again");
    let (checked, checksum) = bytes.split_last_chunk().ok_or_else(|| damaged("it is cut short"))?;
    let rest = checked
        .strip_prefix(Checkpoint::OPENING.as_bytes())
        .ok_or_else(|| damaged("it does not begin as one"))?;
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
