//! What does not go with lifts, which walk people through their doors by themselves.

use jostle_model::{Model, Segment};

use crate::Building;
use crate::draft::Draft;
use crate::error::Result;

/// A door that is nearer than this to the middle of a lift's, in m, would not stop those who board.
const LEAST_LOBBY: f64 = 0.5;
/// People change between a floor and a car within this distance of its door, in m.
const THRESHOLD: f64 = 0.1;

/// The name of a lift whose door on `level` is within `reach` of a line in plan.
fn lift_at(building: &Building, level: usize, line: Segment, reach: f64) -> Option<&str> {
    let mut lifts = building.lifts.iter().filter(|lift| lift.floors.contains(&level));
    lifts.find(|lift| line.distance(lift.door.middle()) < reach).map(|lift| building.name_of(lift.car))
}

/// Returns the warnings.
pub fn check(draft: &Draft) -> Result<Vec<String>> {
    let (features, places) = (&draft.features, &draft.places);
    let Some(building) = features.building.as_deref().filter(|building| !building.lifts.is_empty()) else {
        return Ok(Vec::new());
    };
    for (door, place) in features.doors.iter().zip(&places.doors) {
        let level = building.fold(door.line.middle()).level;
        if let Some(lift) = lift_at(building, level, door.line.shifted(-building.shift(level)), LEAST_LOBBY) {
            return Err(place.error(format!(
                "`{lift}` works its own door; to shut it off, close a lobby that is at least {LEAST_LOBBY} m deep"
            )));
        }
    }
    let mut warnings = Vec::new();
    for (meter, place) in features.measuring_lines.iter().zip(&places.measuring_lines) {
        let lift = meter
            .shape
            .levels
            .iter()
            .find_map(|&level| lift_at(building, level, meter.shape.line, THRESHOLD));
        warnings.extend(lift.map(|lift| {
            place.warning(format!(
                "this line misses people who pass the door of `{lift}`; put it over {THRESHOLD} m before that"
            ))
        }));
    }
    if matches!(draft.settings.model, Model::Helbing2000(_)) {
        warnings.push(draft.geometry.place.warning(
            "lifts press people through their doors and into their cars, so the forces, pressures and speeds of `helbing2000` mean nothing there",
        ));
    }
    Ok(warnings)
}
