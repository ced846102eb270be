//! The crowd workload in jostle and in other simulators.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};
use jostle_figures::sheet::{Sheet, row};
use jostle_tuned::InstructionSet;

use super::Options;
use super::hall::{Hall, STEPS, check_speed};
use super::race::{self, Entrant, Lap, numbers_after, output_of};
use super::shipped::Jostle;

const PEOPLE: usize = 10_000;

const JUPEDSIM: &str = include_str!("../../../../../scripts/peer-drivers/jupedsim_hall.py");
const LAMMPS: &str = include_str!("../../../../../scripts/peer-drivers/hall.lammps");

/// Each driver prints `result SECONDS PERSON_STEPS MEAN_SPEED`.
fn lap(command: &mut Command) -> Result<Lap> {
    let [seconds, person_steps, speed] = numbers_after("result", &output_of(command)?)?[..] else {
        bail!("{command:?} must print three numbers after `result`");
    };
    check_speed(speed, 0.8)?;
    Ok(Lap::of(seconds, person_steps))
}

fn arguments(hall: &Hall) -> [String; 3] {
    [hall.columns.to_string(), hall.density.to_string(), STEPS.to_string()]
}

fn lammps(program: &Path, input: &Path, hall: &Hall) -> Result<Lap> {
    let mut command = Command::new(program);
    for (name, value) in ["columns", "density", "steps"].into_iter().zip(arguments(hall)) {
        command.args(["-var", name, &value]);
    }
    lap(command.args(["-log", "none", "-in"]).arg(input))
}

pub fn race(options: &Options, jostle: Jostle) -> Result<Sheet> {
    let halls = [Hall::new(jostle, PEOPLE, 1.0)?, Hall::new(jostle, PEOPLE, 2.0)?];
    let (script, input) = (&jostle.write("hall.py", JUPEDSIM)?, &jostle.write("hall.lammps", LAMMPS)?);
    let mut entrants = Vec::new();
    for hall in &halls {
        let workload = format!("{} /m²", hall.density);
        let name = |program: &str| {
            row!(workload = &workload, program = program, people = PEOPLE, unit = "person-step")
        };
        let mut ours = vec![("jostle", ""), ("jostle calibrated", "--set simulation.model=calibrated")];
        ours.extend(InstructionSet::Avx2.is_available().then_some(("jostle avx2", "--backend avx2")));
        for (program, flags) in ours {
            entrants.push(Entrant::new(name(program), 9, move || hall.run(jostle, flags)));
        }
        entrants.extend(
            options
                .lammps
                .iter()
                .map(|lmp| Entrant::new(name("LAMMPS"), 1, move || lammps(lmp, input, hall))),
        );
        entrants.extend(options.rustsim.iter().map(|program| {
            Entrant::new(name("rustsim-crowd"), 1, move || lap(Command::new(program).args(arguments(hall))))
        }));
        entrants.extend(options.python.iter().map(|python| {
            Entrant::new(name("JuPedSim"), 1, move || {
                lap(Command::new(python).arg(script).args(arguments(hall)))
            })
        }));
    }
    race::race(&entrants, options.rounds)
}
