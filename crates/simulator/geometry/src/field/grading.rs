//! A graded mesh: fine at corners, where routes bend and queues form, and coarser with the distance from them.
//! Its size follows the number of corners, and only the logarithm of the site's.

use jostle_model::{Segment, Vec2};
use rstar::RTree;
use rstar::primitives::Line;
use spade::{Point2, Triangulation};

use crate::Mesh;
use crate::noding::{Noded, SNAP, node};
use crate::triangle::OUTSIDE;
use crate::triangulation::{Cdt, OUTER_PATCH, patches, triangles_of};

/// The longest side at a corner, in m.
const FINEST: f64 = 0.45;

impl Mesh {
    /// The same area, with sides along the parts of `outlines` that lie in it. One of no length is a vertex.
    /// Each metre from the nearest corner adds `grading` to the longest side.
    pub fn graded(&self, outlines: &[Segment], grading: f64) -> Self {
        match &self.pieces {
            Some(pieces) => Self::glued(pieces.graded(outlines, grading), self.clearance(), |_| true),
            None => self.graded_round(outlines, &[], grading),
        }
    }

    /// It is fine at the points `besides` too.
    pub(crate) fn graded_round(&self, outlines: &[Segment], besides: &[Vec2], grading: f64) -> Self {
        let boundary: Vec<Segment> = self.boundary().collect();
        let Noded { mut points, chains } = node(&[&boundary, outlines].concat());
        let is_inside = |point: Vec2| self.cells_near(point, SNAP).next().is_some();
        let pieces = |chain: &[usize]| Vec::from_iter(chain.windows(2).map(|ends| [ends[0], ends[1]]));
        let (walls, lines) = chains.split_at(boundary.len());
        let mut sides: Vec<[usize; 2]> = lines.iter().flat_map(|chain| pieces(chain)).collect();
        sides.retain(|&[a, b]| is_inside(points[a].midpoint(points[b])));
        sides.extend(walls.iter().flat_map(|chain| pieces(chain)));
        sides.iter_mut().for_each(|ends| ends.sort_unstable());
        sides.sort_unstable();
        sides.dedup();

        let marked = lines.iter().flatten().map(|&point| points[point]).filter(|&point| is_inside(point));
        let sizes = Sizes {
            corners: RTree::bulk_load(
                marked.chain(self.bends()).chain(besides.iter().copied()).map(Into::into).collect(),
            ),
            grading,
        };
        let line = |&[a, b]: &[usize; 2]| Line::new(points[a].into(), points[b].into());
        let filling =
            Filling { mesh: self, sizes: &sizes, sides: RTree::bulk_load(sides.iter().map(line).collect()) };
        let (min, max) = self.vertices.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), &p| (a.min(p), b.max(p)));
        let mut constraints = Vec::new();
        sides.into_iter().for_each(|side| sizes.split(side, &mut points, &mut constraints));
        if !boundary.is_empty() {
            filling.fill(min.midpoint(max), (max - min).max_element(), &mut points);
        }

        let points = points.iter().map(|point| spade::mitigate_underflow(Point2::new(point.x, point.y)));
        // Noding leaves no crossings, and the plan's limits no coordinate that could be refused.
        let all = Cdt::try_bulk_load_cdt(points.collect(), constraints, |_| {}).unwrap_or_default();
        let inside = self.covered(&all);
        let (vertices, triangles) = triangles_of(&all, |face| inside[face]);
        Self::of_triangles(vertices, triangles, self.clearance())
    }

    /// With the area on their left.
    fn boundary(&self) -> impl Iterator<Item = Segment> {
        self.triangles.iter().flat_map(|triangle| {
            (0..3).filter(|&k| triangle.neighbours[k] == OUTSIDE).map(|k| triangle.side(k))
        })
    }

    /// The vertices that a route can bend round.
    fn bends(&self) -> impl Iterator<Item = Vec2> {
        let mut angles = vec![0.0; self.vertices.len()];
        for triangle in &self.triangles {
            for (k, &vertex) in triangle.vertices.iter().enumerate() {
                let [a, b] = [1, 2].map(|step| triangle.corners[(k + step) % 3] - triangle.corners[k]);
                angles[vertex as usize] += a.perp_dot(b).atan2(a.dot(b));
            }
        }
        let bends =
            self.vertices.iter().zip(angles).filter(|(_, angle)| *angle > std::f64::consts::PI + 1e-3);
        bends.map(|(&vertex, _)| vertex)
    }

    /// For each face, whether it is part of this area. Each patch goes by its largest face, since a sliver's middle
    /// may be rounded to either side.
    fn covered(&self, all: &Cdt) -> Vec<bool> {
        let patches = patches(all);
        let mut largest = vec![(0.0, Vec2::ZERO); patches.len()];
        for face in all.inner_faces() {
            let known = &mut largest[patches[face.index()]];
            if face.area() > known.0 {
                *known = (face.area(), Vec2::new(face.center().x, face.center().y));
            }
        }
        let inside =
            Vec::from_iter(largest.into_iter().map(|(area, middle)| area > 0.0 && self.contains(middle)));
        patches.into_iter().map(|patch| patch != OUTER_PATCH && inside[patch]).collect()
    }
}

/// The size function.
struct Sizes {
    corners: RTree<[f64; 2]>,
    grading: f64,
}

impl Sizes {
    fn at(&self, point: Vec2) -> f64 {
        let nearest = self.corners.nearest_neighbor(&point.into());
        nearest.map_or(f64::INFINITY, |&corner| FINEST + self.grading * point.distance(corner.into()))
    }

    /// Halves a side until its pieces are short enough.
    fn split(&self, [a, b]: [usize; 2], points: &mut Vec<Vec2>, pieces: &mut Vec<[usize; 2]>) {
        let (middle, length) = (points[a].midpoint(points[b]), points[a].distance(points[b]));
        if length <= FINEST || length <= self.at(middle) {
            return pieces.push([a, b]);
        }
        let new = points.len();
        points.push(middle);
        self.split([a, new], points, pieces);
        self.split([new, b], points, pieces);
    }
}

/// Puts a vertex into each leaf of a quadtree.
struct Filling<'a> {
    mesh: &'a Mesh,
    sizes: &'a Sizes,
    sides: RTree<Line<[f64; 2]>>,
}

impl Filling<'_> {
    fn fill(&self, middle: Vec2, width: f64, points: &mut Vec<Vec2>) {
        let side = self.sides.nearest_neighbor(&middle.into());
        let room = side.map_or(0.0, |side| middle.distance(side.nearest_point(&middle.into()).into()));
        if width <= FINEST || width <= self.sizes.at(middle) {
            // Nearer to a side, it would make a sliver.
            points.extend((room > 0.4 * width && self.mesh.contains(middle)).then_some(middle));
        } else if room < 0.75 * width || self.mesh.contains(middle) {
            for quarter in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]] {
                self.fill(middle + Vec2::from(quarter) * width / 4.0, width / 2.0, points);
            }
        }
    }
}
