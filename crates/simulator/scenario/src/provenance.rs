//! What a scenario was read from, so that a report can say so.

use std::path::Path;

use crate::plan_file::is_plan;

/// Of a longer text, only this many bytes are kept.
const LONGEST_TEXT: usize = 60_000;

#[derive(Clone, Debug)]
pub struct Provenance {
    /// The scenario itself, and then the files that it names.
    pub files: Vec<FileRecord>,
    pub text: String,
    /// `KEY=VALUE`, for each that replaced what the text says.
    pub settings: Vec<String>,
    pub has_people_file: bool,
}

#[derive(Clone, Debug)]
pub struct FileRecord {
    pub name: String,
    pub bytes: usize,
    pub crc32: u32,
}

impl FileRecord {
    pub(crate) fn of(name: &str, content: &[u8]) -> Self {
        Self { name: name.into(), bytes: content.len(), crc32: crc32fast::hash(content) }
    }
}

impl Provenance {
    pub(crate) fn new(label: &str, text: &str, settings: &[String], mut files: Vec<FileRecord>) -> Self {
        let mut name = Path::new(label).file_name().unwrap_or_default().to_string_lossy();
        if is_plan(Path::new(label)) {
            name += " with the default occupants";
        }
        files.insert(0, FileRecord::of(&name, text.as_bytes()));
        Self {
            files,
            text: text[..text.floor_char_boundary(LONGEST_TEXT)].into(),
            settings: settings.to_vec(),
            has_people_file: false,
        }
    }

    /// The scenario's file, without its ending.
    pub(crate) fn name(&self) -> String {
        Path::new(&self.files[0].name).file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn is_text_cut(&self) -> bool {
        self.text.len() < self.files[0].bytes
    }
}
