//! Files in, one validated scenario out. `docs/scenario.md` describes the format.
//!
//! Text becomes a tree (`syntax`), the tree a draft (`sections`), and the draft a [`Scenario`] with every
//! person placed and every route checked (`assemble`).
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod assemble;
mod attributes;
mod building;
mod bundle;
mod codeplay;
mod distribution;
mod door_schedule;
mod draft;
mod error;
pub mod examples;
mod field_mesh;
mod files;
mod hazard_file;
mod hazards;
mod import;
pub mod limits;
mod local_origin;
mod map_budget;
mod newcomers;
mod people_file;
mod plan_file;
mod population;
mod provenance;
mod scenario;
mod sections;
mod spreadsheet;
mod syntax;

use std::cell::RefCell;
use std::path::{Path, PathBuf};

pub use attributes::{Attribute, PerAttribute, Values};
pub use building::*;
pub use bundle::Bundle;
pub use distribution::Distribution;
pub use door_schedule::{Door, DoorSchedule, Phase};
pub use error::{InputError, unknown};
pub use field_mesh::{End, FieldMesh, Journey, barrier};
pub use hazards::{Air, Hazard, Hazards, Quantity};
pub use import::{Import, import};
pub use map_budget::MapBudget;
pub use newcomers::Goal;
pub use population::{Cohort, Party, Population, Traveller};
pub use provenance::{FileRecord, Provenance};
pub use scenario::*;

use crate::draft::{Draft, Members};
use crate::files::{Files, Storage};

/// A scenario's text, with what is needed to read it.
#[derive(Clone, Debug)]
pub struct Input {
    /// What messages call it.
    pub label: String,
    pub text: String,
    /// Where the files that it names are looked for.
    pub folder: PathBuf,
}

impl Input {
    /// A plan file by itself stands for a scenario that fills its start areas.
    pub fn read(path: &Path) -> Result<Self, InputError> {
        let text =
            if plan_file::is_plan(path) { import::scenario_round(path)? } else { syntax::read_text(path)? };
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self { label: path.display().to_string(), text, folder })
    }

    /// Each of `settings` is `KEY=VALUE`, and replaces what the text says.
    pub fn load(&self, settings: &[String]) -> Result<Scenario, InputError> {
        draft_of(&self.label, &self.text, settings, &self.folder, Storage::Disk)?.complete()
    }
}

/// A scenario as it was read.
struct Reading {
    draft: Draft,
    /// People's own, if they have any.
    colours: Vec<[u8; 3]>,
    provenance: Provenance,
}

fn draft_of(
    label: &str,
    text: &str,
    settings: &[String],
    folder: &Path,
    storage: Storage,
) -> Result<Reading, InputError> {
    let (mut actors, records) = (codeplay::Actors::default(), RefCell::default());
    let mut root = syntax::parse(label, text, Some((codeplay::ACTORS, &mut |actor| actors.add(actor))))?;
    let is_codeplay = root.has(codeplay::ACTORS);
    for setting in settings {
        syntax::apply(&mut root, setting)?;
    }
    let draft = if is_codeplay {
        actors.fill_in(&mut root)?;
        actors.draft(syntax::Item::root(label, &root))?
    } else {
        sections::read(syntax::Item::root(label, &root), Files { folder, storage, records: &records })?
    };
    let mut provenance = Provenance::new(label, text, settings, records.into_inner());
    provenance.has_people_file = draft
        .groups
        .iter()
        .any(|group| matches!(&group.members, Members::Listed(listed) if listed.place.file != label));
    Ok(Reading { draft, colours: actors.colours, provenance })
}

impl Reading {
    fn complete(self) -> Result<Scenario, InputError> {
        // A plan's own warnings may say why there is no way out.
        let is_of_file = |warning: &&String| {
            self.provenance.files[1..].iter().any(|file| warning.contains(&format!("{}: ", file.name)))
        };
        let warnings = Vec::from_iter(self.draft.warnings.iter().filter(is_of_file).cloned());
        let mut scenario =
            assemble::assemble(self.draft, self.provenance).map_err(|error| error.after(&warnings))?;
        scenario.setup.colours = self.colours;
        Ok(scenario)
    }
}
