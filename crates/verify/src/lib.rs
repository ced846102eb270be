//! The verification and validation suite. `docs/validation.md` shows its results.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

pub mod counterflow;
pub mod experiments;
mod finding;
mod phenomena;
mod plans;
pub mod rimea;
mod trial;

pub use finding::{Expected, Finding};
use jostle::Error;
use rayon::prelude::*;
pub use trial::{Suite, Trial};

type Section = fn(&Suite) -> Result<Vec<Finding>, Error>;

pub const SECTIONS: [(&str, Section); 5] = [
    ("experiments", experiments::findings),
    ("counterflow", counterflow::findings),
    ("rimea", rimea::findings),
    ("phenomena", phenomena::findings),
    ("plans", plans::findings),
];

/// Runs every test, on all cores.
pub fn run(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let section = |&(section, findings): &(&'static str, Section)| -> Result<Vec<Finding>, Error> {
        Ok(findings(suite)?.into_iter().map(|finding| Finding { section, ..finding }).collect())
    };
    Ok(SECTIONS.par_iter().map(section).collect::<Result<Vec<_>, _>>()?.concat())
}
