//! A place in a file that only grows. This is part of the checkpoint's format.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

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

    pub fn is_start_of(&self, path: &Path) -> io::Result<bool> {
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
