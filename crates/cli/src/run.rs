//! `jostle run`.

use std::ops::ControlFlow;
use std::path::Path;

use jostle::{Error, Output, Simulation, Status, Summary};

use crate::arguments::Run;
use crate::live::{Live, Watch};
use crate::progress::{ProgressDisplay, catch_interrupts, is_interrupted};
use crate::{complain, say, status, verdict, warn};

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
    let mut progress = ProgressDisplay::new(!arguments.quiet, arguments.steps);
    let record = |watch: Watch| {
        simulation.record(&output, move |simulation| {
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

/// Says how a run ended, and returns the exit status.
pub fn conclude(summary: &Summary, folder: &Path, quiet: bool) -> u8 {
    if !quiet {
        verdict::lines(summary).into_iter().for_each(say);
        say(format_args!("Results are in {}", folder.display()));
    }
    match summary.status {
        Status::Stalled => {
            complain(verdict::stall(summary));
            status::STALLED
        }
        Status::Interrupted => status::INTERRUPTED,
        _ => status::RAN,
    }
}
