//! Areas from rings that may cross themselves and each other, as those of drawings do.

use geo::{ConvexHull, MultiPoint, Polygon, Simplify};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use jostle_model::Vec2;

use super::{Area, line, point, sides};
use crate::noding::is_tangled;
use crate::{Ring, ShapeError};

impl Area {
    /// What the rings wind round, by the non-zero rule.
    pub fn wound_by(rings: &[Ring]) -> Result<Self, ShapeError> {
        Self::filled(rings, FillRule::NonZero)
    }

    /// What lies inside an odd number of the rings.
    pub fn even_odd(rings: &[Ring]) -> Result<Self, ShapeError> {
        Self::filled(rings, FillRule::EvenOdd)
    }

    /// The union of rings that run either way round.
    pub fn covered_by(mut rings: Vec<Ring>) -> Result<Self, ShapeError> {
        rings.iter_mut().filter(|ring| signed_size(ring) < 0.0).for_each(|ring| ring.reverse());
        Self::wound_by(&rings)
    }

    fn filled(rings: &[Ring], rule: FillRule) -> Result<Self, ShapeError> {
        let rings = || rings.iter().filter(|ring| ring.len() > 2);
        if rings().next().is_none() {
            return Ok(Self::default());
        }
        if is_tangled(&Vec::from_iter(rings().flat_map(|ring| sides(ring))), 0.0) {
            return Err(ShapeError::Tangled);
        }
        let contours: Vec<Vec<[f64; 2]>> =
            rings().map(|ring| ring.iter().map(Vec2::to_array).collect()).collect();
        let polygons = contours.simplify_shape(rule).into_iter().filter_map(|shape| {
            let mut rings =
                shape.into_iter().map(|ring| line(&Vec::from_iter(ring.into_iter().map(Vec2::from))));
            Some(Polygon::new(rings.next()?, rings.collect()))
        });
        Ok(Self::snapped(polygons.collect(), rings().flatten().copied()))
    }

    /// Without the corners that matter less than `tolerance` (Douglas–Peucker).
    pub fn simplified(&self, tolerance: f64) -> Self {
        Self::from_clean(self.polygons.simplify(tolerance))
    }
}

/// The shoelace formula. It is positive for a ring that runs anticlockwise.
pub fn signed_size(ring: &[Vec2]) -> f64 {
    sides(ring).map(|side| (side.start - ring[0]).perp_dot(side.end - ring[0])).sum::<f64>() / 2.0
}

pub fn convex_hull(points: &[Vec2]) -> Ring {
    let hull = MultiPoint::from_iter(points.iter().map(Vec2::to_array)).convex_hull();
    hull.exterior().lines().map(|side| point(side.start)).collect()
}
