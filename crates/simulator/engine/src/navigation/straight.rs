//! Aims that take no notice of walls.

use jostle_geometry::Area;
use jostle_model::{Aim, Vec2};

use super::guide::Guide;

/// With several edges to choose from, the nearest is looked for again after this far, in m.
pub const REPLAN_DISTANCE: f64 = 0.25;

pub fn to_point(position: Vec2, goal: Vec2) -> Guide {
    Guide { aim: Aim::at(goal - position, f64::INFINITY), remaining: goal.distance(position) }
}

/// At the nearest point, which is a corner or slides along an edge. The replan distance ends where that may
/// change.
pub fn to_areas<'a>(position: Vec2, areas: impl Iterator<Item = &'a Area> + Clone) -> Guide {
    let edges = || areas.clone().flat_map(Area::edges);
    let remaining = edges().map(|edge| edge.distance(position)).fold(f64::INFINITY, f64::min);
    let (mut aim, mut replan_distance) = (Aim::at(Vec2::ZERO, 0.0), REPLAN_DISTANCE);
    for edge in edges().filter(|edge| edge.distance(position) == remaining) {
        let (nearest, along) = (edge.nearest(position), (edge.end - edge.start).normalize_or_zero());
        let is_corner = nearest == edge.start || nearest == edge.end;
        aim = if is_corner {
            Aim::at(nearest - position, 0.0)
        } else {
            Aim::along((nearest - position).normalize_or_zero(), 0.0)
        };
        replan_distance = [edge.start, edge.end]
            .map(|end| (position - end).dot(along).abs())
            .into_iter()
            .fold(replan_distance, f64::min);
    }
    Guide { aim: Aim { replan_distance, ..aim }, remaining }
}
