//! One cell of a mesh.

use jostle_model::{Segment, Vec2};

use crate::area::sides;

/// The neighbour across an edge of the area's boundary.
pub const OUTSIDE: u32 = u32::MAX;

/// Counter-clockwise. Side `k` runs from corner `k` to the next.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    pub corners: [Vec2; 3],
    pub vertices: [u32; 3],
    pub neighbours: [u32; 3],
}

impl Triangle {
    pub fn side(&self, k: usize) -> Segment {
        Segment::new(self.corners[k], self.corners[(k + 1) % 3])
    }

    /// Each vertex with its corner.
    pub fn ends(&self) -> impl Iterator<Item = (u32, Vec2)> + use<> {
        self.vertices.into_iter().zip(self.corners)
    }

    pub fn middle(&self) -> Vec2 {
        self.corners.iter().sum::<Vec2>() / 3.0
    }

    /// In m².
    pub fn area(&self) -> f64 {
        self.heights(self.corners[0])[1] / 2.0
    }

    /// For each side, a number that is negative if `point` lies beyond it.
    pub fn heights(&self, point: Vec2) -> [f64; 3] {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        [a.perp_dot(b), b.perp_dot(c), c.perp_dot(a)]
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.heights(point).iter().all(|&height| height >= 0.0)
    }

    /// The part of `segment` that lies inside.
    pub fn clip(&self, segment: Segment) -> Option<Segment> {
        let heights = self.heights(segment.start).into_iter().zip(self.heights(segment.end));
        crate::window::clip(segment, heights.map(|(first, last)| (first + 1e-12, last + 1e-12)))
    }

    pub fn nearest(&self, point: Vec2) -> Vec2 {
        if self.contains(point) {
            return point;
        }
        let nearer =
            |a: Vec2, b: Vec2| if a.distance_squared(point) <= b.distance_squared(point) { a } else { b };
        sides(&self.corners).map(|side| side.nearest(point)).fold(self.corners[0], nearer)
    }
}
