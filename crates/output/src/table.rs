//! A streamed CSV file that only ever holds whole rows.

use std::fmt::Display;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use crate::folder::{Folder, OutputError, Result};

/// Rows are written out once they take this many bytes.
const BUFFER: usize = 1 << 17;

pub struct Table {
    path: PathBuf,
    file: File,
    written: u64,
    /// Whole rows that are still to be written.
    pub pending: Vec<u8>,
}

impl Table {
    pub fn create(folder: &Folder, name: &str, header: &str) -> Result<Self> {
        let path = folder.file(name);
        let file = File::create(&path).map_err(OutputError::at(&path))?;
        let mut table = Self { path, file, written: 0, pending: Vec::new() };
        table.row(header)?;
        table.flush()?;
        Ok(table)
    }

    pub fn row(&mut self, row: impl Display) -> Result<()> {
        writeln!(self.pending, "{row}").map_err(OutputError::at(&self.path))?;
        self.flush_if_full()
    }

    pub fn flush_if_full(&mut self) -> Result<()> {
        if self.pending.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        let outcome = self.file.write_all(&self.pending);
        match outcome {
            Ok(()) => self.written += self.pending.len() as u64,
            // A full disk must not leave half a row.
            Err(_) => drop(self.file.set_len(self.written)),
        }
        self.pending.clear();
        outcome.map_err(OutputError::at(&self.path))
    }
}

/// A user's text as a cell that a spreadsheet will not take for a formula.
pub fn text_cell(text: &str) -> String {
    let guard =
        if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let cells = ["staff", "=1+1", "a,\"b\"", "-x;=2"].map(text_cell);
        assert_eq!(cells, ["staff", "'=1+1", "\"a,\"\"b\"\"\"", "\"'-x;=2\""]);
    }
}
