//! The verification and validation suite. `docs/validation.md` shows its results.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod buildings;
pub mod capacity;
pub mod corridors;
pub mod counterflow;
pub mod experiments;
mod finding;
mod floors;
mod parallel;
mod phenomena;
mod plans;
mod plots;
mod replay;
pub mod report;
pub mod rimea;
mod towers;
mod trial;

pub use finding::{Expected, Finding};
pub use floors::{Entry, entries};
use jostle::Error;
pub use replay::start_positions;
pub use trial::{Suite, Trial};

type Section = fn(&Suite) -> Result<Vec<Finding>, Error>;

const SECTIONS: [(&str, Section); 8] = [
    ("experiments", experiments::findings),
    ("capacity", capacity::findings),
    ("counterflow", counterflow::findings),
    ("rimea", rimea::findings),
    ("floors", floors::findings),
    ("phenomena", phenomena::findings),
    ("plans", plans::findings),
    ("towers", towers::findings),
];

pub fn section_names() -> [&'static str; SECTIONS.len()] {
    SECTIONS.map(|(name, _)| name)
}

/// Runs the `wanted` sections, or all if none is named.
pub fn run(suite: &Suite, wanted: &[String]) -> Result<Vec<Finding>, Error> {
    let sections =
        SECTIONS.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|w| w == name));
    let section = |&(section, findings): &(&'static str, Section)| -> Result<Vec<Finding>, Error> {
        Ok(findings(suite)?.into_iter().map(|finding| Finding { section, ..finding }).collect())
    };
    Ok(parallel::try_map(&Vec::from_iter(sections), section)?.concat())
}
