//! What the two Helbing models are known for, in each precision.

use std::collections::HashMap;

use jostle::{Error, Person, Precision, Scenario};

use crate::counterflow::lane_order;
use crate::parallel::try_map;
use crate::trial::{built_in, least, mean};
use crate::{Expected, Finding, Suite, Trial};

const WIDTHS: [f64; 4] = [4.0, 8.0, 14.0, 20.0];
const SPEEDS: [f64; 4] = [0.8, 1.5, 2.5, 5.0];

/// The last few people may stay in the door for ever, since nobody pushes them through.
const LEAVERS: usize = 180;

pub(crate) fn findings(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let tests = [lanes, oscillation, faster_is_slower];
    let each = tests.iter().flat_map(|&test| Precision::ALL.iter().map(move |&precision| (test, precision)));
    let results = try_map(&Vec::from_iter(each), |&(test, precision)| {
        let mut suite = suite.clone();
        suite.options.precision = precision;
        let named = |finding: Finding| Finding { name: format!("{} ({precision})", finding.name), ..finding };
        Ok(test(&suite)?.into_iter().map(named).collect::<Vec<_>>())
    });
    Ok(results?.concat())
}

/// How many bands of one direction lie side by side, averaged over stretches of the walkway.
fn lane_count(people: &[Person]) -> f64 {
    const STRETCH: f64 = 12.5;
    mean((0..4).map(|stretch| {
        let within = people.iter().filter(|person| (person.position[0] / STRETCH) as i32 == stretch);
        let mut across: Vec<_> =
            within.map(|person| (person.position[1], (person.id as usize) < people.len() / 2)).collect();
        across.sort_by(|a, b| a.0.total_cmp(&b.0));
        // One person alone makes no lane.
        let mut lanes: Vec<bool> =
            across.chunk_by(|a, b| a.1 == b.1).filter(|band| band.len() > 1).map(|band| band[0].1).collect();
        lanes.dedup();
        lanes.len() as f64
    }))
}

/// The number of lanes and their order, in the last minute.
fn walkway(suite: &Suite, scenario: Scenario) -> Result<[f64; 2], Error> {
    let runs = suite.each(|trial| {
        let mut frames = Vec::new();
        trial.watch(scenario.clone(), 4.0, |time, people| {
            frames.extend((time >= 120.0).then(|| [lane_count(people), lane_order(people)]))
        })?;
        Ok(frames)
    })?;
    Ok([0, 1].map(|figure| mean(runs.iter().flatten().map(|frame| frame[figure]))))
}

fn lanes(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let (mut findings, mut orders) = (Vec::new(), Vec::new());
    for width in WIDTHS {
        let [count, order] = walkway(suite, built_in!("lanes").set("geometry.walkable.3", width))?;
        let finding = Finding::new(
            format!("Lanes on a {width} m walkway"),
            Expected::Share(0.36 * width + 0.59, 0.35),
            count,
        );
        findings.push(finding.on("lanes", suite.options.precision, width));
        orders.push(order);
    }
    findings.push(Finding::new("Least lane order at any width", Expected::AtLeast(0.5), least(orders)));
    let far_sighted = walkway(suite, built_in!("lanes").set("parameters.step_time", 2))?[1];
    findings.push(Finding::new(
        "Lane order on 10 m with the default step_time of 2 s",
        Expected::Anything,
        far_sighted,
    ));
    Ok(findings)
}

/// Whether each person who gets through the door walks east, in the order in which they do.
fn passages(trial: &Trial) -> Result<Vec<bool>, Error> {
    let (mut passed, mut order) = (HashMap::new(), Vec::new());
    trial.watch(built_in!("oscillation"), 0.1, |_, people| {
        for (person, eastwards) in people.iter().map(|person| (person, person.id < 50)) {
            if person.position[0] * if eastwards { 1.0 } else { -1.0 } > 0.5
                && passed.insert(person.id, ()).is_none()
            {
                order.push(eastwards);
            }
        }
    })?;
    Ok(order)
}

fn oscillation(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let runs = suite.each(passages)?;
    let turns = |order: &Vec<bool>| order.chunk_by(|a, b| a == b).count() as f64;
    Ok(vec![
        Finding::new(
            "Door: changes of direction",
            Expected::AtLeast(4.0),
            mean(runs.iter().map(|order| turns(order) - 1.0)),
        ),
        Finding::new(
            "Door: people in a turn, which chance would make 2",
            Expected::AtLeast(3.0),
            mean(runs.iter().map(|order| order.len() as f64 / turns(order))),
        ),
    ])
}

fn leaving_time(trial: &Trial, speed: f64) -> Result<f64, Error> {
    let mut simulation = trial.start(built_in!("faster_is_slower").set("groups.0.speed", speed))?;
    while simulation.headcount().arrived < LEAVERS {
        if simulation.has_ended() {
            return Ok(f64::NAN);
        }
        simulation.step();
    }
    Ok(simulation.time())
}

fn faster_is_slower(suite: &Suite) -> Result<Vec<Finding>, Error> {
    let finding = |speed: f64| {
        let time = suite.mean(|trial| leaving_time(trial, speed))?;
        let finding = Finding::new(
            format!("Time for {LEAVERS} of 200 to leave at {speed} m/s, s"),
            Expected::Anything,
            time,
        );
        Ok(finding.on("faster_is_slower", suite.options.precision, speed))
    };
    let mut findings = SPEEDS.into_iter().map(finding).collect::<Result<Vec<_>, Error>>()?;
    let [slow, best, _, fast] = [0, 1, 2, 3].map(|speed| findings[speed].measured);
    findings.push(Finding::new(
        "Leaving time at 0.8 over that at 1.5 m/s",
        Expected::AtLeast(1.1),
        slow / best,
    ));
    findings.push(Finding::new(
        "Leaving time at 5 over that at 1.5 m/s",
        Expected::AtLeast(1.2),
        fast / best,
    ));
    Ok(findings)
}
