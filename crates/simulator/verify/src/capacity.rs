//! What doors and corridors pass as they widen, how densely people queue, and the design flows.

use jostle::{Error, Scenario};

use crate::corridors::{gate_flow, speed_along};
use crate::parallel::try_map;
use crate::trial::{built_in, least, mean, most};
use crate::{Expected, Finding, Suite, Trial};

const CORRIDOR_WIDTHS: [f64; 3] = [1.8, 3.0, 6.0];
const DOOR_WIDTHS: [f64; 9] = [0.6, 0.8, 1.0, 1.4, 2.0, 2.8, 3.6, 4.6, 6.0];
pub const THICK_WALL: f64 = 1.0;
pub const DESIGN_WIDTHS: [f64; 4] = [0.9, 1.2, 1.5, 1.8];

/// That of the SFPE handbook, in 1/s.
pub fn design_flow(width: f64) -> f64 {
    1.3 * (width - 0.3)
}

/// The handbook's speed on the level, in m/s.
pub fn design_speed(density: f64) -> f64 {
    1.4 * (1.0 - 0.266 * density)
}

pub fn speed_in_width(trial: &Trial, width: f64, density: f64) -> Result<f64, Error> {
    let corridor = built_in!("corridor").set("geometry.walkable.3", width).set("groups.0.density", density);
    speed_along(trial, corridor.set("simulation.duration", 40))
}

/// With enough people for about a minute.
fn door(width: f64, thickness: f64) -> Scenario {
    let (half, count) = (width / 2.0, (110.0 * width).round());
    let key = if thickness > 0.0 { "obstacles" } else { "walls" };
    let sides = [[0.0, -15.0, thickness, -half], [0.0, half, thickness, 15.0]];
    // At 2.5 /m².
    let depth = (count / 5.0).sqrt();
    built_in!("door")
        .set("geometry", format!("{{ walkable = [-20, -15, 6, 15], {key} = {sides:?} }}"))
        .set("groups.0", format!("{{ count = {count}, area = {:?} }}", [-0.5 - depth, -depth, -0.5, depth]))
}

/// The flow, and the mean density before the door while it is crowded.
pub fn door_figures(trial: &Trial, width: f64, thickness: f64) -> Result<[f64; 2], Error> {
    let (mut left, mut densities) = (Vec::new(), Vec::new());
    let summary = trial.watch(door(width, thickness), 0.5, |_, people| {
        left.push(people.iter().filter(|person| person.position[0] < 0.0).count());
        densities.push(front_density(people));
    })?;
    let [first, last] = [9, 1].map(|tenths| left.partition_point(|&count| 10 * count > tenths * left[0]));
    let flow = |_| Some((left[first] - left.get(last)?) as f64 / (0.5 * (last - first) as f64));
    Ok([
        summary.evacuation_time.and_then(flow).unwrap_or(f64::NAN),
        mean(densities[first..(first + last) / 2].iter().copied()),
    ])
}

/// In the 2 × 2 m from half a metre before the door.
fn front_density(people: &[jostle::Person]) -> f64 {
    let is_in_front = |[x, y]: [f64; 2]| (-2.5..-0.5).contains(&x) && y.abs() < 1.0;
    people.iter().filter(|person| is_in_front(person.position)).count() as f64 / 4.0
}

/// The highest mean of any ten seconds, before a door of 1.2 m that may be shut.
pub fn queue_density(trial: &Trial, count: u32, duration: f64, is_shut: bool) -> Result<f64, Error> {
    let depth = (f64::from(count) / 6.0).sqrt();
    let scenario = built_in!("door")
        .set("simulation.duration", duration)
        .set("geometry", "{ walkable = [-25, -25, 6, 25], walls = [[0, -25, 0, -0.6], [0, 0.6, 0, 25]] }")
        .set("doors", if is_shut { "[{ line = [0, -0.6, 0, 0.6], opens = 1000 }]" } else { "[]" })
        .set("groups.0", format!("{{ count = {count}, area = {:?} }}", [-depth, -depth, 0.0, depth]));
    let mut densities = Vec::new();
    trial.watch(scenario, 1.0, |_, people| densities.push(front_density(people)))?;
    Ok(most(densities.chunks_exact(10).map(|window| mean(window.iter().copied()))))
}

