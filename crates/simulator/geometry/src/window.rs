//! A window of continuous Dijkstra: the shortest paths that share their next waypoint.

use jostle_model::{Segment, Vec2};

/// Windows overlap by this much, in m, so that rounding leaves no crack between them.
pub const OVERLAP: f64 = 1e-7;

/// Paths whose lengths differ by less than this, in m, are equally short.
pub const TIE: f64 = 1e-9;

/// The points between two rays that leave `source`.
///
/// The source is a corner, from which the rays fan out, or a piece of a target's edge, from which they run
/// in parallel. Without rays the window is open all round.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub source: Segment,
    /// The unit rays from the source's start and end. The window is left of the first and right of the second.
    pub rays: [Vec2; 2],
    /// The distance that is left at the source.
    pub remaining: f64,
    /// The unit direction in which the way goes on from there. Zero at the target.
    pub onward: Vec2,
}

impl Window {
    pub fn everywhere(from: Vec2) -> Self {
        Self { source: Segment::new(from, from), rays: [Vec2::ZERO; 2], remaining: 0.0, onward: Vec2::ZERO }
    }

    /// Opens to the right of `edge`.
    pub fn parallel(edge: Segment, outward: Vec2) -> Self {
        Self { source: edge, rays: [outward; 2], ..Self::everywhere(edge.start) }
    }

    pub fn is_parallel(&self) -> bool {
        self.source.start != self.source.end
    }

    /// How far inside each ray a point lies.
    fn depths(&self, point: Vec2) -> [f64; 2] {
        [self.rays[0].perp_dot(point - self.source.start), (point - self.source.end).perp_dot(self.rays[1])]
    }

    pub fn contains(&self, point: Vec2) -> bool {
        let [right, left] = self.depths(point);
        right >= -OVERLAP && left >= -OVERLAP
    }

    pub fn distance(&self, point: Vec2) -> f64 {
        self.remaining + self.source.distance(point)
    }

    /// The part of this window that leaves a triangle through `side`, and the interval of the side that it covers.
    pub fn through(&self, side: Segment) -> Option<(Self, Segment)> {
        let heading = if self.is_parallel() { self.rays[0] } else { side.start - self.source.start };
        if heading.perp_dot(side.end - side.start) <= 0.0 {
            return None;
        }
        let interval = clip(side, self.depths(side.start).into_iter().zip(self.depths(side.end)))?;
        let mut narrowed = *self;
        if self.is_parallel() {
            narrowed.source =
                Segment::new(self.source.nearest(interval.start), self.source.nearest(interval.end));
        } else {
            narrowed.rays =
                [interval.start, interval.end].map(|end| (end - self.source.start).normalize_or_zero());
        }
        // A parallel window must not narrow into a point, and neither kind into a line that is open both ways.
        let wide = narrowed.depths(interval.end)[0] > 0.01 * OVERLAP;
        (wide && narrowed.is_parallel() == self.is_parallel()).then_some((narrowed, interval))
    }
}

/// The part of `segment` where some linear functions, given by their values at its ends, are all positive.
pub fn clip(segment: Segment, values: impl Iterator<Item = (f64, f64)>) -> Option<Segment> {
    let (mut from, mut to) = (0.0f64, 1.0f64);
    for (first, last) in values {
        match (first < 0.0, last < 0.0) {
            (true, true) => return None,
            (true, false) => from = from.max(first / (first - last)),
            (false, true) => to = to.min(first / (first - last)),
            (false, false) => {}
        }
    }
    (from < to)
        .then(|| Segment::new(segment.start.lerp(segment.end, from), segment.start.lerp(segment.end, to)))
}
