//! Whole runs of the default model on floor plans. The cost is the command's wall time for each person-second.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use jostle_figures::sheet::{Sheet, row};

use super::Options;
use super::race::{Entrant, Lap, numbers_after, output_of, race};
use super::shipped::{Jostle, WITH_REPORT};

const JUPEDSIM: &str = include_str!("../../../../../scripts/peer-drivers/jupedsim_plan.py");

macro_rules! plan {
    ($name:literal) => {
        include_str!(concat!("../../../../../scenarios/performance/", $name, ".toml"))
    };
}

/// The group is the last table of its file.
const LATE_START: &str = "start = { distribution = 'lognormal', mean = 120, sd = 90 }\n";

/// The ladder climbs on this many of the plans.
const CLIMBED: usize = 4;

/// Each with its name, and whether JuPedSim can run it: it has neither start times nor floors.
fn own_plans() -> [(&'static str, String, bool); 6] {
    [
        ("school", plan!("school").into(), true),
        ("offices", plan!("offices").into(), true),
        ("offices, late", [plan!("offices"), LATE_START].concat(), false),
        ("festival", plan!("festival").into(), true),
        ("town", plan!("town").into(), true),
        ("skyscraper", plan!("skyscraper").into(), false),
    ]
}

/// Everyone must have left or, where the run is cut short, be on their way at this mean speed or more, in m/s.
const LEAST_SPEED: f64 = 0.1;

fn whole_run(jostle: Jostle, scenario: &Path, flags: &str) -> Result<Lap> {
    let lap = jostle.run(scenario, flags)?;
    let summary = jostle.summary()?;
    if summary["status"] != "finished" {
        let frames = jostle.sheet("stats.csv")?;
        let speed =
            frames.0.last().and_then(|frame| frame.number("mean_speed")).context("there is no frame")?;
        let is_right = if flags.contains(".start=") { speed == 0.0 } else { speed > LEAST_SPEED };
        ensure!(summary["status"] == "duration" && is_right, "the run has ended at {speed} m/s");
    }
    let person_seconds = summary["timing"]["person_steps"].as_f64().zip(summary["dt"].as_f64());
    let ((steps, dt), seconds) = person_seconds.zip(lap.wall_seconds).context("the summary has no timing")?;
    Ok(Lap { ns: Lap::of(seconds, steps * dt).ns, ..lap })
}

/// From where jostle has placed the crowd.
fn jupedsim(python: &Path, jostle: Jostle, scenario: &Path) -> Result<Lap> {
    jostle.run(scenario, "--steps 0 --format txt")?;
    let script = jostle.write("plan.py", JUPEDSIM)?;
    let printed = output_of(Command::new(python).arg(script).arg(jostle.results()))?;
    let [seconds, person_seconds, speed] = numbers_after("result", &printed)?[..] else {
        bail!("JuPedSim's driver must print three numbers after `result`");
    };
    ensure!(speed > LEAST_SPEED, "JuPedSim's crowd has moved at {speed} m/s");
    Ok(Lap::of(seconds, person_seconds))
}

/// A short run is repeated more often.
fn laps_for(lap: Lap) -> usize {
    lap.wall_seconds.map_or(1, |seconds| (1.5 / seconds) as usize).clamp(1, 8)
}

pub fn against_jupedsim(options: &Options, jostle: Jostle) -> Result<Sheet> {
    let mut plans = Vec::<(String, PathBuf, bool)>::new();
    for (name, text, is_flat) in own_plans() {
        plans.push((name.into(), jostle.write(&format!("{name}.toml"), &text)?, is_flat));
    }
    for path in &options.plan {
        plans.push((path.file_stem().unwrap_or_default().to_string_lossy().into(), path.clone(), true));
    }
    let all_output = format!("--threads 2 --format csv {WITH_REPORT}");
    let mut entrants = Vec::new();
    for (plan, scenario, is_flat) in &plans {
        let laps = laps_for(whole_run(jostle, scenario, "")?);
        let people = jostle.summary()?["people"]["total"].to_string();
        let name = |program: &str| row!(plan = plan, people = &people, program = program);
        for (program, flags) in
            [("1 thread", ""), ("2 threads", "--threads 2"), ("2 threads and all output", &all_output)]
        {
            entrants.push(Entrant::new(name(program), laps, move || whole_run(jostle, scenario, flags)));
        }
        for python in options.python.iter().filter(|_| *is_flat) {
            entrants.push(Entrant::once(name("JuPedSim"), move || jupedsim(python, jostle, scenario)));
        }
    }
    race(&entrants, options.rounds)
}

/// The small crowd runs more often, so that the medians of both span long spells of the machine.
pub fn by_floors(options: &Options, jostle: Jostle) -> Result<Sheet> {
    let scenario = &jostle.write("halls.toml", plan!("halls"))?;
    let sparse =
        "--set floors.hall.repeat.count=10 --set groups.visitors.count=2000 --set simulation.duration=60";
    let standing = format!("{sparse} --set groups.visitors.start=3600");
    let (small, walking) = ("20,000 on 2 floors, for 20 s", "20,000 on 10 floors, for 60 s");
    let cases = [
        (small, "", 20_000, 15, ""),
        ("1,000,000 on 100 floors, for 20 s", small, 1_000_000, 1, "--set floors.hall.repeat.count=100"),
        (walking, "", 20_000, 2, sparse),
        ("The same, but they stand", walking, 20_000, 2, &standing),
    ];
    let wanted = cases.into_iter().filter(|case| case.2 <= options.largest);
    let entrant = |(case, baseline, _, laps, flags)| {
        Entrant::new(row!(case = case, baseline = baseline), laps, move || whole_run(jostle, scenario, flags))
    };
    race(&Vec::from_iter(wanted.map(entrant)), options.rounds.min(3))
}

/// Earlier builds of the command against each other.
pub fn ladder(options: &Options, jostle: Jostle) -> Result<Sheet> {
    ensure!(!options.rung.is_empty(), "the ladder needs builds to climb; scripts/ladder makes them");
    let mut entrants = Vec::new();
    for (plan, text, _) in own_plans().into_iter().take(CLIMBED) {
        let current = jostle.write(&format!("{plan}.toml"), &text)?;
        let first = jostle.write(&format!("{plan}, version 1.toml"), &text.replace("version = 2", ""))?;
        let laps = laps_for(whole_run(jostle, &current, "")?).div_ceil(2);
        for rung in &options.rung {
            let (step, program) = rung.rsplit_once('=').context("a rung is STEP=FILE")?;
            let build = Jostle { program: Path::new(program), ..jostle };
            let scenario = if build.run(&current, "--steps 1").is_ok() { &current } else { &first }.clone();
            entrants.push(Entrant::new(row!(plan = plan, program = step), laps, move || {
                whole_run(build, &scenario, "")
            }));
        }
    }
    race(&entrants, options.rounds)
}
