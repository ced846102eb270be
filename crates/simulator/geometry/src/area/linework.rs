//! Areas from rings that may cross themselves and each other, as those of drawings do.

use geo::{ConvexHull, MultiPoint, Polygon};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use jostle_model::Vec2;

use super::{Area, line, point, sides};
use crate::noding::is_tangled;
use crate::{Ring, ShapeError};

/// What rings fill.
#[derive(Clone, Copy, PartialEq)]
pub enum Filling {
    /// What they wind round.
    NonZero,
    /// What lies inside an odd number of them.
    EvenOdd,
    /// What lies inside any of them, whichever way round it runs.
    Union,
}

impl Area {
    /// The corners that were given stay where they are, and a tangle is refused.
    pub fn filled(rings: &[Ring], filling: Filling) -> Result<Self, ShapeError> {
        let rings = || rings.iter().filter(|ring| ring.len() > 2);
        if rings().next().is_none() {
            return Ok(Self::default());
        }
        if is_tangled(&Vec::from_iter(rings().flat_map(|ring| sides(ring))), 0.0) {
            return Err(ShapeError::Tangled);
        }
        let contour = |ring: &Ring| {
            let mut contour = Vec::from_iter(ring.iter().map(Vec2::to_array));
            if filling == Filling::Union && signed_size(ring) < 0.0 {
                contour.reverse();
            }
            contour
        };
        let contours = Vec::from_iter(rings().map(contour));
        let rule = if filling == Filling::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero };
        let polygons = contours.simplify_shape(rule).into_iter().filter_map(|shape| {
            let mut rings =
                shape.into_iter().map(|ring| line(&Vec::from_iter(ring.into_iter().map(Vec2::from))));
            Some(Polygon::new(rings.next()?, rings.collect()))
        });
        Ok(Self::snapped(polygons.collect(), rings().flatten().copied()))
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
