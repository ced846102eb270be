//! What the Python half hands over.

use std::path::PathBuf;

use jostle::{Error, ErrorKind, Format, Options, Scenario};
use pyo3::prelude::*;

/// A `jostle.Scenario`.
#[derive(FromPyObject)]
pub struct Source {
    #[pyo3(attribute("_file"))]
    file: Option<PathBuf>,
    #[pyo3(attribute("_json"))]
    json: String,
    #[pyo3(attribute("_settings"))]
    settings: Vec<(String, String)>,
}

impl Source {
    pub fn scenario(self) -> Result<Scenario, Error> {
        let scenario = self.file.map_or_else(|| Ok(Scenario::from_text(self.json)), Scenario::open)?;
        Ok(self.settings.iter().fold(scenario, |scenario, (key, value)| scenario.set(key, value)))
    }
}

pub fn options(backend: &str, precision: &str, threads: Option<i64>) -> Result<Options, Error> {
    let mut options = Options::default();
    (options.backend, options.precision) = (backend.parse()?, precision.parse()?);
    (options.threads, options.joins_workers) = (thread_count(threads), true);
    Ok(options)
}

/// A negative number gets the same refusal as 0.
pub fn thread_count(threads: Option<i64>) -> Option<usize> {
    threads.map(|threads| threads.try_into().unwrap_or(0))
}

pub fn format(name: &str) -> Result<Format, Error> {
    serde_json::from_value(name.into()).map_err(|_| {
        let cause = format!("unknown format `{name}`; choose among csv, sqlite, txt, parquet");
        jostle::internal::error(ErrorKind::Input, cause)
    })
}

#[derive(FromPyObject)]
pub enum Goal {
    Target(String),
    Point([f64; 2]),
    PointOn(String, [f64; 2]),
}

impl From<Goal> for jostle::Goal {
    fn from(goal: Goal) -> Self {
        match goal {
            Goal::Target(name) => Self::Target(name),
            Goal::Point(point) => Self::Point(point),
            Goal::PointOn(floor, point) => Self::PointOn(floor, point),
        }
    }
}
