//! Areas from the pieces of a mesh, and changes of shape that keep corners sharp.

use geo::orient::Direction;
use geo::{BooleanOps, ConvexHull, MultiPoint, MultiPolygon, Orient, Polygon, Simplify};
use jostle_model::Vec2;

use super::{Area, line, polygon, sides};
use crate::{Outline, Ring, signed_size};

/// A corner that turns by more than the angle with this cosine is cut off when it is moved outward.
const SHARPEST: f64 = -0.55;
/// In m.
const NOISE: f64 = 2e-4;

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
    // Geo's own buffer with mitres now and then loses a whole polygon that has a very short side.
    pub fn offset(&self, distance: f64) -> Self {
        let mut band = Vec::new();
        for ring in self.outlines().iter().flat_map(Outline::rings) {
            let sides = Vec::from_iter(sides(ring));
            for (side, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
                let [out, next_out] = [side, next].map(|side| side.normal() * -distance);
                band.push(vec![side.start - out, side.end - out, side.end + out, side.start + out]);
                // Where the boundary turns away, the strips along two sides leave a wedge open.
                if side.normal().perp_dot(next.normal()) * distance > 0.0 {
                    let cosine = side.normal().dot(next.normal());
                    let mitre = (cosine > SHARPEST).then(|| side.end + (out + next_out) / (1.0 + cosine));
                    // It reaches back into the strips, so that rounding leaves no crack.
                    let inner = side.end - (out + next_out) * 0.25;
                    band.push(
                        [inner, side.end + out]
                            .into_iter()
                            .chain(mitre)
                            .chain([side.end + next_out])
                            .collect(),
                    );
                }
            }
        }
        let band = Self::covered_by(&band).polygons;
        let moved = if distance > 0.0 { self.polygons.union(&band) } else { self.polygons.difference(&band) };
        Self::from_clean(moved).without_specks()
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
        Self::from_clean(geo::unary_union(&Vec::from_iter(self.polygons.iter().map(outer))))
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
    line(&ring).simplify(tolerance).0.into_iter().map(super::point).collect()
}
