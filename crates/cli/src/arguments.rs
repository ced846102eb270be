//! The flags that several commands share.

use std::path::{Path, PathBuf};

use clap::Args;
use jostle::{Backend, Error, Options, Precision, Scenario};

#[derive(Args)]
pub struct ScenarioChoice {
    /// A TOML or JSON file, a plan or a building model by itself, or the name of a built-in scenario
    pub scenario: PathBuf,
    /// Use this seed instead of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Replace a value of the scenario, such as simulation.dt=0.005 or groups.staff.count=80
    #[arg(long, value_name = "KEY=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
}

#[derive(Args)]
pub struct Compute {
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
    /// auto, reference, portable, avx2, avx512 or gpu
    #[arg(long, default_value_t)]
    pub backend: Backend,
    /// fast, f32 or f64 [default: f32]
    #[arg(long)]
    pub precision: Option<Precision>,
}

#[derive(Args)]
pub struct ViewChoice {
    /// Show only this floor of a building, from above [default: all of them as a stack]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub floor: Option<String>,
    /// Turn that stack anticlockwise by this many degrees [default: 25]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true)]
    pub turn: Option<f64>,
}

pub fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as simulation.dt=0.005")?;
    Ok((key.to_owned(), value.to_owned()))
}

pub fn scenario(name: &Path, settings: &[(String, String)]) -> Result<Scenario, Error> {
    Ok(settings.iter().fold(Scenario::open(name)?, |scenario, (key, value)| scenario.set(key, value)))
}

impl ScenarioChoice {
    pub fn scenario(&self) -> Result<Scenario, Error> {
        Ok(self.seed.into_iter().fold(scenario(&self.scenario, &self.set)?, Scenario::seed))
    }
}

impl Compute {
    pub fn options(&self) -> Options {
        if self.backend == Backend::Reference
            && self.precision.is_some_and(|precision| precision != Precision::F64)
        {
            crate::terminal::warn(&["the reference back end always works in f64".into()]);
        }
        let mut options = Options::default();
        (options.backend, options.precision, options.threads) =
            (self.backend, self.precision.unwrap_or_default(), self.threads);
        options
    }
}
