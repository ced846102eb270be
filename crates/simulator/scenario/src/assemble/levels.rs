//! The plan of a building, and what is marked at its joints.

use jostle_geometry::{Levels, Plan};
use jostle_model::{Layout, Person, Segment, Spot, Vec2};

use super::batch::Batch;
use crate::draft::Draft;
use crate::error::Result;
use crate::{Building, Door, MeasuringLine, Routing, Settings};

/// Joints are made for at least this radius, in m, so that wide people can be added during a run.
const WIDE: f64 = 0.4;
/// A door this near to a joint, in m, stands on it. Routes pass it this far inside its level.
const ON_JOINT: f64 = 0.06;

pub fn plan(draft: &Draft, building: &Building) -> Result<Plan> {
    if draft.settings.routing == Routing::Straight {
        return Err(draft
            .geometry
            .place
            .error("`routing = \"straight\"` cannot lead from one floor to another"));
    }
    Ok(with_reach(building, reach(draft, &[])?))
}

/// Makes the plan again if the forces among these people reach further than usual.
pub fn fit_to_crowd(draft: &Draft, batches: &[Batch], plan: &mut Plan) -> Result<()> {
    if let Some((building, layout)) = draft.features.building.as_ref().zip(plan.layout()) {
        let needed = reach(draft, batches)?;
        if needed > layout.reach() {
            *plan = with_reach(building, needed);
        }
    }
    Ok(())
}

fn with_reach(building: &Building, reach: f64) -> Plan {
    let shapes = building.levels.iter().map(|level| level.shape.clone()).collect();
    Plan::building(Levels::new(shapes, &building.openings, reach))
}

impl Settings {
    /// How far forces reach among these people, and wide ones who may be added.
    pub(crate) fn cutoff_at_joints<'a>(&self, people: impl IntoIterator<Item = &'a Person>) -> f64 {
        let wide = Person { radius: WIDE, ..Person::at(0, Vec2::ZERO) };
        let cutoff =
            self.model.cutoff(&[people.into_iter().fold(wide, Person::extreme)], self.force_tolerance);
        cutoff.people.max(cutoff.walls)
    }
}

fn reach(draft: &Draft, batches: &[Batch]) -> Result<f64> {
    let (settings, most) = (draft.settings, Layout::LONGEST_CUTOFF);
    let cutoff = settings.cutoff_at_joints(batches.iter().flat_map(|batch| &batch.listed.people));
    if cutoff <= most {
        return Ok(Layout::reach_for(cutoff));
    }
    let cause = match settings.force_tolerance {
        0.0 => "with `force_tolerance = 0` all pairs are evaluated".into(),
        _ => format!("those of `{}` reach {cutoff:.1} m here", settings.model.name()),
    };
    Err(draft.geometry.place.error(format!("with floors, forces may reach {most} m at most, but {cause}")))
}

/// Puts a door that is drawn at a joint exactly on it. Returns whether it is on its level.
pub fn hang_door(door: &mut Door, plan: &Plan, layout: &Layout) -> bool {
    let level = &layout.levels()[layout.fold(door.line.middle()).level];
    let line = door.line.shifted(-level.slot.shift());
    let is_at = |joint: &&jostle_model::Joint| {
        joint.depth(line.start).abs().max(joint.depth(line.end).abs()) < ON_JOINT
            && joint.line.gap(&line) < ON_JOINT
    };
    if let Some(joint) = level.joints.iter().find(is_at) {
        let [start, end] = [line.start, line.end].map(|end| end + joint.line.normal() * joint.depth(end));
        door.line = Segment::new(start, end).shifted(level.slot.shift());
        door.threshold = door.line.shifted(joint.line.normal() * ON_JOINT);
    }
    along(door.threshold).any(|point| plan.is_walkable(point))
}

/// Whether anyone can pass it. It may lie on a joint.
pub fn can_be_crossed(MeasuringLine { line, levels }: &MeasuringLine, plan: &Plan, layout: &Layout) -> bool {
    let beside = [1e-3, -1e-3].map(|side| line.shifted(line.normal() * side));
    levels.iter().any(|&level| {
        let is_on = |point: Vec2| {
            let position = layout.unfold(Spot { level, point });
            layout.fold(position).level == level && plan.is_walkable(position)
        };
        beside.into_iter().flat_map(along).any(is_on)
    })
}

/// Points about 0.2 m apart.
fn along(line: Segment) -> impl Iterator<Item = Vec2> {
    let count = (line.length() / 0.2).ceil().min(1e4) as u32;
    (0..count).map(move |at| line.start.lerp(line.end, (f64::from(at) + 0.5) / f64::from(count)))
}
