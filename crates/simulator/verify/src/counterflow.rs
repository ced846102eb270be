//! People who meet get past each other.

use jostle::{Error, Person, Scenario};
use jostle_model::Vec2;

use crate::corridors::speed_along;
use crate::parallel::try_map;
use crate::trial::{built_in, least, mean, most};
use crate::{Expected, Finding, Suite, Trial};

/// People count as in one lane when they are this close sideways and along the way, in m.
const LANE: [f64; 2] = [0.3, 8.0];

/// A corridor's width, the people each way, and whether the model is fitted to it.
const SWAPS: [(f64, u32, bool); 5] =
    [(1.0, 100, true), (1.0, 300, false), (1.2, 100, false), (2.0, 200, true), (3.0, 300, false)];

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
fn speed_and_order(trial: &Trial, duration: f64) -> Result<[f64; 2], Error> {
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

fn crossing_time(trial: &Trial) -> Result<f64, Error> {
    trial.evacuation_time(built_in!("crossing"))
}

/// Two rooms swap `count` people each through a corridor. Without `counterflow`, all start in the first.
fn swap(width: f64, count: u32, counterflow: bool) -> Scenario {
    let swap = built_in!("swap")
        .set("geometry.obstacles.0.3", -width / 2.0)
        .set("geometry.obstacles.1.1", width / 2.0);
    let counts = if counterflow { [count; 2] } else { [2 * count, 0] };
    swap.set("groups.0.count", counts[0]).set("groups.1.count", counts[1])
}

/// The time that it takes, and the least distance between two centres.
pub fn swap_figures(trial: &Trial, width: f64, count: u32) -> Result<[f64; 2], Error> {
    let mut nearest = f64::INFINITY;
    let summary = trial.watch(swap(width, count, true), 0.1, |_, people| {
        let mut positions: Vec<Vec2> = people.iter().map(|person| person.position.into()).collect();
        positions.sort_unstable_by(|a, b| a.x.total_cmp(&b.x));
        for (rank, a) in positions.iter().enumerate() {
            let reach = a.x + nearest;
            let beside = positions[rank + 1..].iter().take_while(|b| b.x < reach);
            nearest = beside.fold(nearest, |nearest, &b| nearest.min(a.distance(b)));
        }
    })?;
    Ok([summary.evacuation_time.unwrap_or(f64::NAN), nearest])
}

fn swaps(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let results = try_map(&SWAPS, |&(width, count, fitted)| {
        let runs = suite.each(|trial| swap_figures(trial, width, count))?;
        let one_way = suite.mean(|trial| trial.evacuation_time(swap(width, count, false)))?;
        let name =
            format!("{count} each way through {width} m: longest time, over that of all going one way");
        let finding =
            Finding::new(name, Expected::Between(0.7, 2.0), most(runs.iter().map(|run| run[0])) / one_way);
        Ok((finding.fitted(fitted), least(runs.iter().map(|run| run[1]))))
    })?;
    let nearest = least(results.iter().map(|result| result.1));
    let nearest =
        Finding::new("Least distance between two centres in those, m", Expected::AtLeast(0.2), nearest)
            .fitted(true);
    Ok(results.into_iter().map(|result| result.0).chain([nearest]).collect())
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
    let findings = vec![
        Finding::new(
            "Counterflow at 1 /m²: slowest half minute of five, over the one-way speed",
            Expected::AtLeast(0.6),
            slowest / one_way,
        ),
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
        ),
    ];
    Ok([findings, swaps(suite)?].concat())
}
