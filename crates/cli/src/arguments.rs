//! The commands and their flags.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};
use jostle::{Backend, Error, Format, Options, Precision, Scenario};

/// A fast pedestrian crowd simulator. Try `jostle run building`.
#[derive(Parser)]
#[command(name = "jostle", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Simulate a scenario and write a result folder
    Run(Run),
    /// Continue a run from its last checkpoint
    Resume(crate::resume::Resume),
    /// Run a scenario with many seeds and parameter values
    Sweep(crate::sweep::Sweep),
    /// Validate a scenario without running it
    Check {
        #[command(flatten)]
        scenario: ScenarioChoice,
        /// Draw the plan, its targets and the start positions into this PNG
        #[arg(long, value_name = "FILE")]
        draw: Option<PathBuf>,
    },
    /// Draw a run as a picture or an animation
    Render(crate::render::Render),
    /// Hold the models against experiments and the RiMEA tests
    Verify(crate::verify::Verify),
    /// List the built-in scenarios, or print one
    Example { name: Option<String> },
    /// Show the CPU's features, the back ends and the GPU adapters
    Info,
}

#[derive(Args)]
pub struct ScenarioChoice {
    /// A TOML or JSON file, or the name of a built-in scenario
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
pub struct Run {
    #[command(flatten)]
    pub scenario: ScenarioChoice,
    /// The result folder [default: a new one under runs/]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Replace the results that the folder holds
    #[arg(long)]
    pub overwrite: bool,
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    pub steps: Option<u64>,
    #[command(flatten)]
    pub compute: Compute,
    /// The trajectory formats, separated by commas
    #[arg(long, value_delimiter = ',', default_value = "csv")]
    pub format: Vec<FormatName>,
    /// Frames a second; the nearest rate that divides the steps evenly is used
    #[arg(long, value_name = "F", default_value_t = 10.0, value_parser = positive)]
    pub fps: f64,
    /// Write no report.html
    #[arg(long)]
    pub no_report: bool,
    /// Write a checkpoint for `jostle resume` every S simulated seconds, rounded to whole ones
    #[arg(long, value_name = "S", value_parser = positive)]
    pub checkpoint_every: Option<f64>,
    /// Show the run in a window as it goes
    #[arg(long)]
    pub live: bool,
    /// Print only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    Csv,
    Sqlite,
    Txt,
    Parquet,
    None,
}

impl FormatName {
    pub fn format(self) -> Option<Format> {
        match self {
            Self::Csv => Some(Format::Csv),
            Self::Sqlite => Some(Format::Sqlite),
            Self::Txt => Some(Format::Txt),
            Self::Parquet => Some(Format::Parquet),
            Self::None => None,
        }
    }
}

pub fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as simulation.dt=0.005")?;
    Ok((key.to_owned(), value.to_owned()))
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("expected a number above 0")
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
            crate::warn(&["the reference back end always works in f64".into()]);
        }
        let mut options = Options::default();
        (options.backend, options.precision, options.threads) =
            (self.backend, self.precision.unwrap_or_default(), self.threads);
        options
    }
}
