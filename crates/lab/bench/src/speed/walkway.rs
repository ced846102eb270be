//! All pairs under helbing1995: the shipped command, the authors' C and the straightforward kernel.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use jostle_figures::sheet::{Sheet, row};
use jostle_ladder::check::Expected;
use jostle_ladder::{LENGTH, State, Walkway, crowd, straightforward_rungs};
use jostle_tuned::{InstructionSet, Precision};

use super::Options;
use super::race::{self, Entrant, Lap, numbers_after, output_of};
use super::shipped::Jostle;
use crate::timing::seconds;

const PEOPLE: usize = 1944;
const PAIRS: f64 = (PEOPLE * (PEOPLE - 1)) as f64;

/// As many as the C program times at once.
const STEPS: usize = 20;

fn scenario(jostle: Jostle, walkway: &Walkway) -> Result<PathBuf> {
    let mut people = String::from("x,y,vx,vy,speed,goal_x,goal_y\n");
    for person in &walkway.people {
        let (State { position: at, velocity: v }, goal) = (person.state, person.goal);
        writeln!(people, "{},{},{},{},{},{},{}", at.x, at.y, v.x, v.y, person.speed, goal.x, goal.y)?;
    }
    jostle.write("walkway.csv", &people)?;
    let (dt, width) = (walkway.dt, walkway.width);
    let text = format!(
        "simulation = {{ model = 'helbing1995', dt = {dt}, routing = 'straight', force_tolerance = 0 }}
        parameters.step_time = {dt}
        geometry.walls = [[-500, 0, 500, 0], [-500, {width}, 500, {width}]]
        groups = [{{ file = 'walkway.csv', radius = 0.01 }}]"
    );
    jostle.write("walkway.toml", &text)
}

#[cfg(target_arch = "x86_64")]
fn time_stamp() -> Result<f64> {
    // SAFETY: every x86-64 CPU has this instruction, and it touches no memory.
    Ok(unsafe { std::arch::x86_64::_rdtsc() } as f64)
}

#[cfg(not(target_arch = "x86_64"))]
fn time_stamp() -> Result<f64> {
    anyhow::bail!("the C program needs an x86 CPU")
}

/// It prints `n`, flops, and the median ticks of the time-stamp counter.
fn c_program(program: &Path) -> Result<Lap> {
    let (started, stamp) = (Instant::now(), time_stamp()?);
    let printed =
        output_of(Command::new(program).arg("--benchmark=vectorize_4").arg(format!("--n_people={PEOPLE}")))?;
    let per_second = (time_stamp()? - stamp) / started.elapsed().as_secs_f64();
    let figures = numbers_after("vectorize_4", &printed)?;
    ensure!(figures.len() > 2 && figures[0] == PEOPLE as f64, "the C program printed: {printed}");
    Ok(Lap::of(figures[2] / per_second, STEPS as f64 * PAIRS))
}

pub fn race(options: &Options, jostle: Jostle) -> Result<Sheet> {
    let walkway = &crowd(PEOPLE, LENGTH, 0);
    let (expected, scenario) = (&Expected::new(walkway), &scenario(jostle, walkway)?);
    let name =
        |program: &str| row!(workload = "all pairs", program = program, people = PEOPLE, unit = "pair");
    let mut entrants = Vec::new();
    for precision in Precision::ALL {
        let sets = InstructionSet::ALL.into_iter().filter(|&set| set.is_available());
        for set in sets.filter(|&set| set != InstructionSet::Portable || set == InstructionSet::widest()) {
            let flags = format!("--backend {} --precision {}", set.name(), precision.name());
            jostle.run(scenario, &format!("{flags} --steps 1"))?;
            let state =
                |[x, y, vx, vy]: [f64; 4]| State { position: [x, y].into(), velocity: [vx, vy].into() };
            let states: Vec<State> = jostle.final_states()?.into_iter().map(state).collect();
            expected
                .compare(&states, precision.error())
                .map_err(anyhow::Error::msg)
                .context(flags.clone())?;
            entrants.push(Entrant::new(
                name(&format!("jostle {} {}", precision.name(), set.name())),
                5,
                move || {
                    let lap = jostle.run(scenario, &format!("{flags} --steps {STEPS}"))?;
                    Ok(Lap { ns: lap.ns / (PEOPLE - 1) as f64, ..Lap::default() })
                },
            ));
        }
    }
    entrants.extend(
        options.c_program.iter().map(|program| Entrant::new(name("C vectorize_4"), 1, || c_program(program))),
    );
    let rung = straightforward_rungs()
        .into_iter()
        .find(|rung| rung.name == "straightforward_f64")
        .context("no baseline")?;
    entrants.push(Entrant::new(name(&rung.name.clone()), 1, move || {
        let mut kernel = (rung.build)(walkway);
        rung.verify(&mut *kernel, expected).map_err(anyhow::Error::msg)?;
        Ok(Lap::of(seconds(|| (0..4).for_each(|_| kernel.step())), 4.0 * PAIRS))
    }));
    race::race(&entrants, options.rounds)
}
