//! A building as the pictures see it.

use jostle_geometry::{Area, without_spans};
use jostle_model::{Layout, Vec2};
use jostle_picture::{Level, LevelKind, Plan, Rings, TILT, Target, Viewpoint};
use jostle_scenario::{Building, Setup, StairKind, Surface, Vehicle};

use super::shapes::{arrow, door, ends, rings};

/// In the stack, a storey is as high as this share of how deep a floor looks, but at most this many times its own
/// height.
const SPACING: f64 = 0.8;
const MOST_STRETCH: f64 = 8.0;

pub fn of(building: &Building, setup: &Setup) -> jostle_picture::Building {
    let (features, Some(layout)) = (&setup.features, setup.plan().layout()) else {
        return Default::default();
    };
    let mut levels: Vec<Level> =
        (0..building.levels.len()).map(|level| bare(building, layout, level)).collect();
    let by_level = |area: &Area| {
        let parts = area.parts().map(|part| {
            let level = building.fold(part.bounds().0).level;
            (level, rings(&part.shifted(-building.shift(level))))
        });
        let parts = Vec::from_iter(parts);
        let join = |same: &[(usize, Rings)]| {
            (same[0].0, same.iter().flat_map(|part| part.1.clone()).collect::<Rings>())
        };
        Vec::from_iter(parts.chunk_by(|a, b| a.0 == b.0).map(join))
    };
    for target in &features.targets {
        by_level(&target.shape).into_iter().for_each(|(level, rings)| {
            levels[level].plan.targets.push(Target { name: target.name.clone(), rings })
        });
    }
    for (level, rings) in
        features.zones.iter().flat_map(|zone| by_level(&setup.plan().walkable_part(&zone.area)))
    {
        levels[level].plan.zones.push(rings);
    }
    for (level, rings) in
        features.hazards.list.iter().flat_map(|one| by_level(&setup.plan().walkable_part(&one.area)))
    {
        levels[level].plan.hazards.push(rings);
    }
    for (level, rings) in by_level(&features.sealed) {
        levels[level].plan.sealed.extend(rings);
    }
    for (level, rings) in features.measuring_areas.iter().flat_map(|area| by_level(&area.shape)) {
        levels[level].plan.measuring_areas.push(rings);
    }
    for line in features.measuring_lines.iter().map(|line| &line.shape) {
        let is_on = |&&level: &&usize| {
            level < building.floors
                || building.levels[level].shape.area.distance_to_bounds(line.line.middle()) < 1.0
        };
        line.levels
            .iter()
            .filter(is_on)
            .for_each(|&level| levels[level].plan.measuring_lines.push(ends(&line.line)));
    }
    for one in &features.doors {
        let level = building.fold(one.line.middle()).level;
        levels[level].plan.doors.push(door(one, building.shift(level)));
        levels[level].plan.arrows.extend(arrow(one, building.shift(level)));
    }
    for stop in building.stops.iter().filter(|stop| matches!(stop.vehicle, Vehicle::Lift(_))) {
        levels[stop.floor].lift_doors.push(ends(&stop.edge));
    }
    let shown = (0..building.floors).map(|floor| shown_with(building, layout, floor)).collect();
    jostle_picture::Building { names: building.names.clone(), levels, shown, stretch: stretch(building) }
}

/// Without its marks.
fn bare(building: &Building, layout: &Layout, number: usize) -> Level {
    let (level, flight) = (&building.levels[number], building.flight(number));
    let kind = match (flight, level.surface) {
        (Some((_, StairKind::Stair)), _) => LevelKind::Stair,
        (Some((_, StairKind::Ramp)), _) => LevelKind::Ramp,
        (Some(_), _) => LevelKind::Escalator,
        (_, Surface::Car(_)) => LevelKind::Lift,
        _ if number < building.floors => LevelKind::Floor,
        _ => LevelKind::Landing,
    };
    let joints = Vec::from_iter(layout.levels()[number].joints.iter().map(|joint| joint.line));
    Level {
        name: level.name,
        kind,
        storey: level.floor,
        elevations: building.elevations(number),
        ends: flight
            .iter()
            .flat_map(|(flight, _)| [ends(&flight.ends[0]), ends(&flight.ends[1].reversed())])
            .collect(),

        lift_doors: Vec::new(),
        plan: Plan {
            floor: rings(&level.shape.area),
            walls: without_spans(level.shape.area.edges(), &joints)
                .iter()
                .chain(&level.shape.thin_walls)
                .map(ends)
                .collect(),
            ..Plan::default()
        },
    }
}

/// Its lifts and flights, the rest of their stairs as seen from above, and itself.
fn shown_with(building: &Building, layout: &Layout, floor: usize) -> Vec<usize> {
    let beyond = |level: usize| layout.levels()[level].joints.iter().map(|joint| joint.beyond);
    let mut found: Vec<usize> = beyond(floor).collect();
    let (flights, mut next) = (found.len(), 0);
    while let Some(&level) = found.get(next) {
        for further in beyond(level) {
            if further >= building.floors && !found.contains(&further) {
                found.push(further);
            }
        }
        next += 1;
    }
    let (flights, further) = found.split_at_mut(flights);
    further.sort_by(|&a, &b| building.elevation(b).total_cmp(&building.elevation(a)));
    let mut shown: Vec<usize> = Vec::new();
    for &level in &*further {
        let area = |level: usize| &building.levels[level].shape.area;
        let hides = |&other: &usize| area(level).within(area(other)).size() > area(level).size() / 2.0;
        if !shown.iter().chain(&*flights).any(hides) {
            shown.push(level);
        }
    }
    shown.extend(building.lifts.iter().filter(|lift| lift.floors.contains(&floor)).map(|lift| lift.car));
    shown.extend(beyond(floor).chain([floor]));
    shown
}

fn stretch(building: &Building) -> f64 {
    let mut elevations: Vec<f64> = (0..building.floors).map(|floor| building.elevation(floor)).collect();
    elevations.sort_by(f64::total_cmp);
    let mut storeys: Vec<f64> =
        elevations.windows(2).map(|pair| pair[1] - pair[0]).filter(|&rise| rise > 0.0).collect();
    storeys.sort_by(f64::total_cmp);
    let (sine, cosine) = Viewpoint::default().turn.to_radians().sin_cos();
    let depth = |floor: usize| {
        let (min, max) = building.levels[floor].shape.area.bounds();
        TILT * (max - min).dot(Vec2::new(sine, cosine).abs())
    };
    let usual = (0..building.floors).map(depth).sum::<f64>() / building.floors as f64;
    storeys.get(storeys.len() / 2).map_or(1.0, |storey| (SPACING * usual / storey).clamp(1.0, MOST_STRETCH))
}
