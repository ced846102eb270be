//! A graded mesh: fine at corners, where routes bend and queues form, and coarser with the distance from them.
//! Its size follows the number of corners, and only the logarithm of the site's.

use std::ops::Range;

use jostle_model::{Segment, Vec2};
use spade::{Point2, Triangulation};

use crate::Mesh;
use crate::box_tree::{Bounds, BoxTree};
use crate::noding::{Noded, SNAP, node};
use crate::triangle::OUTSIDE;
use crate::triangulation::{Cdt, OUTER_PATCH, cells_of, patches};

/// The longest side at a corner, in m.
const FINEST: f64 = 0.45;

impl Mesh {
    /// The same area, with sides along the parts of `outlines` that lie in it. One of no length is a vertex.
    /// Each metre from the nearest corner adds `grading` to the longest side.
    pub fn graded(&self, outlines: &[Segment], grading: f64) -> Self {
        match &self.pieces {
            Some(pieces) => pieces.graded(outlines, grading, self.clearance()),
            None => self.graded_round(outlines, &[], grading),
        }
    }

    /// It is fine at the points `besides` too.
    pub(crate) fn graded_round(&self, outlines: &[Segment], besides: &[Vec2], grading: f64) -> Self {
        let (min, max) = self.vertices.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), &p| (a.min(p), b.max(p)));
        let corners = self.bends().chain(besides.iter().copied()).collect();
        let draft = Draft { mesh: self, bounds: [min, max], walls: &self.boundary(), outlines, frame: &[] };
        let all = draft.triangulate(corners, grading);
        let inside = by_patch(&all, |point| self.contains(point));
        let (vertices, cells) = cells_of(&all, |face| inside[face]);
        drop(all);
        Self::sorted(&vertices, &cells, self.clearance())
    }

    /// With the area on their left.
    fn boundary(&self) -> Vec<Segment> {
        let sides = self.triangles().flat_map(|triangle| {
            (0..3).filter(move |&k| triangle.neighbours[k] == OUTSIDE).map(move |k| triangle.side(k))
        });
        sides.collect()
    }

    /// The vertices that a route can bend round.
    fn bends(&self) -> impl Iterator<Item = Vec2> {
        let mut angles = vec![0.0; self.vertices.len()];
        for triangle in self.triangles() {
            for (k, &vertex) in triangle.vertices.iter().enumerate() {
                let [a, b] = [1, 2].map(|step| triangle.corners[(k + step) % 3] - triangle.corners[k]);
                angles[vertex as usize] += a.perp_dot(b).atan2(a.dot(b));
            }
        }
        let bends =
            self.vertices.iter().zip(angles).filter(|(_, angle)| *angle > std::f64::consts::PI + 1e-3);
        bends.map(|(&vertex, _)| vertex)
    }
}

/// The lines that a graded mesh of the part of `mesh` within `bounds` must have.
pub(super) struct Draft<'a> {
    pub mesh: &'a Mesh,
    pub bounds: Bounds,
    pub walls: &'a [Segment],
    /// Of these two, only the parts on `mesh` count. The mesh is fine along the outlines.
    pub outlines: &'a [Segment],
    pub frame: &'a [Segment],
}

impl Draft<'_> {
    /// Its faces fill the convex hull.
    pub fn triangulate(&self, mut corners: Vec<Vec2>, grading: f64) -> Cdt {
        let Noded { mut points, chains } = node(&[self.walls, self.outlines, self.frame].concat());
        let is_inside = |point: Vec2| self.mesh.cells_near(point, SNAP).next().is_some();
        let (walls, lines) = chains.split_at(self.walls.len());
        let pieces = |chains: &[Vec<usize>]| {
            Vec::from_iter(chains.iter().flat_map(|chain| chain.windows(2)).map(|ends| [ends[0], ends[1]]))
        };
        let mut sides = pieces(lines);
        sides.retain(|&[a, b]| is_inside(points[a].midpoint(points[b])));
        sides.extend(pieces(walls));
        sides.iter_mut().for_each(|ends| ends.sort_unstable());
        sides.sort_unstable();
        sides.dedup();

        let marked = lines[..self.outlines.len()].iter().flatten().map(|&point| points[point]);
        corners.extend(marked.filter(|&point| is_inside(point)));
        drop(chains);
        let tree = BoxTree::new(corners.len(), |corner| [corners[corner as usize]; 2]);
        let lines: Vec<Segment> = sides.iter().map(|&[a, b]| Segment::new(points[a], points[b])).collect();
        let (sizes, mut constraints) = (Sizes { corners: &corners, tree, grading }, Vec::new());
        sides.into_iter().for_each(|side| sizes.split(side, &mut points, &mut constraints));
        if !constraints.is_empty() {
            let mut filling =
                Filling { draft: self, grading, corners, sides: lines, cell: 0, points: &mut points };
            let (corners, sides, [min, max]) =
                (0..filling.corners.len(), 0..filling.sides.len(), self.bounds);
            filling.fill(min.midpoint(max), (max - min).max_element(), corners, sides, false);
        }

        let points = points.into_iter().map(|point| spade::mitigate_underflow(Point2::new(point.x, point.y)));
        // Noding leaves no crossings, and the plan's limits no coordinate that could be refused.
        Cdt::try_bulk_load_cdt(points.collect(), constraints, |_| {}).unwrap_or_default()
    }
}

