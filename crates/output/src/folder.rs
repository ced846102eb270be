//! The result folder.

use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Every file that a run may write. No other is ever removed.
const RESULT_FILES: &[&str] = &[
    "summary.json",
    "final.csv",
    "arrivals.csv",
    "trajectories.csv",
    "trajectories.sqlite",
    // A killed run leaves this, and SQLite would apply it to the next database of that name.
    "trajectories.sqlite-journal",
    "trajectories.wkt",
    "trajectories.scene.json",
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
    /// What was asked for cannot be done with this file.
    #[error("{}: {cause}", path.display())]
    Refused { path: PathBuf, cause: String },
}

impl OutputError {
    pub(crate) fn refusal(path: &Path, cause: impl Into<String>) -> Self {
        Self::Refused { path: path.to_owned(), cause: cause.into() }
    }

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
        let files = RESULT_FILES.iter().map(|name| path.join(name));
        let present: Vec<PathBuf> = files.filter(|file| file.symlink_metadata().is_ok()).collect();
        for file in &present {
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
        self.write_with(name, |file| file.write_all(content))
    }

    pub(crate) fn write_with(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<fs::File>) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.file(name);
        replace_file(&path, |partial| {
            let file = fs::File::create(partial).map(|file| BufWriter::with_capacity(1 << 17, file));
            file.and_then(|mut file| fill(&mut file).and_then(|()| file.flush()))
                .map_err(OutputError::at(&path))
        })
    }
}

/// `write` makes a hidden file beside `path`, which takes its place only once it is whole.
pub(crate) fn replace_file(path: &Path, write: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let partial = path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().display()));
    let written = write(&partial).and_then(|()| fs::rename(&partial, path).map_err(OutputError::at(path)));
    written.inspect_err(|_| drop(fs::remove_file(&partial)))
}
