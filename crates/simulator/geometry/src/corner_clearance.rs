//! How much room there is to swing wide of each corner.

use jostle_model::{Segment, Vec2};
use rstar::RTree;
use rstar::primitives::Line;

use crate::triangle::{OUTSIDE, Triangle};

/// More room than this, in m, makes no difference.
const AMPLE: f64 = 30.0;

/// A rounded corner has at most this many vertices.
const ARC_VERTICES: usize = 8;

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
