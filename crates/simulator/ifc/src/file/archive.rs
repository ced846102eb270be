//! `.ifczip`. Nothing is written to the disk, so the names in an archive never become paths.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::{PACKING, TEXT_BYTES, too_large};
use crate::Refusal;

/// The model in an archive, or the bytes themselves if they are none.
pub fn unpack(bytes: Vec<u8>) -> Result<Vec<u8>, Refusal> {
    if !bytes.starts_with(b"PK") {
        return if bytes.len() as u64 > TEXT_BYTES { Err(too_large()) } else { Ok(bytes) };
    }
    let damaged = |cause: &dyn std::fmt::Display| Refusal::from(format!("the archive is damaged: {cause}"));
    let mut archive = ZipArchive::new(Cursor::new(&bytes)).map_err(|cause| damaged(&cause))?;
    // macOS adds a file of attributes under the same name.
    let is_model = |name: &str| name.to_lowercase().ends_with(".ifc") && !name.starts_with("__MACOSX/");
    let models = Vec::from_iter((0..archive.len()).filter(|&entry| {
        archive.by_index_raw(entry).is_ok_and(|entry| is_model(&String::from_utf8_lossy(entry.name_raw())))
    }));
    let [model] = models[..] else {
        return Err(format!("the archive must hold one .ifc file, but has {}", models.len()).into());
    };
    let entry = archive.by_index(model).map_err(|cause| format!("the archive cannot be opened: {cause}"))?;
    let (size, mut text) = (entry.size(), Vec::new());
    if size > TEXT_BYTES {
        return Err(too_large());
    }
    if size > PACKING * bytes.len() as u64 {
        return Err(
            format!("the archive unpacks to over {PACKING} times its size, which is the limit").into()
        );
    }
    // The size that it declares may be a lie.
    match entry.take(size + 1).read_to_end(&mut text) {
        Ok(read) if read as u64 == size => Ok(text),
        Ok(_) => Err(damaged(&"its model is not of the size that it declares")),
        Err(cause) => Err(damaged(&cause)),
    }
}