fn corridors(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let speeds = try_map(&CORRIDOR_WIDTHS, |&width| suite.mean(|trial| speed_in_width(trial, width, 2.0)))?;
    let finding = |(width, &speed)| {
        Finding::new(
            format!("Speed at 2 /m² in a corridor of {width} m, m/s"),
            Expected::Near(0.68, 0.15),
            speed,
        )
    };
    let spread = most(speeds.iter().copied()) - least(speeds.iter().copied());
    let spread = Finding::new("Largest difference between them, m/s", Expected::AtMost(0.1), spread);
    Ok(CORRIDOR_WIDTHS.iter().zip(&speeds).map(finding).chain([spread]).map(|one| one.fitted(true)).collect())
}

fn doors(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let mut findings = Vec::new();
    for (wall, thickness) in [("thin", 0.0), ("thick", THICK_WALL)] {
        let flows = try_map(&DOOR_WIDTHS, |&width| {
            suite.mean(|trial| Ok(door_figures(trial, width, thickness)?[0]))
        })?;
        let points: Vec<(f64, f64)> = DOOR_WIDTHS.into_iter().zip(flows).collect();
        findings.extend(points.iter().map(|&(width, flow)| {
            let name = format!("Flow through {width} m in a {wall} wall, 1/s");
            Finding::new(name, Expected::Anything, flow).on("doors", format!("{wall} wall"), width)
        }));
        let rise = least(points.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0)));
        let name = format!("Least rise of that flow with the width, in a {wall} wall, 1/(m·s)");
        findings.push(Finding::new(name, Expected::Between(0.8, 2.5), rise).fitted(thickness > 0.0));
    }
    Ok(findings)
}

/// Nobody follows those who have arrived, so a target that lies in a door draws people through it too fast.
fn target_in_door(suite: &Suite) -> Result<Vec<Finding>, Error> {
    try_map(&[0.0, 0.5, 1.0, 2.0], |&distance: &f64| {
        let scenario = door(1.0, 0.0)
            .set("targets.0.area", format!("{:?}", [distance, -15.0, 6.0, 15.0]))
            .set("measuring_lines", "[{ name = 'door', line = [-0.1, -15, -0.1, 15] }]");
        let flow = suite.mean(|trial| gate_flow(trial, scenario.clone()))?;
        let name = format!("Flow through 1 m in a thin wall, to a target {distance} m behind it, 1/s");
        Ok(Finding::new(name, Expected::Anything, flow))
    })
}

fn queues(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let cases = [("2,000 at a door of 1.2 m", 2000, false), ("300 at a shut door", 300, true)];
    try_map(&cases, |&(name, count, is_shut)| {
        let density = suite.mean(|trial| queue_density(trial, count, 120.0, is_shut))?;
        Ok(Finding::new(format!("{name}: peak density, 1/m²"), Expected::Between(2.3, 5.0), density)
            .fitted(is_shut))
    })
}

fn design(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let mut suite = suite.clone();
    suite.settings.insert(0, ("simulation.motivation".into(), "design".into()));
    let (mut findings, mut densities) = (Vec::new(), Vec::new());
    for width in DESIGN_WIDTHS {
        for (wall, thickness) in [("thin wall", 0.0), ("wall of 0.3 m", 0.3)] {
            let runs = suite.each(|trial| door_figures(trial, width, thickness))?;
            let name = format!("`design`: flow through {width} m in a {wall}, 1/s");
            let flow = mean(runs.iter().map(|run| run[0]));
            findings.push(Finding::new(name, Expected::Share(design_flow(width), 0.15), flow).fitted(true));
            densities.extend(runs.iter().map(|run| run[1]));
        }
    }
    let name = "`design`: density before those doors, 1/m²";
    findings.push(Finding::new(name, Expected::Between(1.9, 4.0), mean(densities)).fitted(true));
    for density in [0.5, 1.0, 2.0, 3.0] {
        let speed = suite.mean(|trial| speed_in_width(trial, 2.4, density))?;
        let name = format!("`design`: speed at {density} /m² in a corridor of 2.4 m, m/s");
        findings.push(Finding::new(name, Expected::Near(design_speed(density), 0.2), speed).fitted(true));
    }
    Ok(findings)
}

pub(crate) fn findings(suite: &Suite) -> Result<Vec<Finding>, Error> {
    Ok(try_map(&[corridors, doors, target_in_door, queues, design], |test| test(suite))?.concat())
}
