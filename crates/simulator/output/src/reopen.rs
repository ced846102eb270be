//! Takes a result folder back to its checkpoint.

use std::io;
use std::path::Path;

use crate::error::{OutputError, Result};
use crate::folder::{Folder, RESULT_FILES};
use crate::tails::SqliteTail;
use crate::written::Written;

impl Folder {
    /// Checks that a run can go on here from where it had `written` to, or else from its start. Only then
    /// is anything removed.
    pub fn reopen(path: &Path, written: Option<&Written>) -> Result<Self> {
        let folder = Self::at(path).locked()?;
        written.map_or(Ok(()), |written| written.check(path))?;
        folder.rewind(written.is_none()).map(|()| folder)
    }
}

impl Written {
    /// Finds out whether the files still hold all that the checkpoint counts on.
    fn check(&self, folder: &Path) -> Result<()> {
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
