//! From a shortest path to an aim.

use jostle_geometry::{Mesh, MeshPoint, NavMeshes, PathStart};
use jostle_model::{Aim, Sample, Vec2};

use super::berth::Berth;
use super::guide::Guide;

/// People replan after half the way to their next corner, but within these distances, in m.
pub const REPLAN_DISTANCE: (f64, f64) = (0.15, 1.5);

/// Someone nearer to a corner than this, in m, keeps their direction instead of circling it.
pub const NEAR_CORNER: f64 = 0.3;

/// Someone who is pressed towards a wall rejoins the way this far ahead, in m.
pub const REJOIN: f64 = 0.5;

/// Someone who asks for a path.
#[derive(Clone, Copy)]
pub struct Query {
    pub position: Vec2,
    pub berth: Option<Berth>,
}

impl From<&Sample> for Query {
    fn from(person: &Sample) -> Self {
        Self { position: person.position, berth: Berth::of(person) }
    }
}

pub fn guide(
    navmeshes: &NavMeshes,
    class: usize,
    Query { position, berth }: Query,
    cell: &mut u32,
    path: impl Fn(&Mesh, MeshPoint) -> Option<PathStart>,
) -> Option<Guide> {
    let mesh = navmeshes.mesh(class);
    let with_path = |spot: MeshPoint| Some((spot, path(mesh, spot)?));
    let (spot, path) = match mesh.follow(position, *cell) {
        Some(spot) => with_path(spot),
        None => mesh.spots_in_sight(position, navmeshes.plan().walls()).find_map(with_path),
    }?;
    *cell = spot.cell;
    if spot.point != position {
        return Some(back_to(path, spot.point - position, mesh));
    }
    let mut guide = along(path);
    if let Some(berth) = berth {
        guide.aim.offset = berth.turn(mesh, spot, &path).rotate(guide.aim.offset);
    }
    Some(guide)
}

fn along(PathStart { direction, length, converges, remaining, .. }: PathStart) -> Guide {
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
fn back_to(path: PathStart, offset: Vec2, mesh: &Mesh) -> Guide {
    let depth = offset.length();
    let ahead = (REJOIN - 2.0 * (depth - mesh.clearance()).max(0.0)).max(0.0);
    Guide {
        aim: Aim::along((offset + path.direction * ahead).normalize_or_zero(), REPLAN_DISTANCE.0),
        remaining: path.remaining + depth,
    }
}
