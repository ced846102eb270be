//! Why a file cannot be written or read.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error("{}: this folder already holds results; choose another, or pass --overwrite", .0.display())]
    Occupied(PathBuf),
    #[error("{}: cannot be written: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    /// What was asked for cannot be done with this file.
    #[error("{}: {cause}", path.display())]
    Refused { path: PathBuf, cause: String },
}

impl OutputError {
    pub fn refusal(path: &Path, cause: impl Into<String>) -> Self {
        Self::Refused { path: path.to_owned(), cause: cause.into() }
    }

    pub fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Write { path: path.to_owned(), cause }
    }
}

pub(crate) type Result<T, E = OutputError> = std::result::Result<T, E>;