/// For each face, what `test` says of a point in its patch, or the default outside all of them. Each patch goes by
/// its largest face, since a sliver's middle may be rounded to either side.
pub(super) fn by_patch<T: Copy + Default>(all: &Cdt, test: impl Fn(Vec2) -> T) -> Vec<T> {
    let patches = patches(all);
    let mut largest = vec![(0.0, Vec2::ZERO); patches.iter().max().map_or(0, |&last| last as usize + 1)];
    for face in all.inner_faces().filter(|face| patches[face.index()] != OUTER_PATCH) {
        let (known, area) = (&mut largest[patches[face.index()] as usize], face.area());
        if area > known.0 {
            *known = (area, Vec2::new(face.center().x, face.center().y));
        }
    }
    let found = Vec::from_iter(
        largest.into_iter().map(|(area, at)| if area > 0.0 { test(at) } else { T::default() }),
    );
    patches.into_iter().map(|patch| found[patch as usize]).collect()
}

/// Whether a side of this length is too long at this squared distance from a corner.
#[inline]
fn is_too_long(length: f64, grading: f64, distance_squared: f64) -> bool {
    length > FINEST + grading * distance_squared.sqrt()
}

/// A corner that is further off than this, in m, allows a side of this length.
fn influence(length: f64, grading: f64) -> f64 {
    (length - FINEST) / grading + SNAP
}

/// The size function.
struct Sizes<'a> {
    corners: &'a [Vec2],
    tree: BoxTree,
    grading: f64,
}

impl Sizes<'_> {
    /// Halves a side until its pieces are short enough.
    fn split(&self, [a, b]: [usize; 2], points: &mut Vec<Vec2>, pieces: &mut Vec<[usize; 2]>) {
        let (middle, length) = (points[a].midpoint(points[b]), points[a].distance(points[b]));
        let range = influence(length, self.grading);
        let forbids = |corner: u32| {
            is_too_long(length, self.grading, middle.distance_squared(self.corners[corner as usize]))
        };
        if length <= FINEST || !self.tree.near([middle - range, middle + range]).any(forbids) {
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
    draft: &'a Draft<'a>,
    grading: f64,
    /// Two stacks. Each square that is divided pushes those that can matter to its quarters.
    corners: Vec<Vec2>,
    sides: Vec<Segment>,
    /// Where the last point was found.
    cell: u32,
    points: &'a mut Vec<Vec2>,
}

impl Filling<'_> {
    fn contains(&mut self, point: Vec2) -> bool {
        let [min, max] = self.draft.bounds;
        let found = (point.cmpge(min) & point.cmple(max))
            .all()
            .then(|| self.draft.mesh.locate_from(point, self.cell));
        found.flatten().inspect(|&cell| self.cell = cell).is_some()
    }

    /// `is_inside` if the whole square is known to be.
    fn fill(
        &mut self,
        middle: Vec2,
        width: f64,
        corners: Range<usize>,
        sides: Range<usize>,
        is_inside: bool,
    ) {
        let (grading, range) = (self.grading, influence(width, self.grading));
        let forbids = |corner: &Vec2| {
            let squared = middle.distance_squared(*corner);
            squared < range * range && is_too_long(width, grading, squared)
        };
        let gap = |side: &Segment| side.nearest(middle).distance_squared(middle);
        if width <= FINEST || !self.corners[corners.clone()].iter().any(forbids) {
            // Nearer to a side, it would make a sliver.
            let is_near = |side| gap(side) < width * width && gap(side).sqrt() <= 0.4 * width;
            if is_inside || !self.sides[sides].iter().any(is_near) && self.contains(middle) {
                self.points.push(middle);
            }
            return;
        }
        let tops = (self.corners.len(), self.sides.len());
        for side in sides {
            if gap(&self.sides[side]) < (0.75 * width).powi(2) {
                self.sides.push(self.sides[side]);
            }
        }
        let is_clear = self.sides.len() == tops.1;
        if is_clear && !is_inside && !self.contains(middle) {
            return;
        }
        // The middle of a quarter is 0.36 widths away. With a grading below 1, smaller squares look less far.
        let range = influence(width / 2.0, grading) + 0.36 * width;
        for at in if width / 2.0 > FINEST { corners } else { 0..0 } {
            if middle.distance_squared(self.corners[at]) < range * range {
                self.corners.push(self.corners[at]);
            }
        }
        let (corners, sides) = (tops.0..self.corners.len(), tops.1..self.sides.len());
        for quarter in [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]] {
            let middle = middle + Vec2::from(quarter) * width / 4.0;
            self.fill(middle, width / 2.0, corners.clone(), sides.clone(), is_clear);
        }
        self.corners.truncate(tops.0);
        self.sides.truncate(tops.1);
    }
}
