//! A joint must make no difference to a crowd.

use std::collections::HashSet;

use jostle::{Error, Scenario};

use super::{Findings, steady_flow};
use crate::parallel::try_map;
use crate::trial::{built_in, mean};
use crate::{Expected, Finding, Suite, Trial};

/// The ramps start at these `x`, and are 2 m long.
const RAMPS: [f64; 2] = [8.0, 14.0];

/// `door` is the width of one at the corridor's east end.
fn corridor(is_cut: bool, door: f64) -> Scenario {
    let walls = if door < 3.0 {
        vec![[20.0, 0.0, 20.0, 1.5 - door / 2.0], [20.0, 1.5 + door / 2.0, 20.0, 3.0]]
    } else {
        Vec::new()
    };
    let west = |x: f64| format!("{x} 3, 0 3, 0 9, -22 9, -22 -6, 0 -6, 0 0, {x} 0");
    let east = |x: f64| format!("{x} 0, 24 0, 24 -6, 46 -6, 46 9, 24 9, 24 3, {x} 3");
    if !is_cut {
        return built_in!("joints").set(
            "geometry",
            format!("{{ walkable = 'POLYGON (({}, {}))', walls = {walls:?} }}", west(0.0), east(24.0)),
        );
    }
    let floors = format!(
        "[{{ name = 'a', walkable = 'POLYGON (({}))' }}, {{ name = 'b', walkable = [10, 0, 14, 3] }}, {{ name = 'c', walkable = 'POLYGON (({}))', walls = {walls:?} }}]",
        west(RAMPS[0]),
        east(RAMPS[1] + 2.0)
    );
    let end = |floor: &str, x: f64| format!("{{ floor = '{floor}', line = [{x}, 0, {x}, 3] }}");
    let ramp = |x: f64, [from, to]: [&str; 2]| {
        format!("{{ kind = 'ramp', bottom = {}, top = {} }}", end(from, x), end(to, x + 2.0))
    };
    built_in!("joints")
        .set("floors", floors)
        .set("stairs", format!("[{}, {}]", ramp(RAMPS[0], ["a", "b"]), ramp(RAMPS[1], ["b", "c"])))
        .set("targets.east.floor", "c")
        .set("measuring_areas.middle.floor", "b")
}

/// The flow past the middle, and the mean density from the first joint to the last while it is steady.
fn figures(trial: &Trial, is_cut: bool, both_ways: bool) -> Result<[f64; 2], Error> {
    let westbound = format!(
        "{{ count = 200, area = [24, -6, 44, 9], route = 'west'{} }}",
        if is_cut { ", floor = 'c'" } else { "" }
    );
    let eastbound = "{ count = 200, area = [-20, -6, 0, 9], route = 'east' }";
    let groups = if both_ways { format!("[{eastbound}, {westbound}]") } else { format!("[{eastbound}]") };
    let scenario = corridor(is_cut, if both_ways { 3.0 } else { 1.2 }).set("groups", groups);
    let (mut passed, mut times, mut densities) = (HashSet::new(), Vec::new(), Vec::new());
    let summary = trial.watch(scenario, 0.2, |time, people| {
        let past = people.iter().filter(|person| (person.position[0] > 12.0) == (person.id < 200));
        times.extend(past.filter(|person| passed.insert(person.id)).map(|_| time));
        let between = people.iter().filter(|person| (RAMPS[0]..RAMPS[1] + 2.0).contains(&person.position[0]));
        densities.push((times.len(), between.count() as f64 / 24.0));
    })?;
    let steady =
        densities.into_iter().filter(|&(count, _)| (times.len() / 10..times.len() * 9 / 10).contains(&count));
    Ok(summary
        .evacuation_time
        .map_or([f64::NAN; 2], |_| [steady_flow(&times), mean(steady.map(|(_, density)| density))]))
}

pub fn findings(suite: &Suite) -> Findings {
    let compare = |&(name, both_ways): &(&str, bool)| {
        let runs = try_map(&[false, true], |&is_cut| {
            suite.with_more_seeds().each(|trial| figures(trial, is_cut, both_ways))
        })?;
        let finding = |(figure, what): (usize, &str)| {
            let [whole, cut] = [0, 1].map(|plan| mean(runs[plan].iter().map(|run| run[figure])));
            Finding::new(
                format!("A corridor cut into three floors, {name}: {what}"),
                Expected::Share(whole, 0.03),
                cut,
            )
        };
        Ok(Vec::from_iter(["flow, 1/s", "density, 1/m²"].into_iter().enumerate().map(finding)))
    };
    Ok(try_map(&[("one way", false), ("both ways", true)], compare)?.concat())
}
