//! How much room there is to swing wide of each corner.

use jostle_model::{Segment, Vec2};
use rstar::RTree;
use rstar::primitives::Line;

use crate::mesh::{OUTSIDE, Triangle};
use crate::{Mesh, MeshPoint, PathStart};

/// More room than this, in m, makes no difference.
const AMPLE: f64 = 30.0;

/// A rounded corner has at most this many vertices.
const ARC_VERTICES: usize = 8;

/// A corner that is nearer than this, in m, is swung round as if it were this far.
pub const NEAR: f64 = 0.3;

/// A berth takes up to this share of the room, and up to this many metres.
pub const WIDEST_BERTH: (f64, f64) = (0.9, 14.0);

/// With less room than this, in m, those who can walk straight past a corner do. They would only crowd the
/// middle of a door.
pub const ROOMY: f64 = 3.0;

impl Mesh {
    /// How far to turn left from `way`, as a sine, to give the corners ahead this `share` of the widest berth.
    /// It is reached halfway to them.
    pub fn swing(&self, spot: MeshPoint, way: &PathStart, share: f64) -> f64 {
        let berth = |room: f64| share * (WIDEST_BERTH.0 * room).min(WIDEST_BERTH.1);
        let swing = |offset: Vec2, corner_clearance: Vec2, berth: f64| {
            let (ahead, side) =
                (way.direction.dot(offset), way.direction.perp_dot(corner_clearance).signum());
            let gap = side * offset.perp_dot(way.direction);
            let matters = ahead > 0.0 && ahead <= way.length + 1e-6 && (-1e-6..berth).contains(&gap);
            matters.then(|| side * (berth - gap) / (ahead / 2.0).max(NEAR + berth - gap))
        };
        let Triangle { corners, vertices, .. } = &self.triangles[spot.cell as usize];
        let beside = corners.iter().zip(vertices).filter_map(|(&corner, &vertex)| {
            let corner_clearance = Some(self.corner_clearance(vertex))
                .filter(|corner_clearance| corner_clearance.length_squared() > ROOMY * ROOMY)?;
            swing(
                corner - spot.point,
                corner_clearance,
                berth(corner_clearance.length()).min(share * corner_clearance.length() / 2.0),
            )
        });
        let next =
            swing(way.direction * way.length, way.corner_clearance, berth(way.corner_clearance.length()));
        beside.chain(next).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }
}

/// For each vertex that a way can bend round, a vector away from its wall that is as long as the gap to the
/// nearest wall opposite. Zero for the others.
pub fn corner_clearances(vertices: &[Vec2], triangles: &[Triangle], clearance: f64) -> Vec<Vec2> {
    let sides = triangles.iter().flat_map(|triangle| {
        (0..3).filter(|&k| triangle.neighbours[k] == OUTSIDE).map(move |k| (triangle, k))
    });
    let boundary: Vec<[usize; 2]> =
        sides.map(|(triangle, k)| [k, (k + 1) % 3].map(|k| triangle.vertices[k] as usize)).collect();
    let (mut arriving, mut leaving) = (vec![Vec2::ZERO; vertices.len()], vec![Vec2::ZERO; vertices.len()]);
    for &[from, to] in &boundary {
        leaving[from] = (vertices[to] - vertices[from]).normalize_or_zero();
        arriving[to] = leaving[from];
    }
    let outward = |k: usize| {
        if arriving[k].perp_dot(leaving[k]) < -1e-6 {
            (arriving[k] - leaving[k]).normalize()
        } else {
            Vec2::ZERO
        }
    };

    let walls = RTree::bulk_load(
        boundary.iter().map(|&[a, b]| Line::new(vertices[a].to_array(), vertices[b].to_array())).collect(),
    );
    let gap = |k: usize| {
        let nearest = walls.nearest_neighbor_iter(&vertices[k].to_array());
        let offsets = nearest
            .map(|wall| Segment::new(wall.from.into(), wall.to.into()).nearest(vertices[k]) - vertices[k]);
        let opposite = offsets
            .take_while(|offset| offset.length() < AMPLE)
            .find(|offset| offset.dot(outward(k)) > 0.2 * offset.length() + 1e-6);
        opposite.map_or(AMPLE, Vec2::length)
    };
    let mut gaps: Vec<f64> =
        (0..vertices.len()).map(|k| if outward(k) == Vec2::ZERO { AMPLE } else { gap(k) }).collect();

    // A rounded corner has only as much room as its tightest vertex.
    for _ in 0..ARC_VERTICES {
        for &[a, b] in boundary.iter().filter(|&&[a, b]| vertices[a].distance(vertices[b]) < 2.0 * clearance)
        {
            gaps[a] = gaps[a].min(gaps[b]);
            gaps[b] = gaps[a];
        }
    }
    gaps.iter().enumerate().map(|(k, gap)| outward(k) * gap).collect()
}
