//! The floors, stairs and lifts of a summary.

use jostle_engine::Simulation;
use jostle_engine::saved::{Car, LevelCount};

use crate::summary::{FloorSummary, LiftSummary, StairSummary, Summary};

pub fn fill_in(summary: &mut Summary, simulation: &Simulation) {
    let (setup, traffic) = (simulation.setup(), simulation.traffic());
    let Some(building) = setup.building() else { return };
    let mut occupied = traffic.occupied();
    for (source, _) in setup
        .sources
        .iter()
        .zip(simulation.sources())
        .filter(|(source, count)| count.released < source.people.len())
    {
        occupied[building.fold(source.region.bounds().0).level] = [true; 2];
    }
    let floor = |floor: usize| {
        let (LevelCount { started, last_left, last_starter_left, .. }, [anyone, starter]) =
            (traffic.counts[floor], occupied[floor]);
        FloorSummary {
            name: building.name_of(floor).into(),
            elevation: building.elevation(floor),
            area: building.levels[floor].shape.area.size(),
            started,
            cleared_time: (!anyone).then(|| last_left.unwrap_or(0.0)),
            starters_left_time: last_starter_left.filter(|_| !starter),
        }
    };
    let stair = |stair: usize| {
        let flights = || {
            traffic
                .counts
                .iter()
                .enumerate()
                .filter(|&(level, _)| building.stair_of(level) == Some(stair))
                .map(|(_, count)| count)
        };
        let flow = |count: &LevelCount| {
            let span = count.last_pass? - count.first_pass?;
            (span > 0.0).then(|| (count.passes - 1) as f64 / span)
        };
        StairSummary {
            name: building.stair_name(stair).into(),
            users: traffic.users[stair].len(),
            first_time: flights().filter_map(|count| count.first_pass).reduce(f64::min),
            last_time: flights().filter_map(|count| count.last_pass).reduce(f64::max),
            flow: flights().rev().max_by_key(|count| count.passes).and_then(flow),
        }
    };
    let lift = |(lift, car): (usize, &Car)| LiftSummary {
        name: building.lift_name(lift).into(),
        trips: car.trips,
        carried: car.carried,
    };
    summary.floors = (0..building.floors).map(floor).collect();
    summary.stairs = (0..building.stairs.len()).map(stair).collect();
    summary.lifts = simulation.cars().iter().enumerate().map(lift).collect();
}
