//! The result folder.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Every file that a run may write. No other is ever removed.
const RESULT_FILES: [&str; 12] = [
    "summary.json",
    "final.csv",
    "arrivals.csv",
    "trajectories.csv",
    "trajectories.sqlite",
    "trajectories.txt",
    "trajectories.parquet",
    "stats.csv",
    "report.html",
    "pressure.csv",
    "crossings.csv",
    "measurements.csv",
];

#[derive(Debug, thiserror::Error)]
pub enum OutputError {
    #[error("{}: this folder already holds results; choose another, or pass --overwrite", .0.display())]
    Occupied(PathBuf),
    #[error("{}: cannot be written: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
}

impl OutputError {
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Write { path: path.to_owned(), cause }
    }
}

pub(crate) type Result<T, E = OutputError> = std::result::Result<T, E>;

#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// Makes a folder ready for a run.
    pub fn prepare(path: &Path, overwrite: bool) -> Result<Self> {
        for file in
            RESULT_FILES.map(|name| path.join(name)).iter().filter(|file| file.symlink_metadata().is_ok())
        {
            if !overwrite {
                return Err(OutputError::Occupied(path.to_owned()));
            }
            fs::remove_file(file).map_err(OutputError::at(file))?;
        }
        fs::create_dir_all(path).map_err(OutputError::at(path))?;
        Ok(Self(path.to_owned()))
    }

    /// Makes the first of `stem-1`, `stem-2` and so on that `parent` does not have.
    pub fn numbered(parent: &Path, stem: &str) -> Result<Self> {
        fs::create_dir_all(parent).map_err(OutputError::at(parent))?;
        let mut number = 0u64;
        loop {
            number += 1;
            let path = parent.join(format!("{stem}-{number}"));
            match fs::create_dir(&path) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                made => return made.map_err(OutputError::at(&path)).map(|()| Self(path.clone())),
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn file(&self, name: &str) -> PathBuf {
        debug_assert!(RESULT_FILES.contains(&name));
        self.0.join(name)
    }

    /// Writes a whole file, or leaves it as it was.
    pub(crate) fn write(&self, name: &str, content: &[u8]) -> Result<()> {
        let (path, partial) = (self.file(name), self.0.join(format!(".{name}.partial")));
        let written = fs::write(&partial, content).and_then(|()| fs::rename(&partial, &path));
        written.inspect_err(|_| drop(fs::remove_file(&partial))).map_err(OutputError::at(&path))
    }
}
