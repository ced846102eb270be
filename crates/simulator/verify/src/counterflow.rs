//! People who meet get past each other.

use jostle::{Error, Person};

use crate::experiments::speed_along;
use crate::trial::{built_in, least, mean};
use crate::{Expected, Finding, Suite, Trial};

/// People count as in one lane when they are this close sideways and along the way, in m.
const LANE: [f64; 2] = [0.3, 8.0];

/// 1 if those in line with each other all walk the same way, and 0 if the two ways are mixed at random.
/// The first half of the people walk one way.
pub(crate) fn lane_order(people: &[Person]) -> f64 {
    let way = |person: &Person| if (person.id as usize) < people.len() / 2 { 1.0 } else { -1.0 };
    let in_line = |a: &Person, b: &Person| {
        a.id != b.id
            && (a.position[1] - b.position[1]).abs() < LANE[0]
            && (a.position[0] - b.position[0]).abs() < LANE[1]
    };
    mean(
        people
            .iter()
            .flat_map(|a| people.iter().filter(move |b| in_line(a, b)).map(move |b| way(a) * way(b))),
    )
}

/// The lowest mean speed of any half minute, and the lane order in the last minute.
pub fn speed_and_order(trial: &Trial, duration: f64) -> Result<[f64; 2], Error> {
    let (mut speeds, mut orders) = (Vec::new(), Vec::new());
    trial.watch(built_in!("counterflow").set("simulation.duration", duration), 1.0, |time, people| {
        let (east, west) = people.split_at(people.len() / 2);
        speeds.push(mean(
            east.iter().map(|person| person.velocity[0]).chain(west.iter().map(|person| -person.velocity[0])),
        ));
        orders.extend((time >= duration - 60.0).then(|| lane_order(people)));
    })?;
    Ok([least(speeds.chunks(30).map(|window| mean(window.iter().copied()))), mean(orders)])
}

pub fn door_time(trial: &Trial) -> Result<f64, Error> {
    trial.evacuation_time(built_in!("two_way_door"))
}

pub fn crossing_time(trial: &Trial) -> Result<f64, Error> {
    trial.evacuation_time(built_in!("crossing"))
}

pub(crate) fn findings(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let runs = suite.each(|trial| speed_and_order(trial, 300.0))?;
    let one_way = suite.mean(|trial| {
        speed_along(
            trial,
            built_in!("counterflow").set("groups.1.direction", "[1, 0]").set("simulation.duration", 70),
        )
    })?;
    let head_on = suite.most(|trial| trial.evacuation_time(built_in!("head_on")))?;
    let (slowest, order) = (least(runs.iter().map(|run| run[0])), least(runs.iter().map(|run| run[1])));
    Ok(vec![
        Finding::new(
            "Counterflow at 1 /m²: slowest half minute of five, over the one-way speed",
            Expected::AtLeast(0.6),
            slowest / one_way,
        )
        .fitted(true),
        Finding::new(
            "Counterflow: least lane order in the last minute (0 mixed, 1 sorted)",
            Expected::AtLeast(0.7),
            order,
        ),
        Finding::new(
            "Two meet head-on, who would take 7.7 s alone: longest time, s",
            Expected::AtMost(10.0),
            head_on,
        ),
        Finding::new(
            "50 and 50 swap rooms through a 1 m door: longest time, s",
            Expected::AtMost(200.0),
            suite.most(door_time)?,
        )
        .fitted(true),
        Finding::new(
            "Four streams of 75 clear a crossing: longest time, s",
            Expected::AtMost(150.0),
            suite.most(crossing_time)?,
        )
        .fitted(true),
    ])
}
