//! How far each file of a result folder had got at a checkpoint. This is part of the checkpoint's format.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::folder::{OutputError, RESULT_FILES, Result};
use crate::report::Gathered;
use crate::trajectories::{ParquetTail, SqliteTail};

#[derive(Default, Serialize, Deserialize)]
pub struct Written {
    /// For the files that only grow, by name.
    pub(crate) marks: BTreeMap<String, Mark>,
    pub(crate) parquet: Option<ParquetTail>,
    pub(crate) sqlite: Option<SqliteTail>,
    pub(crate) report: Option<Gathered>,
}

/// The first bytes of a file.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub bytes: u64,
    crc32: u32,
}

impl Mark {
    pub fn advance(&mut self, bytes: &[u8]) {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.crc32);
        hasher.update(bytes);
        *self = Self { bytes: self.bytes + bytes.len() as u64, crc32: hasher.finalize() };
    }

    /// Opens the file to go on from here, without whatever came after. It is made if it is missing.
    pub fn open(&self, path: &Path) -> io::Result<File> {
        let mut file = File::options().write(true).create(true).truncate(self.bytes == 0).open(path)?;
        if self.bytes > 0 {
            file.set_len(self.bytes)?;
            file.seek(SeekFrom::End(0))?;
        }
        Ok(file)
    }

    fn is_start_of(&self, path: &Path) -> io::Result<bool> {
        let (mut reader, mut found) =
            (BufReader::with_capacity(1 << 17, File::open(path)?.take(self.bytes)), Self::default());
        while let piece @ [_, ..] = reader.fill_buf()? {
            found.advance(piece);
            let length = piece.len();
            reader.consume(length);
        }
        Ok(found == *self)
    }
}

impl Written {
    /// Finds out whether the files still hold all that the checkpoint counts on.
    pub(crate) fn check(&self, folder: &Path) -> Result<()> {
        let verdict = |name: &str, intact: io::Result<bool>| {
            let cause = match intact {
                Ok(true) => return Ok(()),
                Ok(false) => "was changed or cut short since the checkpoint".into(),
                Err(cause) => format!("cannot be read: {cause}"),
            };
            Err(OutputError::refusal(
                &folder.join(name),
                format!("{cause}; the run cannot be resumed without it"),
            ))
        };
        for name in RESULT_FILES {
            self.marks
                .get(*name)
                .map_or(Ok(()), |mark| verdict(name, mark.is_start_of(&folder.join(name))))?;
        }
        let name = SqliteTail::FILE;
        self.sqlite.as_ref().map_or(Ok(()), |tail| verdict(name, tail.follows(&folder.join(name))))
    }
}
