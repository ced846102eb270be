//! The measurements. Each study writes the CSV file of its name.

mod accuracy;
mod aliasing;
mod ceilings;
mod default_model;
mod exp;
mod kernels;
mod machine;
mod model;

use std::cell::OnceCell;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use jostle_ladder::{Rung, straightforward_rungs};

use crate::model::{FULL_TRACE, HotLoops, hot_loops};

#[derive(Clone, Copy, ValueEnum)]
pub enum Study {
    Machine,
    Kernels,
    Model,
    DefaultModel,
    Ceilings,
    Exp,
    Aliasing,
    Accuracy,
}

#[derive(Args)]
pub struct Options {
    /// The studies to run [default: all]
    studies: Vec<Study>,
    /// Small crowds and few samples
    #[arg(long)]
    quick: bool,
    /// Leave out the kernels whose name/backend does not contain this
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// A kernel drops out before the size at which a step would take longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 1.5)]
    longest_step: f64,
    /// Where to write [default: bench-results, or target/bench-results with --quick or --only]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

/// What the studies share.
pub struct Lab {
    quick: bool,
    longest_step: f64,
    rungs: Vec<Rung>,
    /// For each rung. Tracing is slow, so it is done once and on demand.
    loops: Vec<OnceCell<Option<HotLoops>>>,
}

impl Lab {
    /// The seconds to spend on something that deserves `full` of them in a full run.
    fn budget(&self, full: f64) -> f64 {
        if self.quick { full / 50.0 } else { full }
    }

    fn hot_loops(&self, rung: usize) -> Option<&HotLoops> {
        let trace = || {
            let rung = &self.rungs[rung];
            let found = hot_loops(rung, if self.quick { FULL_TRACE / 8 } else { FULL_TRACE });
            found.inspect_err(|error| eprintln!("warning: {} is not traced: {error:#}", rung.label())).ok()
        };
        self.loops[rung].get_or_init(trace).as_ref()
    }
}

fn all_rungs() -> Vec<Rung> {
    [straightforward_rungs(), jostle_scalar::rungs(), jostle_avx2::rungs(), crate::tuned::tuned_rungs()]
        .into_iter()
        .flatten()
        .collect()
}

pub fn run(options: Options) -> Result<()> {
    let Options { studies, quick, only, longest_step, out } = options;
    ensure!(longest_step > 0.0, "--longest-step must be above 0");
    let mut rungs = all_rungs();
    if let Some(text) = &only {
        rungs.retain(|rung| rung.label().contains(text));
        ensure!(!rungs.is_empty(), "no kernel's name/backend contains `{text}`");
    }
    // A partial run must not replace the committed results by accident.
    let out =
        out.unwrap_or(if quick || only.is_some() { "target/bench-results" } else { "bench-results" }.into());
    std::fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;

    let lab = Lab { quick, longest_step, loops: rungs.iter().map(|_| OnceCell::new()).collect(), rungs };
    for study in if studies.is_empty() { Study::value_variants() } else { &studies } {
        let start = Instant::now();
        let (name, sheet) = match study {
            Study::Machine => ("machine", machine::describe()),
            Study::Kernels => ("kernels", kernels::measure(&lab)?),
            Study::Model => ("model", model::compare(&lab)?),
            Study::DefaultModel => ("default-model", default_model::measure(&lab)?),
            Study::Ceilings => ("ceilings", ceilings::measure(&lab)?),
            Study::Exp => ("exp", exp::measure(&lab)?),
            Study::Aliasing => ("aliasing", aliasing::measure(&lab)?),
            Study::Accuracy => ("accuracy", accuracy::measure(&lab)),
        };
        let path = out.join(name).with_extension("csv");
        sheet.write(&path)?;
        eprintln!("wrote {} in {:.0} s", path.display(), start.elapsed().as_secs_f64());
    }
    Ok(())
}
