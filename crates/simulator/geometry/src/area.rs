//! A clean piece of the plane.

pub(crate) mod linework;
mod shaping;

use geo::buffer::{BufferStyle, LineCap, LineJoin};
use geo::winding_order::Winding;
use geo::{Area as _, BooleanOps, Buffer, Coord, LineString, MultiLineString, MultiPolygon, Polygon};
use jostle_model::{Segment, Vec2};

use crate::noding::first_crossing;
use crate::point_grid::PointGrid;
use crate::simplify::without_bumps;
use crate::{Outline, Ring, ShapeError, signed_size};

/// Rounded corners turn by about this much at a time, in radians.
const ARC_STEP: f64 = 0.5;

/// Polygons that do not overlap, each ring wound with the inside on its left.
#[derive(Clone, Debug)]
pub struct Area {
    polygons: MultiPolygon,
    edges: Vec<Segment>,
    min: Vec2,
    max: Vec2,
}

impl Default for Area {
    fn default() -> Self {
        Self::from_clean(MultiPolygon::empty())
    }
}

impl Area {
    /// The union of `outlines`. Holes may overlap each other and the outer ring.
    pub fn new(outlines: &[Outline]) -> Result<Self, ShapeError> {
        let mut parts = Vec::new();
        for outline in outlines {
            let outer = surface(&outline.outer)?;
            let holes = outline.holes.iter().map(surface).collect::<Result<Vec<_>, _>>()?;
            let part =
                if holes.is_empty() { outer } else { outer.difference(&united(holes.iter().flatten())) };
            parts.extend(part.into_iter().map(oriented));
        }
        Ok(Self::snapped(united(&parts), outlines.iter().flat_map(Outline::corners)))
    }

    pub fn rectangle(min: Vec2, max: Vec2) -> Self {
        Self::from_clean(polygon(&Outline::rectangle(min, max).outer).into())
    }

    /// Its corners may run either way round.
    pub fn convex(corners: &[Vec2]) -> Self {
        Self::from_clean(polygon(corners).into())
    }

    /// The union of areas that lie apart, which takes no Boolean operation.
    pub fn side_by_side(areas: impl IntoIterator<Item = Self>) -> Self {
        Self::from_clean(areas.into_iter().flat_map(|area| area.polygons).collect())
    }

    /// Its connected parts.
    pub fn parts(&self) -> impl Iterator<Item = Self> {
        self.polygons.iter().map(|part| Self::from_clean(part.clone().into()))
    }

    // Not generic, or the crate of each caller would compile the Boolean operations again.
    pub fn union(areas: &[&Self]) -> Self {
        Self::snapped(
            united(areas.iter().flat_map(|area| &area.polygons)),
            areas.iter().flat_map(|area| area.corners()),
        )
    }

    pub fn without(&self, other: &Self) -> Self {
        if other.is_empty() {
            return self.clone();
        }
        Self::snapped(self.polygons.difference(&other.polygons), self.corners().chain(other.corners()))
    }

    pub fn within(&self, other: &Self) -> Self {
        Self::snapped(self.polygons.intersection(&other.polygons), self.corners().chain(other.corners()))
    }

    pub fn shifted(&self, by: Vec2) -> Self {
        Self::from_clean(geo::Translate::translate(&self.polygons, by.x, by.y))
    }

    /// The points that are at least `clearance` from the boundary and from `walls`.
    pub fn eroded(&self, clearance: f64, walls: &[Segment]) -> Self {
        // The buffers of `geo` can lose a whole polygon that is noisy. Others keep them, so that their routes stay.
        let polygons = match self.is_noisy() {
            true => self.grown(-clearance, &[]).polygons,
            false => self.polygons.buffer_with_style(rounded(-clearance)),
        };
        Self::from_clean(without_lines(polygons, walls, clearance))
    }

