//! How far each file of a result folder had got at a checkpoint. This is part of the checkpoint's format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::folder::Folder;
use crate::mark::Mark;
use crate::report::gathered::Gathered;
use crate::tails::{ParquetTail, SqliteTail};

#[derive(Default, Serialize, Deserialize)]
pub struct Written {
    /// For the files that only grow, by name.
    pub(crate) marks: BTreeMap<String, Mark>,
    pub(crate) parquet: Option<ParquetTail>,
    pub(crate) sqlite: Option<SqliteTail>,
    pub(crate) report: Option<Gathered>,
}

/// Where files are opened, and how far they had got if the run is being resumed.
#[derive(Clone, Copy)]
pub struct Opening<'a> {
    pub folder: &'a Folder,
    pub written: Option<&'a Written>,
}

impl Opening<'_> {
    pub fn mark(&self, name: &str) -> Mark {
        self.written.and_then(|written| written.marks.get(name).copied()).unwrap_or_default()
    }
}
