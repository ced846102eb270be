//! One cell of a mesh.

use jostle_model::{Segment, Vec2};

use crate::box_tree::Bounds;

/// The neighbour across an edge of the area's boundary.
pub const OUTSIDE: u32 = u32::MAX;

/// What a mesh keeps of a [`Triangle`].
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub vertices: [u32; 3],
    pub neighbours: [u32; 3],
    pub level: u32,
}

impl Cell {
    /// Which of its corners a vertex is.
    #[inline]
    pub fn corner_of(&self, vertex: u32) -> usize {
        usize::from(self.vertices[0] != vertex) << usize::from(self.vertices[1] != vertex)
    }
}

/// Counter-clockwise. Side `k` runs from corner `k` to the next.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    pub corners: [Vec2; 3],
    pub vertices: [u32; 3],
    pub neighbours: [u32; 3],
}

impl Triangle {
    #[inline]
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
    #[inline]
    pub fn area(&self) -> f64 {
        self.heights(self.corners[0])[1] / 2.0
    }

    /// For each side, a number that is negative if `point` lies beyond it.
    #[inline]
    pub fn heights(&self, point: Vec2) -> [f64; 3] {
        let [a, b, c] = self.corners.map(|corner| corner - point);
        [a.perp_dot(b), b.perp_dot(c), c.perp_dot(a)]
    }

    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        let [a, b, c] = self.heights(point);
        (a >= 0.0) & (b >= 0.0) & (c >= 0.0)
    }

    #[inline]
    pub(crate) fn bounds(&self) -> Bounds {
        let [a, b, c] = self.corners;
        [a.min(b).min(c), a.max(b).max(c)]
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
        (0..3).map(|k| self.side(k).nearest(point)).fold(self.corners[0], nearer)
    }
}
