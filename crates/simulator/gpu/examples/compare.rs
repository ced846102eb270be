//! Times the GPU against the CPU, and checks that they agree. `scripts/compare-gpu` runs this.

use std::process::ExitCode;

use jostle::{Backend, Options, Person, Scenario, Simulation};
use jostle_model::Vec2;

const USAGE: &str = "usage: scripts/compare-gpu [--steps N] [PEOPLE]...";

/// Codeplay's benchmark, and a million.
const SIZES: [usize; 4] = [1_000, 10_000, 50_000, 1_000_000];
const STEPS: usize = 500;
const DT: f64 = 0.001;

/// In people per m², whatever their number.
const DENSITY: f64 = 2.0;

/// No two end positions of a person may be further apart than this share of the mean distance walked.
const AGREEMENT: f64 = 0.01;

/// Two crowds that fill a square hall and head for its opposite ends, with Codeplay's constants.
fn hall(people: usize, steps: usize) -> Scenario {
    let side = (people as f64 / DENSITY).sqrt();
    let (middle, end, duration) = (side / 2.0, side + 5.0, steps as f64 * DT);
    let (east, west, traits) = (people / 2, people - people / 2, "radius = 0.2, mass = 50, speed = 2");
    Scenario::from_text(format!(
        "simulation = {{ model = 'helbing2000', routing = 'straight', dt = {DT}, duration = {duration} }}
        parameters = {{ strength = 800, wall_strength = 1300, stiffness = 125000, noise = 0.0004 }}
        geometry.walkable = [-5, 0, {end}, {side}]
        targets = [{{ name = 'west', area = [-5, 0, -4, {side}] }}, {{ name = 'east', area = [{}, 0, {end}, {side}] }}]
        groups = [
            {{ count = {east}, area = [0, 0, {middle}, {side}], route = ['east'], {traits} }},
            {{ count = {west}, area = [{middle}, 0, {side}, {side}], route = ['west'], {traits} }},
        ]",
        end - 1.0
    ))
}

struct Run {
    seconds: f64,
    nanoseconds_each: f64,
    before: Vec<Person>,
    after: Vec<Person>,
}

/// Each batch of steps is timed until its result is back on the host.
fn run(scenario: &Scenario, backend: Backend) -> Result<Run, jostle::Error> {
    let mut options = Options::default();
    options.backend = backend;
    // Drivers finish compiling a kernel when it first runs.
    Simulation::new(&hall(100, 2), &options)?.run();
    let mut simulation = Simulation::new(scenario, &options)?;
    let (before, timing) = (simulation.people(), simulation.run().timing);
    let (seconds, after) = (timing.step_seconds, simulation.people());
    let run = Run { seconds, nanoseconds_each: 1e9 * seconds / timing.person_steps as f64, before, after };
    simulation.fault().map_or(Ok(run), Err)
}

fn distances<'a>(these: &'a [Person], those: &'a [Person]) -> impl Iterator<Item = f64> {
    these.iter().zip(those).map(|(a, b)| Vec2::from(a.position).distance(b.position.into()))
}

fn compare() -> Result<(), Box<dyn std::error::Error>> {
    let (mut steps, mut sizes, mut arguments) = (STEPS, Vec::new(), std::env::args().skip(1));
    let number =
        |text: Option<String>| text.and_then(|text| text.parse().ok()).filter(|&n| n > 0).ok_or(USAGE);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--steps" => steps = number(arguments.next())?,
            _ => sizes.push(number(Some(argument))?),
        }
    }
    println!("GPU: {}", jostle::internal::gpu_adapters()?[0]);
    println!("CPU: {} on {} cores\n", Backend::widest(), std::thread::available_parallelism()?);
    println!(
        "| People | Steps | CPU, s | GPU, s | CPU, ns each | GPU, ns each | CPU / GPU | Furthest apart, m |"
    );
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for &people in if sizes.is_empty() { &SIZES[..] } else { &sizes } {
        let scenario = hall(people, steps);
        let (cpu, gpu) = (run(&scenario, Backend::Auto)?, run(&scenario, Backend::Gpu)?);
        if cpu.after.len() != people || gpu.after.len() != people {
            return Err(format!("some of {people} people have left the hall; take fewer steps").into());
        }
        let walked = distances(&cpu.before, &cpu.after).sum::<f64>() / people as f64;
        let apart = distances(&cpu.after, &gpu.after).max_by(f64::total_cmp).unwrap_or(0.0);
        if apart.is_nan() || apart > AGREEMENT * walked {
            return Err(
                format!("with {people} people, the results differ by {apart:e} m in {walked:e} m").into()
            );
        }
        println!(
            "| {people} | {steps} | {:.3} | {:.3} | {:.1} | {:.1} | {:.3} | {apart:.1e} |",
            cpu.seconds,
            gpu.seconds,
            cpu.nanoseconds_each,
            gpu.nanoseconds_each,
            cpu.seconds / gpu.seconds
        );
    }
    Ok(())
}

fn main() -> ExitCode {
    compare().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
