//! The office drill of Hostikka et al. (2007) in Helsinki, from when its people really entered the stair.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::Findings;
use crate::trial::{built_in, mean};
use crate::{Expected, Finding, Suite};

const PEOPLE: usize = 274;
/// How many had left, and when, in s.
const EXITS: [(usize, f64); 5] = [(50, 147.0), (100, 187.0), (150, 222.0), (200, 259.0), (250, 301.0)];

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    floor: u8,
    is_left: bool,
    time: f64,
}

/// From a CSV file with the columns `floor,door,time_s`.
pub fn entries(path: &Path) -> Result<Vec<Entry>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("{}: cannot be read", path.display()))?;
    let mut entries = Vec::new();
    for (number, line) in (1..).zip(text.lines()).skip(1).filter(|(_, line)| !line.trim().is_empty()) {
        let entry = || {
            let [floor, door @ ("left" | "right"), time] = Vec::from_iter(line.split(',').map(str::trim))[..]
            else {
                return None;
            };
            let (floor, time) =
                (floor.parse().ok().filter(|floor| (1..=6).contains(floor))?, time.parse().ok()?);
            (0.0..f64::INFINITY).contains(&time).then_some(Entry { floor, is_left: door == "left", time })
        };
        let Some(entry) = entry() else {
            bail!("{}:{number}: expected a floor from 1 to 6, `left` or `right`, and a time", path.display())
        };
        entries.push(entry);
    }
    ensure!(
        entries.len() == PEOPLE,
        "{}: it has {} people, but the Helsinki drill has {PEOPLE}",
        path.display(),
        entries.len()
    );
    Ok(entries)
}

pub fn findings(suite: &Suite) -> Findings {
    let Some(entries) = &suite.drill else { return Ok(Vec::new()) };
    let source = |&Entry { floor, is_left, time }: &Entry| {
        let (name, half_width) =
            if floor == 1 { ("passage".into(), 1.375) } else { (format!("upper{}", floor - 1), 1.625) };
        let south = if is_left { 0.75 + half_width } else { 1.25 - half_width };
        format!(
            "{{ floor = '{name}', area = {:?}, from = {time}, rate = 1, count = 1 }}",
            [1.0, south, 2.0, south + 0.5]
        )
    };
    let scenario = built_in!("drill")
        .set("sources", format!("[{}]", Vec::from_iter(entries.iter().map(source)).join(", ")));
    let runs = suite.each(|trial| {
        let (mut simulation, mut times) = (trial.start(scenario.clone())?, Vec::new());
        while !simulation.has_ended() {
            simulation.step();
            let past_door =
                simulation.people().into_iter().filter(|person| person.position[0] > 10.0).count();
            times.resize(times.len().max(simulation.headcount().arrived + past_door), simulation.time());
        }
        Ok(times)
    })?;
    let finding = |(count, real): (usize, f64)| {
        let time = mean(runs.iter().map(|times| times.get(count - 1).copied().unwrap_or(f64::NAN)));
        Finding::new(
            format!("Helsinki drill: the {count}th person leaves, s"),
            Expected::Share(real, 0.08),
            time,
        )
    };
    Ok(EXITS.map(finding).into())
}
