//! The trajectory formats.

mod csv;
mod digits;

use crate::folder::{Folder, Result};
use crate::frames::FrameWriter;

/// A file format for trajectories.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// `trajectories.csv`.
    Csv,
}

impl Format {
    pub(crate) fn create(self, folder: &Folder) -> Result<Box<dyn FrameWriter>> {
        Ok(match self {
            Self::Csv => Box::new(csv::Csv::create(folder)?),
        })
    }
}
