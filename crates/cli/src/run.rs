//! `jostle run`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use jostle::internal::Recording;
use jostle::{Error, Format, Output, Simulation};

use crate::arguments::{Compute, ScenarioChoice};
use crate::live::{Live, Watch};
use crate::progress::{ProgressDisplay, catch_interrupts, is_interrupted};
use crate::terminal::{complain, status, warn};
use crate::verdict::conclude;

const SMALLER_TRAJECTORIES: &str =
    "a lower --fps or --format parquet shrinks them, and --format none leaves them out";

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

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value > 0.0)
        .ok_or("expected a number above 0")
}

pub fn run(arguments: &Run) -> Result<u8, Error> {
    let mut options = arguments.compute.options();
    options.checkpoint_every = arguments.checkpoint_every;
    let mut simulation = Simulation::new(&arguments.scenario.scenario()?, &options)?;
    let overview = simulation.overview();
    warn(&overview.warnings);

    let live = match arguments.live.then(Live::open).transpose() {
        Ok(live) => live,
        Err(cause) => {
            complain(format_args!("error: {cause}"));
            return Ok(status::BAD_INPUT);
        }
    };
    catch_interrupts();
    let mut output = match &arguments.output {
        Some(folder) => Output::new(folder),
        None => Output::numbered("runs", &overview.name)?,
    };
    output.formats = arguments.format.iter().filter_map(|name| name.format()).collect();
    (output.overwrite, output.fps, output.report, output.steps) =
        (arguments.overwrite, arguments.fps, !arguments.no_report, arguments.steps);
    let recording = Recording::start(&mut simulation, &output)?;
    warn(recording.size_warning(&simulation, &output, SMALLER_TRAJECTORIES).as_slice());
    let mut progress = ProgressDisplay::new(!arguments.quiet, arguments.steps);
    let record = |watch: Watch| {
        recording.run(&mut simulation, move |simulation| {
            progress.show(simulation);
            if is_interrupted() { ControlFlow::Break(()) } else { watch(simulation) }
        })
    };
    let summary = match live {
        Some(live) => live.show(record),
        None => record(&mut |_| ControlFlow::Continue(())),
    }?;
    Ok(conclude(&summary, &output.folder, arguments.quiet))
}
