//! Speed zones.

use jostle_model::Aim;
use jostle_model::Vec2;
use jostle_scenario::Zone;

/// Inside a zone, a change of direction is noticed after this far, in m.
pub const REPLAN_DISTANCE: f64 = 0.5;

/// The factor on the desired speed at `position`. The replan distance is cut to end at the next zone's edge.
pub fn pace(zones: &[Zone], position: Vec2, aim: &mut Aim) -> f64 {
    let mut pace = 1.0;
    for zone in zones {
        let to_bounds = zone.area.distance_to_bounds(position);
        if to_bounds < aim.replan_distance || to_bounds == 0.0 {
            aim.replan_distance = aim.replan_distance.min(zone.area.nearest(position).distance(position));
        }
        if zone.area.contains(position) {
            pace *= zone.factor_towards(aim.offset);
            aim.replan_distance = aim.replan_distance.min(REPLAN_DISTANCE);
        }
    }
    pace
}
