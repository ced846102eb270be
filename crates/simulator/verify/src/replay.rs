//! The run `040_c_56_h-` of Adrian, Seyfried and Sieben (2020), from where its people really stood.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use jostle::Error;

use crate::Trial;
use crate::trial::built_in;

const PEOPLE: usize = 75;

/// When the last of them entered the gate, in s.
pub const LAST_CROSSING: f64 = 65.0;

/// Frame 0 of the run's trajectory file, whose columns are `id frame x y z`.
pub fn start_positions(path: &Path) -> Result<Vec<[f64; 2]>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("{}: cannot be read", path.display()))?;
    let mut positions = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.trim_start_matches('\u{feff}').trim();
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        match line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
            Ok(&[_, frame, x, y, ..]) => positions.extend((frame == 0.0).then_some([x, y])),
            _ => bail!("{}:{number}: expected the numbers `id frame x y`", path.display()),
        }
    }
    let found = positions.len();
    ensure!(
        found == PEOPLE,
        "{}: frame 0 has {found} people, but that of 040_c_56_h- has {PEOPLE}",
        path.display()
    );
    Ok(positions)
}

pub fn last_crossing(trial: &Trial, positions: &[[f64; 2]]) -> Result<f64, Error> {
    let summary = trial.run(
        built_in!("narrow_gate")
            .set("simulation.motivation", "eager")
            .set("groups", format!("[{{ positions = {positions:?} }}]")),
    )?;
    Ok(summary.evacuation_time.and(summary.measuring_lines[0].last_time).unwrap_or(f64::NAN))
}
