//! From a floor field or a shortest path to an aim.

use jostle_geometry::{Bearing, Mesh, MeshPoint, PathStart, WallIndex};
use jostle_model::{Aim, Sample, Vec2};

use super::guide::Guide;

/// People replan within these distances, in m: in a field after this share of their triangle's size, and on a
/// shortest path after half the way to their next corner.
pub const REPLAN_DISTANCE: (f64, f64) = (0.15, 1.5);
pub const REPLAN_SHARE: f64 = 0.7;

/// Their momentum would carry someone wide of a corner. If they are alone and drift off their route by more than
/// a slight share of their speed, they steer against that, and replan after this distance, in m.
pub const SLIGHT_DRIFT: f64 = 0.1;
pub const COUNTERSTEER: f64 = 1.5;
pub const CORRECTION: f64 = 0.1;

/// Below this share of their desired speed they keep to their lane. A wall's force may hold back whoever heads
/// straight for its corner.
pub const BRISK: f64 = 0.6;

/// Someone nearer to a corner than this, in m, keeps their direction instead of circling it.
const NEAR_CORNER: f64 = 0.3;

/// Someone who is pressed towards a wall rejoins the way this far ahead, in m.
pub const REJOIN: f64 = 0.5;

/// Finds the person on the mesh, where `way` gives their aim.
#[inline(always)]
pub fn guide(
    mesh: &Mesh,
    walls: &WallIndex,
    person: &mut Sample,
    way: impl Fn(MeshPoint) -> Option<Guide>,
) -> Option<Guide> {
    let position = person.position;
    let spot = match mesh.follow(position, person.route.cell) {
        Some(spot) => spot,
        None => off_mesh(mesh, walls, position, &|spot| way(spot).is_some())?,
    };
    let guide = way(spot)?;
    person.route.cell = spot.cell;
    Some(if spot.point == position { guide } else { back_to(guide, spot.point - position, mesh) })
}

/// The nearest spot in sight that has a way.
#[cold]
fn off_mesh(
    mesh: &Mesh,
    walls: &WallIndex,
    position: Vec2,
    has_way: &dyn Fn(MeshPoint) -> bool,
) -> Option<MeshPoint> {
    let further = || mesh.spots_in_sight(position, walls).find(|&spot| has_way(spot));
    mesh.spot_beside(position, walls).filter(|&spot| has_way(spot)).or_else(further)
}

/// Everyone keeps to their lane but someone who is `alone`, with this velocity and desired speed. They cut corners.
#[inline(always)]
pub fn in_field(
    Bearing { direct, lane, length, cell_area, .. }: Bearing,
    alone: Option<(Vec2, f64)>,
) -> Guide {
    let along = |direction, stretch| Guide { aim: Aim::along(direction, stretch), remaining: length };
    let stretch = REPLAN_SHARE * (2.0 * cell_area).sqrt();
    let Some((velocity, desired_speed)) = alone else {
        return along(lane, stretch.clamp(REPLAN_DISTANCE.0, REPLAN_DISTANCE.1));
    };
    if velocity.length() < BRISK * desired_speed {
        return along(lane, CORRECTION);
    }
    let drift = velocity.dot(direct.perp()) / velocity.length().max(1.0);
    let excess = drift - drift.clamp(-SLIGHT_DRIFT, SLIGHT_DRIFT);
    let stretch =
        if excess == 0.0 { (stretch / 2.0).clamp(CORRECTION, REPLAN_DISTANCE.1) } else { CORRECTION };
    along((direct - COUNTERSTEER * excess * direct.perp()).normalize_or_zero(), stretch)
}

pub fn on_path(PathStart { direction, length, converges, remaining }: PathStart) -> Guide {
    let replan_distance = if converges {
        (length / 2.0).clamp(REPLAN_DISTANCE.0, REPLAN_DISTANCE.1)
    } else {
        REPLAN_DISTANCE.1
    };
    let aim = if converges && length > NEAR_CORNER {
        Aim::at(direction * length, replan_distance)
    } else {
        Aim::along(direction, replan_distance)
    };
    Guide { aim, remaining }
}

/// For someone who stands nearer to a wall than the way does. Out of a gap, they must go straight.
#[inline(always)]
fn back_to(Guide { aim, remaining }: Guide, offset: Vec2, mesh: &Mesh) -> Guide {
    let depth = offset.length();
    let ahead = (REJOIN - 2.0 * (depth - mesh.clearance()).max(0.0)).max(0.0);
    let direction = (offset + aim.offset.normalize_or_zero() * ahead).normalize_or_zero();
    Guide { aim: Aim::along(direction, REPLAN_DISTANCE.0), remaining: remaining + depth }
}
