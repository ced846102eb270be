use std::path::{Path, PathBuf};

use jostle_output::{Folder, RecordingOptions};

use crate::{Error, ErrorKind, Format};

/// What a run writes, and where. Start from [`Output::new`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The result folder. It is made if it is missing.
    pub folder: PathBuf,
    /// Whether results that are already in the folder may be replaced.
    pub overwrite: bool,
    /// The trajectory files. The other results are written even if this is empty.
    pub formats: Vec<Format>,
    /// Frames a second. The nearest rate that divides the steps evenly is used.
    pub fps: f64,
    /// Whether `report.html` is written.
    pub report: bool,
    /// Stops the run after this many steps in all.
    pub steps: Option<u64>,
}

impl Output {
    /// CSV at ten frames a second, with a report.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            overwrite: false,
            formats: vec![Format::Csv],
            fps: 10.0,
            report: true,
            steps: None,
        }
    }

    /// Like [`Output::new`], in the first of `stem-1`, `stem-2` and so on that `parent` does not have yet.
    pub fn numbered(parent: impl AsRef<Path>, stem: &str) -> Result<Self, Error> {
        Ok(Self::new(Folder::numbered(parent.as_ref(), stem).map_err(Error::output)?.path()))
    }

    pub(crate) fn prepare(&self) -> Result<(Folder, RecordingOptions), Error> {
        if !(self.fps.is_finite() && self.fps > 0.0) {
            return Err(Error::new(
                ErrorKind::Input,
                format!("the frame rate must be above 0, but is {}", self.fps),
            ));
        }
        let folder = Folder::prepare(&self.folder, self.overwrite).map_err(Error::output)?;
        Ok((folder, RecordingOptions { formats: self.formats.clone(), fps: self.fps, report: self.report }))
    }
}
