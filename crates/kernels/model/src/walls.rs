//! Walls as the force models see them.

use crate::Vec2;
use crate::limits::HIDDEN_DEPTH;

/// A straight piece of line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub start: Vec2,
    pub end: Vec2,
}

impl Segment {
    pub fn new(start: Vec2, end: Vec2) -> Self {
        Self { start, end }
    }

    #[inline]
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        let along = self.end - self.start;
        let reached = (point - self.start).dot(along);
        if reached <= 0.0 {
            self.start
        } else if reached >= along.length_squared() {
            self.end
        } else {
            self.start + along * (reached / along.length_squared())
        }
    }

    #[inline]
    pub fn distance(&self, point: Vec2) -> f64 {
        self.nearest(point).distance(point)
    }

    /// Where each segment passes from one side of the other to the other side.
    pub fn crossing(&self, other: &Self) -> Option<Vec2> {
        let sides =
            |a: &Self, b: &Self| [b.start, b.end].map(|point| (a.end - a.start).perp_dot(point - a.start));
        let ([a, b], [c, d]) = (sides(other, self), sides(self, other));
        (a * b < 0.0 && c * d < 0.0).then(|| self.start.lerp(self.end, a / (a - b)))
    }

    /// Whether `point` lies inside the rings that `edges` make up, by the even-odd rule.
    #[inline]
    pub fn enclose(edges: &[Self], point: Vec2) -> bool {
        let passes = |edge: &&Self| {
            let side = (edge.end - edge.start).perp_dot(point - edge.start);
            (edge.start.y <= point.y) != (edge.end.y <= point.y)
                && (side > 0.0) == (edge.start.y < edge.end.y)
        };
        edges.iter().filter(passes).count() % 2 == 1
    }

    pub fn shifted(self, by: Vec2) -> Self {
        Self::new(self.start + by, self.end + by)
    }

    pub fn reversed(self) -> Self {
        Self::new(self.end, self.start)
    }

    pub fn middle(&self) -> Vec2 {
        self.start.midpoint(self.end)
    }

    pub fn length(&self) -> f64 {
        self.start.distance(self.end)
    }

    /// The unit vector to its left.
    pub fn normal(&self) -> Vec2 {
        (self.end - self.start).normalize().perp()
    }

    /// The least distance between the two segments.
    pub fn gap(&self, other: &Self) -> f64 {
        if self.crossing(other).is_some() {
            return 0.0;
        }
        let to_ends = |a: &Self, b: &Self| a.distance(b.start).min(a.distance(b.end));
        to_ends(self, other).min(to_ends(other, self))
    }
}

/// One side of a straight wall, with the walkable space on its left.
///
/// A face pushes only the people in its sector: in front of it, and between the borders at its two ends.
/// Consecutive faces share a border, so exactly one of them pushes a person near their joint.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    pub span: Segment,
    /// Unit vector from start to end. It is stored because the cap of a thin wall has no length.
    pub direction: Vec2,
    /// Normals of the sector's borders, both pointing the way the face runs.
    pub start_border: Vec2,
    pub end_border: Vec2,
    /// False if nothing lies behind the face, which spares the kernels a line-of-sight test.
    pub can_occlude: bool,
}

impl Face {
    /// A face that is joined to no other and whose sector ends square.
    pub fn new(start: Vec2, end: Vec2) -> Self {
        let direction = (end - start).normalize();
        let span = Segment::new(start, end);
        Self { span, direction, start_border: direction, end_border: direction, can_occlude: true }
    }

    /// Signed distance from the face's line, positive in front.
    #[inline]
    pub fn height(&self, point: Vec2) -> f64 {
        self.direction.perp_dot(point - self.span.start)
    }

    pub fn pushes(&self, point: Vec2) -> bool {
        self.height(point) >= 0.0
            && (self.span.start - point).dot(self.start_border) <= 0.0
            && (self.span.end - point).dot(self.end_border) > 0.0
    }

    /// Whether the face stands between `eye` and `point`.
    pub fn occludes(&self, eye: Vec2, point: Vec2) -> bool {
        let ray = point - eye;
        self.height(eye) > 0.0
            && self.height(point) < -HIDDEN_DEPTH
            && (self.span.start - eye).perp_dot(ray) >= 0.0
            && ray.perp_dot(self.span.end - eye) >= 0.0
    }
}

/// A set of faces that can be searched by place.
pub trait Walls: Send + Sync {
    /// Visits, in a fixed order, at least every face that touches the box from `min` to `max`.
    fn visit(&self, min: Vec2, max: Vec2, visitor: &mut dyn FnMut(&Face));
}

/// The search by brute force.
impl Walls for Vec<Face> {
    fn visit(&self, _: Vec2, _: Vec2, visitor: &mut dyn FnMut(&Face)) {
        self.iter().for_each(visitor);
    }
}
