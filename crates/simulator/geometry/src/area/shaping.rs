//! Areas from the pieces of a mesh, and changes of shape that keep corners sharp.

use geo::buffer::{BufferStyle, LineJoin};
use geo::orient::Direction;
use geo::{BooleanOps, Buffer, ConvexHull, MultiPoint, MultiPolygon, Orient, Polygon, Simplify};
use jostle_model::Vec2;

use super::{Area, line, polygon};
use crate::Ring;

/// A corner that is sharper than this, in radians, is cut off when it is moved outward.
const SHARPEST: f64 = 1.0;

impl Area {
    /// What an odd number of `rings` enclose. They may cross.
    pub fn even_odd(rings: &[Ring]) -> Self {
        let rings: MultiPolygon =
            rings.iter().filter(|ring| ring.len() > 2).map(|ring| polygon(ring)).collect();
        Self::from_clean(rings.union(&MultiPolygon::empty()))
    }

    /// The union of convex polygons, which may run either way round.
    pub fn covered_by(polygons: &[Ring]) -> Self {
        let polygons = polygons.iter().map(|ring| polygon(ring).orient(Direction::Default));
        Self::from_clean(geo::unary_union(&Vec::from_iter(
            polygons.filter(|polygon| geo::Area::signed_area(polygon) > 1e-9),
        )))
    }

    /// The convex hull.
    pub fn hull(points: &[Vec2]) -> Self {
        let hull = MultiPoint::from_iter(points.iter().map(Vec2::to_array)).convex_hull();
        if geo::Area::unsigned_area(&hull) > 1e-9 { Self::from_clean(hull.into()) } else { Self::default() }
    }

    /// With each side moved outward by `distance`, or inward if that is negative.
    pub fn offset(&self, distance: f64) -> Self {
        let style = BufferStyle::new(distance).line_join(LineJoin::Miter(SHARPEST));
        if self.is_empty() {
            Self::default()
        } else {
            Self::from_clean(self.polygons.buffer_with_style(style))
        }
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
        Self::from_clean(geo::unary_union(&Vec::from_iter(self.polygons.iter().map(outer))))
    }

    /// Without the corners that matter less than `tolerance`, by Douglas and Peucker's method.
    pub fn simplified(&self, tolerance: f64) -> Self {
        let simpler = |mut ring: Ring| {
            // The first point is always kept, so it has to be a true corner.
            let furthest = |from: Vec2| {
                (0..ring.len()).max_by(|&a, &b| from.distance(ring[a]).total_cmp(&from.distance(ring[b])))
            };
            let first = ring.first().and_then(|&any| furthest(any)).unwrap_or(0);
            ring.rotate_left(first);
            ring.extend(ring.first().copied());
            Vec::from_iter(line(&ring).simplify(tolerance).0.into_iter().map(super::point))
        };
        let rings =
            self.outlines().into_iter().flat_map(|outline| outline.holes.into_iter().chain([outline.outer]));
        Self::even_odd(&Vec::from_iter(rings.map(simpler)))
    }
}
