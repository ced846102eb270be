//! How the cost of a step holds up with size, threads, and crowds that are harder than the hall.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use jostle_figures::sheet::{Sheet, row};

use super::Options;
use super::hall::Hall;
use super::race::{Entrant, Lap, race};
use super::shipped::Jostle;

const DENSITY: f64 = 2.0;

/// Larger crowds take one turn, after the others.
const INTERLEAVED: usize = 1_000_000;

const JAM: &str = "geometry = { walkable = [0, 0, 43, 40], walls = [[40, 0, 40, 19], [40, 21, 40, 40]] }
    targets = [{ name = 'exit', area = [42, 0, 43, 40] }]
    groups = [{ count = 2000, area = [0, 0, 40, 40], radius = 0.25, speed = 1.3 }]";

const COUNTERFLOW: &str = "geometry = { walkable = [0, 0, 100, 40], periodic_x = true }
    groups = [
        { count = 2000, direction = [1, 0], radius = 0.25, speed = 1.3 },
        { count = 2000, direction = [-1, 0], radius = 0.25, speed = 1.3 },
    ]";

/// Those two are timed between these moments, in s.
const WINDOW: [f64; 2] = [60.0, 70.0];

pub fn by_size(options: &Options, jostle: Jostle) -> Result<Sheet> {
    let sizes = (2..8).map(|power| 10usize.pow(power)).filter(|&people| people <= options.largest);
    let halls = sizes.map(|people| Hall::new(jostle, people, DENSITY)).collect::<Result<Vec<_>>>()?;
    let (mut small, mut large) = (Vec::new(), Vec::new());
    for hall in &halls {
        let (entrants, threads) =
            if hall.people() <= INTERLEAVED { (&mut small, 1..=2) } else { (&mut large, 2..=2) };
        for threads in threads {
            let laps = (300_000 / hall.people()).clamp(1, 15);
            let run = move || hall.run(jostle, &format!("--threads {threads}"));
            entrants.push(Entrant::new(row!(people = hall.people(), threads = threads), laps, run));
        }
    }
    Ok(Sheet([race(&small, options.rounds)?.0, race(&large, 1)?.0].concat()))
}

pub fn hard_scenarios(jostle: Jostle) -> Result<[(&'static str, PathBuf); 2]> {
    let write = |name: &str, text: &str| {
        let head = format!("simulation = {{ model = 'helbing2000', dt = 0.01, duration = {} }}", WINDOW[1]);
        jostle.write(name, &format!("{head}\n{text}"))
    };
    Ok([("jam at a door", write("jam.toml", JAM)?), ("counterflow", write("counterflow.toml", COUNTERFLOW)?)])
}

fn in_window(jostle: Jostle, scenario: &Path, flags: &str) -> Result<Lap> {
    jostle.run(scenario, flags)?;
    let states = jostle.final_states()?;
    ensure!(
        states.len() > 1000 && states.as_flattened().iter().all(|value| value.is_finite()),
        "the crowd is lost"
    );
    let frames =
        jostle.sheet("stats.csv")?.filter(|row| row.number("time").is_some_and(|time| time > WINDOW[0]));
    let costs = frames.points("step_seconds", "inside");
    Ok(Lap::of(costs.iter().map(|cost| cost.0).sum(), costs.iter().map(|cost| cost.1).sum()))
}

pub fn hard_cases(options: &Options, jostle: Jostle) -> Result<Sheet> {
    let (sparse, dense) = (&Hall::new(jostle, 10_000, 1.0)?, &Hall::new(jostle, 10_000, DENSITY)?);
    let scenarios = hard_scenarios(jostle)?;
    let mut entrants = Vec::new();
    for (model, flags) in [("helbing2000", ""), ("jostle2026", "--set simulation.model=jostle2026")] {
        let name = |case: &str| row!(case = case, model = model);
        for hall in [sparse, dense] {
            entrants.push(Entrant::new(name(&format!("hall, {} /m²", hall.density)), 5, move || {
                hall.run(jostle, flags)
            }));
        }
        for (case, scenario) in &scenarios {
            entrants.push(Entrant::new(name(case), 1, move || in_window(jostle, scenario, flags)));
        }
    }
    race(&entrants, options.rounds)
}
