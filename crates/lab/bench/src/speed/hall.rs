//! The crowd workload: a square hall, people on a lattice, and one exit along the right wall.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::race::Lap;
use super::shipped::Jostle;

pub const STEPS: usize = 200;
pub const RADIUS: f64 = 0.25;
const SPEED: f64 = 1.3;

pub struct Hall {
    pub density: f64,
    pub columns: usize,
    pub scenario: PathBuf,
}

impl Hall {
    /// For the square number that is nearest to `people`.
    pub fn new(jostle: Jostle, people: usize, density: f64) -> Result<Self> {
        let (columns, spacing) = ((people as f64).sqrt().round() as usize, density.sqrt().recip());
        let (name, side) = (format!("hall-{people}-{density}"), columns as f64 * spacing);
        let mut file = BufWriter::new(File::create(jostle.scratch.join(format!("{name}.csv")))?);
        writeln!(file, "x,y")?;
        for person in 0..columns * columns {
            let [x, y] = [person % columns, person / columns].map(|place| (place as f64 + 0.5) * spacing);
            writeln!(file, "{x:.4},{y:.4}")?;
        }
        file.flush()?;
        let right = side + 1.0;
        let text = format!(
            "simulation = {{ model = 'helbing2000', dt = 0.01 }}
            geometry.walkable = [0, 0, {right}, {side}]
            targets = [{{ name = 'exit', area = [{side}, 0, {right}, {side}] }}]
            groups = [{{ file = '{name}.csv', radius = {RADIUS}, speed = {SPEED} }}]"
        );
        Ok(Self { density, columns, scenario: jostle.write(&format!("{name}.toml"), &text)? })
    }

    pub fn people(&self) -> usize {
        self.columns * self.columns
    }

    pub fn run(&self, jostle: Jostle, flags: &str) -> Result<Lap> {
        let steps = if flags.contains("--steps") { String::new() } else { format!("--steps {STEPS}") };
        let lap = jostle.run(&self.scenario, &format!("{steps} {flags}"))?;
        let states = jostle.final_states()?;
        let speed = states.iter().map(|state| state[2]).sum::<f64>() / states.len() as f64;
        // All but the Helbing models slow down in a crowd, as they should.
        let slows_down = ["calibrated", "jostle2026"].iter().any(|model| flags.contains(model));
        check_speed(speed, if slows_down { 0.15 } else { 0.9 })?;
        Ok(lap)
    }
}

/// By the end of a run the crowd walks to the right, at this share of its desired speed or more.
pub fn check_speed(speed: f64, share: f64) -> Result<()> {
    ensure!(
        (share * SPEED..1.1 * SPEED).contains(&speed),
        "the crowd ends at {speed} m/s, but wants {SPEED}"
    );
    Ok(())
}
