//! A streamed CSV file that only ever holds whole rows.

use std::fmt::Display;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use jostle_scenario::Setup;

use crate::cells::Cells;
use crate::error::{OutputError, Result};
use crate::mark::Mark;
use crate::written::{Opening, Written};

/// Rows are written out once they take this many bytes.
const BUFFER: usize = 1 << 17;

pub struct Table {
    name: &'static str,
    path: PathBuf,
    file: File,
    written: Mark,
    /// Whole rows that are still to be written.
    pub pending: Vec<u8>,
}

impl Table {
    pub fn open(opening: Opening, name: &'static str, header: &str) -> Result<Self> {
        let (path, written) = (opening.folder.file(name), opening.mark(name));
        let file = written.open(&path).map_err(OutputError::at(&path))?;
        let mut table = Self { name, path, file, written, pending: Vec::new() };
        if written.bytes == 0 {
            table.row(header)?;
            table.flush()?;
        }
        Ok(table)
    }

    /// Brings all rows to the disk, and notes where they end.
    pub fn save(&mut self, written: &mut Written) -> Result<()> {
        self.flush()?;
        written.marks.insert(self.name.into(), self.written);
        self.file.sync_data().map_err(OutputError::at(&self.path))
    }

    pub fn row(&mut self, row: impl Display) -> Result<()> {
        writeln!(self.pending, "{row}").map_err(OutputError::at(&self.path))?;
        self.flush_if_full()
    }

    /// A row that is put together without `format!`, for tables with one for each person.
    #[inline]
    pub fn cells(&mut self, fill: impl FnOnce(&mut Cells)) -> Result<()> {
        fill(&mut Cells(&mut self.pending));
        self.pending.pop();
        self.pending.push(b'\n');
        self.flush_if_full()
    }

    pub fn flush_if_full(&mut self) -> Result<()> {
        if self.pending.len() >= BUFFER { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<()> {
        let outcome = self.file.write_all(&self.pending);
        match outcome {
            Ok(()) => self.written.advance(&self.pending),
            // A full disk must not leave half a row.
            Err(_) => drop(self.file.set_len(self.written.bytes)),
        }
        self.pending.clear();
        outcome.map_err(OutputError::at(&self.path))
    }
}

/// What goes before a text that a spreadsheet would take for a formula.
pub fn formula_guard(text: &str) -> &'static str {
    if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" }
}

/// A user's text as a cell that stays text.
pub fn text_cell(text: &str) -> String {
    let guard = formula_guard(text);
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// What the last column of a table of positions can hold. Empty without floors.
pub struct FloorCells(pub Vec<String>);

impl FloorCells {
    pub fn of(setup: &Setup) -> Self {
        Self(
            setup
                .building()
                .iter()
                .flat_map(|building| &building.names)
                .map(|name| text_cell(name))
                .collect(),
        )
    }

    pub fn header(&self, others: &str) -> String {
        if self.0.is_empty() { others.into() } else { format!("{others},z,floor") }
    }

    #[inline]
    pub fn get(&self, floor: u16) -> Option<&str> {
        self.0.get(usize::from(floor)).map(String::as_str)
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
