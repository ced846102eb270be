//! `jostle resume`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use jostle::{Backend, Checkpoint, Error, Status};

use crate::progress::{ProgressDisplay, catch_interrupts, is_interrupted};
use crate::terminal::say;
use crate::verdict::conclude;

#[derive(Args)]
pub struct Resume {
    /// The result folder of a run with --checkpoint-every
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Stop after this many steps in all [default: the run's own limit]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Another back end than the run's; its last digits differ
    #[arg(long)]
    backend: Option<Backend>,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub fn resume(&Resume { ref folder, steps, threads, backend, quiet }: &Resume) -> Result<u8, Error> {
    let mut checkpoint = Checkpoint::open(folder)?;
    checkpoint.steps = steps.or(checkpoint.steps);
    (checkpoint.options.threads, checkpoint.options.backend) =
        (threads, backend.unwrap_or(checkpoint.options.backend));
    match checkpoint.outcome() {
        _ if quiet => {}
        Some(summary)
            if summary.status == Status::Duration
                && checkpoint.steps.is_some_and(|last| last <= summary.steps) =>
        {
            say("This run has taken all its steps. A larger --steps lets it go on.");
        }
        Some(_) => say("This run is complete."),
        None => say(format_args!("Resuming at {:.2} s.", checkpoint.time())),
    }
    catch_interrupts();
    let mut progress = ProgressDisplay::new(!quiet, checkpoint.steps);
    let summary = checkpoint.resume(move |simulation| {
        progress.show(simulation);
        if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(conclude(&summary, folder, quiet))
}
