//! The shipped command against its peers and against itself. `docs/performance.md` has the method.

mod hall;
mod pairs;
mod peers;
mod plans;
mod race;
mod scaling;
mod shipped;
mod walkway;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Study {
    Plans,
    Floors,
    Ladder,
    AllPairs,
    Crowd,
    Scaling,
    Hard,
    Pairs,
}

#[derive(Args)]
pub struct Options {
    /// The studies to run [default: all but the ladder]
    studies: Vec<Study>,
    /// The command to measure
    #[arg(long, value_name = "FILE", default_value = "target/release/jostle")]
    jostle: PathBuf,
    /// A Python that has JuPedSim
    #[arg(long, value_name = "FILE")]
    python: Option<PathBuf>,
    /// LAMMPS's `lmp`
    #[arg(long, value_name = "FILE")]
    lammps: Option<PathBuf>,
    /// The program in scripts/peer-drivers/rustsim
    #[arg(long, value_name = "FILE")]
    rustsim: Option<PathBuf>,
    /// The C program of Matti et al.
    #[arg(long, value_name = "FILE")]
    c_program: Option<PathBuf>,
    /// One more scenario on one floor, beside the project's own plans
    #[arg(long, alias = "building", value_name = "FILE")]
    plan: Vec<PathBuf>,
    /// A build of the command for the ladder, and what it has changed
    #[arg(long, value_name = "STEP=FILE")]
    rung: Vec<String>,
    /// How many turns each program has
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The largest crowd
    #[arg(long, value_name = "PEOPLE", default_value_t = 10_000_000)]
    largest: usize,
    #[arg(long, value_name = "FOLDER", default_value = "bench-results")]
    out: PathBuf,
}

pub fn run(options: &Options) -> Result<()> {
    let out = &options.out;
    std::fs::create_dir_all(out).with_context(|| format!("cannot create {}", out.display()))?;
    let usual =
        Vec::from_iter(Study::value_variants().iter().copied().filter(|&study| study != Study::Ladder));
    for study in if options.studies.is_empty() { &usual } else { &options.studies } {
        let scratch = tempfile::tempdir()?;
        let jostle = shipped::Jostle { program: &options.jostle, scratch: scratch.path() };
        let (name, mut sheet) = match study {
            Study::Plans => ("plans", plans::against_jupedsim(options, jostle)?),
            Study::Floors => ("floors", plans::by_floors(options, jostle)?),
            Study::Ladder => ("third-ladder", plans::ladder(options, jostle)?),
            Study::AllPairs => ("peers", walkway::race(options, jostle)?),
            Study::Crowd => ("peers", peers::race(options, jostle)?),
            Study::Scaling => ("scaling", scaling::by_size(options, jostle)?),
            Study::Hard => ("hard", scaling::hard_cases(options, jostle)?),
            Study::Pairs => ("pairs", pairs::count(jostle)?),
        };
        let path = out.join(name).with_extension("csv");
        // Two studies share this file. No ratio spans both.
        if name == "peers" && path.exists() {
            let unit = sheet.0.first().map_or("", |row| row.text("unit")).to_owned();
            sheet
                .0
                .extend(jostle_figures::sheet::Sheet::read(&path)?.filter(|row| row.text("unit") != unit).0);
            sheet.0.sort_by(|a, b| a.text("unit").cmp(b.text("unit")));
        }
        sheet.write(&path)?;
        eprintln!("wrote {}", path.display());
    }
    Ok(())
}
