//! Areas from the pieces of a mesh, and changes of shape that keep corners sharp.

use geo::Polygon;
use i_overlay::core::fill_rule::FillRule;
use jostle_model::Vec2;

use super::linework::{Join, offset_curve, resolved};
use super::{Area, line, oriented, polygon, sides, united};
use crate::{Outline, Ring, convex_hull, signed_size, simplified_line};

/// What matters less than this, in m, comes from rounding.
const NOISE: f64 = 2e-4;

impl Area {
    /// What an odd number of `rings` enclose. They may cross.
    pub fn even_odd(rings: &[Ring]) -> Self {
        let contours =
            rings.iter().filter(|ring| ring.len() > 2).map(|ring| ring.iter().map(Vec2::to_array).collect());
        Self::from_clean(resolved(&Vec::from_iter(contours), FillRule::EvenOdd))
    }

    /// The union of convex polygons, which may run either way round.
    pub fn covered_by(polygons: &[Ring]) -> Self {
        let polygons =
            polygons.iter().filter(|ring| signed_size(ring).abs() > 1e-9).map(|ring| oriented(polygon(ring)));
        Self::from_clean(united(&Vec::from_iter(polygons)))
    }

    /// The convex hull.
    pub fn hull(points: &[Vec2]) -> Self {
        let hull = Self::convex(&convex_hull(points));
        if hull.size() > 1e-9 { hull } else { Self::default() }
    }

    /// With each side moved outward by `distance`, or inward if that is negative.
    pub fn offset(&self, distance: f64) -> Self {
        // Noise would give curves that cross each other without end.
        let outlines = self.without_specks().outlines();
        let curves =
            outlines.iter().flat_map(Outline::rings).map(|ring| offset_curve(ring, distance, Join::Mitre));
        Self::from_clean(resolved(&Vec::from_iter(curves), FillRule::Positive)).without_specks()
    }

    /// Without the slivers and the corners that rounding leaves.
    fn without_specks(&self) -> Self {
        let is_real = |ring: &Ring| {
            signed_size(ring).abs() > NOISE * sides(ring).map(|side| side.length()).sum::<f64>()
        };
        let clean = |Outline { outer, holes }| {
            let ring = |ring: Ring| line(&simpler(ring, NOISE));
            is_real(&outer)
                .then(|| Polygon::new(ring(outer), holes.into_iter().filter(is_real).map(ring).collect()))
        };
        Self::from_clean(self.outlines().into_iter().filter_map(clean).collect())
    }

    /// Morphological closing: gaps narrower than `gap` are filled.
    pub fn closed(&self, gap: f64) -> Self {
        self.offset(gap / 2.0).offset(-gap / 2.0)
    }

    /// Morphological opening: what is narrower than `width` goes.
    pub fn opened(&self, width: f64) -> Self {
        self.closed(-width)
    }

    pub fn without_holes(&self) -> Self {
        let outer = |part: &Polygon| Polygon::new(part.exterior().clone(), Vec::new());
        Self::from_clean(united(&Vec::from_iter(self.polygons.iter().map(outer))))
    }

    /// Without the corners that matter less than `tolerance`, by Douglas and Peucker's method.
    pub fn simplified(&self, tolerance: f64) -> Self {
        let rings =
            self.outlines().into_iter().flat_map(|outline| outline.holes.into_iter().chain([outline.outer]));
        Self::even_odd(&Vec::from_iter(rings.map(|ring| simpler(ring, tolerance))))
    }
}

fn simpler(mut ring: Ring, tolerance: f64) -> Ring {
    // The first point is always kept, so it has to be a true corner.
    let furthest = |from: Vec2| {
        (0..ring.len()).max_by(|&a, &b| from.distance(ring[a]).total_cmp(&from.distance(ring[b])))
    };
    let first = ring.first().and_then(|&any| furthest(any)).unwrap_or(0);
    ring.rotate_left(first);
    ring.extend(ring.first().copied());
    simplified_line(&ring, tolerance)
}
