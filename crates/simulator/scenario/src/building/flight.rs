//! One straight flight of a stair, a ramp or an escalator.

use jostle_model::{Segment, Vec2};

#[derive(Clone, Copy, Debug)]
pub struct Flight {
    /// Its bottom and its top, each with the flight on its left.
    pub ends: [Segment; 2],
    pub elevations: [f64; 2],
    /// The unit direction from the middle of the bottom to that of the top, and their distance in plan.
    pub uphill: Vec2,
    pub run: f64,
    /// Into the flight, from each end.
    normals: [Vec2; 2],
}

impl Flight {
    /// The lines may run either way. `None` unless each lies wholly to one side of the other.
    pub fn between(bottom: Segment, top: Segment, elevations: [f64; 2]) -> Option<Self> {
        let ends = jostle_geometry::facing(bottom, top)?;
        let (uphill, run) = (top.middle() - bottom.middle()).normalize_and_length();
        Some(Self { ends, elevations, uphill, run, normals: ends.map(|end| end.normal()) })
    }

    pub fn corners(&self) -> [Vec2; 4] {
        let [bottom, top] = self.ends;
        [bottom.start, bottom.end, top.start, top.end]
    }

    /// Rise over run.
    pub fn gradient(&self) -> f64 {
        (self.elevations[1] - self.elevations[0]) / self.run
    }

    /// Along the slope.
    pub fn length(&self) -> f64 {
        self.run.hypot(self.elevations[1] - self.elevations[0])
    }

    /// Across the way, at its narrower end.
    pub fn width(&self) -> f64 {
        let [bottom, top] = self.ends.map(|end| (end.end - end.start).perp_dot(self.uphill).abs());
        bottom.min(top)
    }

    /// How far up a point is, from 0 to 1.
    #[inline]
    pub fn share(&self, point: Vec2) -> f64 {
        let [from_bottom, from_top] =
            [0, 1].map(|end| self.normals[end].dot(point - self.ends[end].start).max(0.0));
        from_bottom / (from_bottom + from_top).max(1e-9)
    }

    #[inline]
    pub fn height(&self, point: Vec2) -> f64 {
        self.elevations[0] + self.share(point) * (self.elevations[1] - self.elevations[0])
    }

    /// The line across it, halfway up.
    pub fn waist(&self) -> Segment {
        let [bottom, top] = self.ends;
        Segment::new(bottom.start.midpoint(top.end), bottom.end.midpoint(top.start))
    }
}
