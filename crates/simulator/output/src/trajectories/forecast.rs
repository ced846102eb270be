//! How large the trajectory files may get, judged before the first step.

use jostle_model::Vec2;
use jostle_picture::Scene;
use jostle_scenario::{Attribute, Course, Setup};

use crate::format::Format;

/// Each target is taken to let in as many people a second as a door of 1 m.
const TARGET_FLOW: f64 = 1.3;

/// The way down or up a stair, for each metre of height.
const STAIR_WAY: f64 = 6.0;

/// The bytes of one row, if a coordinate has three digits before the point.
fn row_bytes(format: Format, has_floors: bool) -> f64 {
    let [flat, more] = match format {
        Format::Csv => [58.0, 18.0],
        Format::Sqlite => [72.0, 20.0],
        Format::Txt => [32.0, 16.0],
        Format::Parquet => [30.0, 4.0],
    };
    if has_floors { flat + more } else { flat }
}

/// The person-seconds up to `end`, if everyone crosses the whole plan for each stage of their route, and queues.
fn person_seconds(setup: &Setup, scene: &Scene, end: f64) -> f64 {
    let elevations =
        scene.building.iter().flat_map(|building| &building.levels).flat_map(|level| level.elevations);
    let height = elevations.clone().fold(0.0, f64::max) - elevations.fold(0.0, f64::min);
    let way = Vec2::from(scene.bounds.min).distance(scene.bounds.max.into()) + STAIR_WAY * height;
    let queueing =
        setup.roster.len() as f64 / (2.0 * TARGET_FLOW * setup.features.targets.len().max(1) as f64);
    let locked = setup.doors.phases.last().map_or(0.0, |phase| phase.time);
    let entrants = setup.sources.first().map_or(usize::MAX, |source| source.people.start);
    let stay = |index: usize| {
        let course = &setup.groups[setup.roster[index].group as usize].course;
        let [start, speed] = [Attribute::Start, Attribute::Speed].map(|one| setup.attributes[one].get(index));
        let waits: f64 =
            course.stages().iter().flat_map(|stage| &stage.wait).map(|wait| wait.bounds()[1]).sum();
        let walk =
            if let Course::Route(stages) = course { stages.len().max(1) as f64 * way / speed } else { end };
        (start.max(locked) + walk + waits + queueing).min(end)
            - if index < entrants { 0.0 } else { start.min(end) }
    };
    (0..setup.roster.len()).map(stay).sum()
}

/// In bytes, for a run that ends at the time `end` or before. It errs on the large side.
pub fn forecast(setup: &Setup, scene: &Scene, formats: &[Format], end: f64) -> f64 {
    let digits = |origin: f64| (origin.abs().max(1.0).log10().floor() - 2.0).max(0.0);
    let far_digits = digits(scene.origin[0]) + digits(scene.origin[1]);
    let row = |&format: &Format| {
        let is_text = matches!(format, Format::Csv | Format::Txt);
        row_bytes(format, scene.building.is_some()) + if is_text { far_digits } else { 0.0 }
    };
    person_seconds(setup, scene, end) * scene.frame_rate * formats.iter().map(row).sum::<f64>()
}
