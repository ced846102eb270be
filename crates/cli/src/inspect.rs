//! `check`, `example` and `info`.

use std::path::Path;

use jostle::internal::{error, gpu_adapters};
use jostle::{Backend, Error, ErrorKind, Options, Scenario, Simulation};

use crate::arguments::{ScenarioChoice, ViewChoice};
use crate::terminal::{say, status, warn};

pub fn check(choice: &ScenarioChoice, drawing: Option<&Path>, view: &ViewChoice) -> Result<u8, Error> {
    let overview = match drawing {
        None if view.floor.is_some() || view.turn.is_some() => {
            return Err(error(ErrorKind::Input, "--floor and --turn are for --draw"));
        }
        None => choice.scenario()?.check()?,
        Some(file) => {
            let mut simulation = Simulation::new(&choice.scenario()?, &Options::default())?;
            simulation.snapshot().save_view(file, view.floor.as_deref(), view.turn)?;
            simulation.overview()
        }
    };
    warn(&overview.warnings);
    let floor = overview.walkable_area.map_or("an open plane".into(), |area| format!("{area:.1} m²"));
    say(format_args!(
        "{} is valid: {} people on {floor}, model {}.",
        choice.scenario.display(),
        overview.people,
        overview.model
    ));
    if !overview.floors.is_empty() {
        say(format_args!("Floors, stairs and lifts: {}", overview.floors.join(", ")));
    }
    if !overview.targets.is_empty() {
        say(format_args!("Targets: {}", overview.targets.join(", ")));
    }
    overview.routes.iter().for_each(|route| say(format_args!("Route of {route}")));
    Ok(status::RAN)
}

pub fn example(name: Option<&str>) -> Result<u8, Error> {
    match name {
        Some(name) => say(Scenario::example(name)?.text().trim_end()),
        None => Scenario::examples().for_each(|(name, about)| say(format_args!("{name:<14} {about}"))),
    }
    Ok(status::RAN)
}

pub fn info() -> u8 {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    say(format_args!(
        "jostle {} on {} with {cores} cores",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH
    ));
    say(format_args!("CPU features: {}", cpu_features().join(" ")));
    say("Back ends:");
    for backend in Backend::ALL.iter().filter(|&&backend| backend != Backend::Auto) {
        say(format_args!(
            "  {backend:<10} {}",
            if backend.is_available() { "available" } else { "not available" }
        ));
    }
    match gpu_adapters() {
        Ok(adapters) => say(format_args!("GPU adapters:\n  {}", adapters.join("\n  "))),
        Err(cause) => say(format_args!("No GPU: {cause}")),
    }
    say(format_args!("auto picks {}", Backend::widest()));
    status::RAN
}

#[cfg(target_arch = "x86_64")]
fn cpu_features() -> Vec<&'static str> {
    macro_rules! detected {
        ($($name:tt),*) => { [$(is_x86_feature_detected!($name).then_some($name)),*] };
    }
    detected!("sse2", "avx", "avx2", "fma", "bmi2", "avx512f", "avx512dq", "avx512bw", "avx512vl")
        .into_iter()
        .flatten()
        .collect()
}

#[cfg(not(target_arch = "x86_64"))]
fn cpu_features() -> Vec<&'static str> {
    vec![if cfg!(target_feature = "neon") { "neon" } else { "none that jostle uses" }]
}
