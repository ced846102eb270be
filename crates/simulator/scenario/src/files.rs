//! The files that a scenario names, on the disk or in a bundle.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_bytes::ByteBuf;

use crate::error::{Place, Result};
use crate::provenance::FileRecord;
use crate::syntax::{decode_text, read_bytes};

/// By the name that the scenario gives them.
pub type Contents = BTreeMap<String, ByteBuf>;

#[derive(Clone, Copy)]
pub enum Storage<'a> {
    Disk,
    /// The disk, and a copy of what is read goes here.
    Copying(&'a RefCell<Contents>),
    Bundled(&'a Contents),
}

#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub folder: &'a Path,
    pub storage: Storage<'a>,
    /// Of those that have been read.
    pub records: &'a RefCell<Vec<FileRecord>>,
}

impl<'a> Files<'a> {
    pub fn named(self, name: &'a str) -> File<'a> {
        File { path: self.folder.join(name), name: name.into(), files: self }
    }
}

pub struct File<'a> {
    pub path: PathBuf,
    name: String,
    files: Files<'a>,
}

impl File<'_> {
    /// The plain file at `relative` in this one's folder. No `..` and no symbolic link leads out of that.
    pub fn within_folder(&self, relative: &str) -> Option<Self> {
        let stem = self.name.rfind(['/', '\\']).map_or("", |at| &self.name[..=at]);
        let name = format!("{stem}{relative}");
        let path = self.files.folder.join(&name);
        let is_there = match self.files.storage {
            Storage::Bundled(contents) => contents.contains_key(&name),
            _ => {
                let folder = Path::new(".").join(self.path.parent()?).canonicalize().ok()?;
                path.canonicalize().is_ok_and(|real| real.starts_with(folder) && real.is_file())
            }
        };
        is_there.then_some(Self { path, name, files: self.files })
    }

    pub fn place(&self) -> Place {
        Place::file(self.path.display())
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        let bytes = self.fetch()?;
        let mut records = self.files.records.borrow_mut();
        if records.iter().all(|record| record.name != self.name) {
            records.push(FileRecord::of(&self.name, &bytes));
        }
        Ok(bytes)
    }

    fn fetch(&self) -> Result<Vec<u8>> {
        match self.files.storage {
            Storage::Disk => read_bytes(&self.path),
            Storage::Copying(copies) => read_bytes(&self.path).inspect(|bytes| {
                copies.borrow_mut().insert(self.name.clone(), bytes.clone().into());
            }),
            Storage::Bundled(contents) => (contents.get(&self.name).map(|bytes| bytes.to_vec()))
                .ok_or_else(|| self.place().error("is not among the files that came with the scenario")),
        }
    }

    pub fn text(&self) -> Result<String> {
        decode_text(self.bytes()?, &self.place())
    }
}
