//! One lift, against a hand calculation.

use std::collections::BTreeMap;

use jostle::Error;

use super::Findings;
use crate::trial::{built_in, mean};
use crate::{Expected, Finding, Suite, Trial};

/// 35 m at 2.5 m/s, with 2.5 s more to speed up and slow down at 1 m/s².
const TRAVEL: f64 = 35.0 / 2.5 + 2.5;
/// Doors of 7 s and 13 people of 1 s.
const STOP: f64 = 7.0 + 13.0;

/// When the car first and last comes to the ground, the most in it, and its trips.
fn figures(trial: &Trial) -> Result<[f64; 4], Error> {
    let (mut landings, mut most) = (BTreeMap::new(), 0);
    let summary = trial.watch(built_in!("lift"), 0.0, |time, people| {
        let riders = || people.iter().filter(|person| person.floor == 2);
        riders()
            .filter(|person| person.z == 0.0)
            .for_each(|person| _ = landings.entry(person.id).or_insert(time));
        most = most.max(riders().count());
    })?;
    let [first, last] =
        [f64::min, f64::max].map(|pick| landings.values().copied().reduce(pick).unwrap_or(f64::NAN));
    Ok(summary
        .evacuation_time
        .map_or([f64::NAN; 4], |_| [first, last, most as f64, summary.lifts[0].trips as f64]))
}

pub fn findings(suite: &Suite) -> Findings {
    let (runs, first) = (suite.each(figures)?, 2.0 * TRAVEL + STOP);
    let expected = [
        ("A lift brings down its first load, s", Expected::Share(first, 0.02)),
        (
            "And its third, of 4 people, s",
            Expected::Share(first + 4.0 * TRAVEL + 3.0 * STOP + 7.0 + 4.0, 0.02),
        ),
        ("Most people in it at once", Expected::Exactly(13.0)),
        ("Its trips for 30 people", Expected::Exactly(3.0)),
    ];
    let finding = |(figure, (name, expected)): (usize, (&str, Expected))| {
        Finding::new(name, expected, mean(runs.iter().map(|run| run[figure])))
    };
    Ok(expected.into_iter().enumerate().map(finding).collect())
}
