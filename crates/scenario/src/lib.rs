//! Files in, one validated scenario out. `docs/scenario.md` describes the format.
//!
//! Text becomes a tree (`syntax`), the tree a draft (`sections`), and the draft a [`Scenario`] with every
//! person placed and every route checked (`assemble`).
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod assemble;
mod codeplay;
mod defaults;
mod distribution;
mod draft;
mod error;
pub mod examples;
pub mod limits;
mod people_file;
mod plan_file;
mod scenario;
mod sections;
mod survey;
mod syntax;

use std::path::{Path, PathBuf};

pub use distribution::Distribution;
pub use error::InputError;
pub use scenario::*;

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
    pub fn read(path: &Path) -> Result<Self, InputError> {
        if plan_file::is_plan(path) {
            let cause = "is a floor plan, not a scenario; name it in one, with `file` under [geometry]";
            return Err(error::Place::file(path.display()).error(cause));
        }
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self { label: path.display().to_string(), text: syntax::read_text(path)?, folder })
    }

    /// Each of `settings` is `KEY=VALUE`, and replaces what the text says.
    pub fn load(&self, settings: &[String]) -> Result<Scenario, InputError> {
        let mut cast = codeplay::Cast::default();
        let mut root =
            syntax::parse(&self.label, &self.text, Some((codeplay::ACTORS, &mut |actor| cast.add(actor))))?;
        let is_codeplay = root.has(codeplay::ACTORS);
        for setting in settings {
            syntax::apply(&mut root, setting)?;
        }
        let draft = if is_codeplay {
            cast.fill_in(&mut root)?;
            cast.draft(syntax::Item::root(&self.label, &root))?
        } else {
            sections::read(syntax::Item::root(&self.label, &root), &self.folder)?
        };
        drop(root);
        let name = Path::new(&self.label).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut scenario = assemble::assemble(draft, name)?;
        scenario.setup.looks.colours = cast.colours;
        Ok(scenario)
    }
}
