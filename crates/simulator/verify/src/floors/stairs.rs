//! What stairs and escalators pass, and how streams merge.

use std::collections::HashSet;

use jostle::{Error, Scenario};

use super::{Findings, steady_flow};
use crate::parallel::try_map;
use crate::trial::{built_in, least};
use crate::{Expected, Finding, Suite, Trial};

pub const WIDTHS: [f64; 5] = [1.0, 1.2, 1.4, 1.6, 1.8];
/// The speed of an escalator of 1 m, in m/s, and the people that it is listed to take in an hour.
const ESCALATORS: [(f64, f64); 3] = [(0.5, 6000.0), (0.65, 7300.0), (0.75, 8200.0)];

/// The id of each person who comes onto the floor with this number, and when, in that order.
fn comings(trial: &Trial, scenario: Scenario, floor: usize) -> Result<Vec<(u32, f64)>, Error> {
    let (mut seen, mut comings) = (HashSet::new(), Vec::new());
    let summary = trial.watch(scenario, 0.2, |time, people| {
        let new = people.iter().filter(|person| person.floor == floor && seen.insert(person.id));
        comings.extend(new.map(|person| (person.id, time)));
    })?;
    Ok(if summary.evacuation_time.is_some() { comings } else { Vec::new() })
}

fn flight_flow(trial: &Trial, scenario: Scenario, width: f64, goes_up: bool) -> Result<f64, Error> {
    flow_of(trial, scenario, (120.0 * width).round(), width, goes_up)
}

/// That of `count` people over the flight of the scenario `stair`.
pub fn flow_of(
    trial: &Trial,
    scenario: Scenario,
    count: f64,
    width: f64,
    goes_up: bool,
) -> Result<f64, Error> {
    let half = width / 2.0;
    let group = if goes_up {
        "floor = 'low', area = [-10, -6, -1, 6], route = 'high'"
    } else {
        "floor = 'high', area = [6.5, -6, 15.5, 6], route = 'low'"
    };
    let ends = [("bottom", 0.0), ("top", 5.5)]
        .map(|(end, x)| (format!("stairs.0.{end}.line"), format!("{:?}", [x, -half, x, half])));
    let scenario = ends.into_iter().fold(scenario, |scenario, (key, line)| scenario.set(&key, line));
    let comings = comings(
        trial,
        scenario.set("groups", format!("[{{ count = {count}, {group} }}]")),
        usize::from(goes_up),
    )?;
    Ok(steady_flow(&Vec::from_iter(comings.into_iter().map(|(_, time)| time))))
}

pub fn flows(suite: &Suite) -> Findings {
    // The rise from one width to the next is a small difference.
    let suite = &suite.with_more_seeds();
    let each_width = |&goes_up: &bool| {
        try_map(&WIDTHS, |&width| suite.mean(|trial| flight_flow(trial, built_in!("stair"), width, goes_up)))
    };
    let (flows, mut findings) = (try_map(&[false, true], each_width)?, Vec::new());
    for (at, width) in WIDTHS.into_iter().enumerate() {
        let [down, up] = [0, 1].map(|way| flows[way][at] / width);
        let expected = [Expected::Between(0.85, 1.15), Expected::Around(0.85, (0.7, 0.98 * down))];
        for ((way, flow), expected) in [("down", down), ("up", up)].into_iter().zip(expected) {
            let finding = Finding::new(format!("Flow {way} a stair of {width} m, 1/(m·s)"), expected, flow);
            findings.push(finding.fitted(true).on("stairs", way, width));
        }
    }
    let rises = flows.iter().flat_map(|flows| flows.windows(2).zip(WIDTHS.windows(2)));
    let rise = least(rises.map(|(flow, width)| (flow[1] - flow[0]) / (width[1] - width[0])));
    findings.push(
        Finding::new(
            "Least rise of a stair's flow with its width, 1/(m·s)",
            Expected::Between(0.2, 1.5),
            rise,
        )
        .fitted(true),
    );
    Ok(findings)
}

/// Of the 120 who reach the ground after the first 40, while both crowds still queue.
pub fn merging(suite: &Suite) -> Findings {
    let beside_stair = "[[0, 0, 1.8, 0], [1.8, 0, 1.8, 2.4], [0, 2.4, 0.4, 2.4], [1.4, 2.4, 1.8, 2.4]]";
    let beside_exit = "[[0, 2.4, 1.8, 2.4], [1.8, 0, 1.8, 2.4], [0, 0, 0.4, 0], [1.4, 0, 1.8, 0]]";
    let cases = [
        ("a door opposite the flights", built_in!("merging")),
        (
            "a door beside the flight that comes down",
            built_in!("merging").set("floors.upper.walls", beside_stair),
        ),
        (
            "a door beside the flight that goes on",
            built_in!("merging").set("floors.upper.walls", beside_exit),
        ),
        ("an open floor", built_in!("merging").set("floors.upper.walls", "[]")),
    ];
    try_map(&cases, |(name, scenario)| {
        let share = suite.mean(|trial| {
            let comings = comings(trial, scenario.clone(), 0)?;
            Ok(comings
                .get(40..160)
                .map_or(f64::NAN, |some| some.iter().filter(|(id, _)| *id < 150).count() as f64 / 1.2))
        })?;
        Ok(Finding::new(
            format!("Share of a merged stream that comes from {name}, %"),
            Expected::Between(40.0, 60.0),
            share,
        )
        .fitted(true))
    })
}

pub fn nine_storeys(suite: &Suite) -> Findings {
    let time = suite.mean(|trial| trial.evacuation_time(built_in!("nine_storeys")))?;
    Ok(vec![Finding::new("`design`: the handbook's nine storeys, s", Expected::Share(1524.0, 0.15), time)])
}

/// It leads up at 30°, over 5.5 m in plan.
pub fn escalator(speed: f64) -> Scenario {
    built_in!("stair")
        .set("floors.high.elevation", 5.5 * 30f64.to_radians().tan())
        .set("stairs.0.kind", "escalator")
        .set("stairs.0.direction", "up")
        .set("stairs.0.speed", speed)
}

pub fn escalators(suite: &Suite) -> Findings {
    try_map(&ESCALATORS, |&(speed, listed)| {
        let flow = suite.mean(|trial| flight_flow(trial, escalator(speed), 1.0, true))?;
        Ok(Finding::new(
            format!("An escalator of 1 m at {speed} m/s, people an hour"),
            Expected::Share(listed, 0.15),
            3600.0 * flow,
        )
        .fitted(true))
    })
}