    /// Whether it has a side under a millimetre, or a corner that is all but straight or all but a spike.
    fn is_noisy(&self) -> bool {
        let is_odd = |pair: [Segment; 2]| {
            pair[0].length() < 1e-3
                || (1e-12..0.01).contains(&pair[0].normal().perp_dot(pair[1].normal()).abs())
        };
        let outlines = self.outlines();
        let mut rings = outlines.iter().flat_map(Outline::rings);
        rings.any(|ring| {
            sides(ring).zip(sides(ring).skip(1).chain(sides(ring).take(1))).map(Into::into).any(is_odd)
        })
    }

    /// The points that are at least `clearance` from `walls`. They may lie on the boundary.
    pub(crate) fn away_from(&self, walls: &[Segment], clearance: f64) -> Self {
        Self::from_clean(without_lines(self.polygons.clone(), walls, clearance))
    }

    /// The points that are at most `margin` from this area.
    pub fn dilated(&self, margin: f64) -> Self {
        self.eroded(-margin, &[])
    }

    /// The union of discs, each as an octagon round its centre and radius.
    pub fn round(discs: &[(Vec2, f64)]) -> Self {
        use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};
        let octagon = |&(centre, radius): &(Vec2, f64)| {
            let corner = |k: i32| Vec2::from_angle(FRAC_PI_8 + FRAC_PI_4 * f64::from(k)) / FRAC_PI_8.cos();
            polygon(&Vec::from_iter((0..8).map(|k| centre + radius * corner(k))))
        };
        Self::from_clean(geo::unary_union(&Vec::from_iter(discs.iter().map(octagon))))
    }

    /// With fewer corners, if it has thousands that matter less than `tolerance`.
    pub(crate) fn without_bumps(&self, tolerance: f64) -> Self {
        let ring = |ring: Ring| line(&without_bumps(ring, tolerance));
        let simpler =
            |Outline { outer, holes }| Polygon::new(ring(outer), holes.into_iter().map(ring).collect());
        Self::from_clean(self.outlines().into_iter().map(simpler).collect())
    }

    /// Boolean operations round to a grid. This puts the corners that were given back where they were.
    fn snapped(mut polygons: MultiPolygon, given: impl Iterator<Item = Vec2>) -> Self {
        let given = Vec::from_iter(given);
        let (min, max) =
            given.iter().fold((Vec2::MAX, Vec2::MIN), |(min, max), &at| (min.min(at), max.max(at)));
        let range = max.distance(min) / f64::from(1 << 27);
        if range.is_normal() {
            let mut grid = PointGrid::new(range, given.len());
            given.into_iter().for_each(|corner| _ = grid.push(corner));
            geo::MapCoordsInPlace::map_coords_in_place(&mut polygons, |rounded| {
                let mut nearest = (f64::INFINITY, rounded);
                grid.visit_near(point(rounded), |number, squared| {
                    if squared < nearest.0 {
                        nearest = (squared, grid.points[number].to_array().into());
                    }
                });
                nearest.1
            });
        }
        Self::from_clean(polygons)
    }

    fn from_clean(polygons: MultiPolygon) -> Self {
        let mut area = Self { polygons, edges: Vec::new(), min: Vec2::MAX, max: Vec2::MIN };
        let polygons = geo::RemoveRepeatedPoints::remove_repeated_points(&area.polygons);
        area.polygons = polygons.into_iter().map(oriented).collect();
        area.edges = area.outlines().iter().flat_map(Outline::rings).flat_map(|ring| sides(ring)).collect();
        area.edges.shrink_to_fit();
        for edge in &area.edges {
            (area.min, area.max) = (area.min.min(edge.start), area.max.max(edge.start));
        }
        area
    }

    /// The rings are open: the last corner is not the first again.
    pub fn outlines(&self) -> Vec<Outline> {
        let ring = |ring: &LineString| ring.lines().map(|side| point(side.start)).collect();
        let outline = |polygon: &Polygon| Outline {
            outer: ring(polygon.exterior()),
            holes: polygon.interiors().iter().map(ring).collect(),
        };
        self.polygons.iter().map(outline).collect()
    }

    /// How far `point` lies outside the bounding box.
    #[inline]
    pub fn distance_to_bounds(&self, point: Vec2) -> f64 {
        point.distance(point.max(self.min).min(self.max))
    }

    /// A quick test, which is false only if `point` is at least `range` from the bounding box.
    #[inline]
    pub fn may_be_within(&self, point: Vec2, range: f64) -> bool {
        (self.min - point).max(point - self.max).max_element() < range
    }

    pub fn edges(&self) -> &[Segment] {
        &self.edges
    }

    fn corners(&self) -> impl Iterator<Item = Vec2> {
        self.edges.iter().map(|edge| edge.start)
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// In m².
    pub fn size(&self) -> f64 {
        self.polygons.unsigned_area()
    }

    /// The lower left and upper right of the bounding box.
    pub fn bounds(&self) -> (Vec2, Vec2) {
        (self.min, self.max)
    }

    /// Takes time in proportion to the edges. A [`Mesh`](crate::Mesh) is faster for large areas.
    pub fn contains(&self, point: Vec2) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all() && Segment::enclose(&self.edges, point)
    }

    /// The boundary's nearest point.
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        let nearer = |a: &Vec2, b: &Vec2| a.distance_squared(point).total_cmp(&b.distance_squared(point));
        self.edges.iter().map(|edge| edge.nearest(point)).min_by(nearer).unwrap_or(Vec2::MAX)
    }
}

/// With the inside on the left of each ring. Geo tells a ring's winding from its leftmost corner, and may take a floor
/// for a hole where that is the tip of a spike without width.
fn oriented(polygon: Polygon) -> Polygon {
    let wound = |mut ring: LineString, sign: f64| {
        if sign * signed_size(&Vec::from_iter(ring.coords().copied().map(point))) < 0.0 {
            ring.0.reverse();
        }
        ring
    };
    let (outer, holes) = polygon.into_inner();
    Polygon::new(wound(outer, 1.0), holes.into_iter().map(|hole| wound(hole, -1.0)).collect())
}

/// The union of [`oriented`] polygons. Geo takes the winding of all from that of the first, so one that it reads
/// rightly goes first.
fn united<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> MultiPolygon {
    let mut polygons = Vec::from_iter(polygons);
    match polygons.iter().position(|polygon| polygon.exterior().is_ccw()) {
        Some(first) => polygons.swap(0, first),
        None => return polygons.iter().fold(MultiPolygon::empty(), |all, &polygon| all.union(polygon)),
    }
    geo::unary_union(polygons)
}

fn rounded(distance: f64) -> BufferStyle<f64> {
    BufferStyle::new(distance).line_join(LineJoin::Round(ARC_STEP)).line_cap(LineCap::Round(ARC_STEP))
}

fn without_lines(polygons: MultiPolygon, lines: &[Segment], clearance: f64) -> MultiPolygon {
    if lines.is_empty() {
        return polygons;
    }
    let lines: MultiLineString = lines.iter().map(|wall| line(&[wall.start, wall.end])).collect();
    polygons.difference(&lines.buffer_with_style(rounded(clearance)))
}

pub fn sides(ring: &[Vec2]) -> impl Iterator<Item = Segment> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&start, &end)| Segment::new(start, end))
}

fn point(coordinate: Coord) -> Vec2 {
    Vec2::new(coordinate.x, coordinate.y)
}

fn line(corners: &[Vec2]) -> LineString {
    corners.iter().map(|corner| corner.to_array()).collect()
}

fn polygon(ring: &[Vec2]) -> Polygon {
    Polygon::new(line(ring), Vec::new())
}

/// What a ring encloses. The slivers that drawing programs leave are mended, but a real bow tie means that
/// the corners are in the wrong order.
fn surface(ring: &Ring) -> Result<MultiPolygon, ShapeError> {
    if ring.len() < 3 {
        return Ok(MultiPolygon::empty());
    }
    let given = polygon(ring);
    let resolved = MultiPolygon::from_iter(given.union(&MultiPolygon::empty()).into_iter().map(oriented));
    let mismatch = (resolved.unsigned_area() - given.unsigned_area()).abs() > 1e-3 * resolved.unsigned_area();
    match mismatch.then(|| first_crossing(&sides(ring).collect::<Vec<_>>())).flatten() {
        Some(place) => Err(ShapeError::CrossesItself(place)),
        None => Ok(resolved),
    }
}
