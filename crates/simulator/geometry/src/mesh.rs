//! An area as a constrained Delaunay triangulation. That of the free space is a navmesh.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use jostle_model::{Segment, Vec2};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use crate::gluing::Pieces;
use crate::noding::{ON_LINE, SNAP, around};
use crate::triangle::{OUTSIDE, Triangle};
use crate::triangulation::triangulate;
use crate::window::OVERLAP;
use crate::{Area, WallIndex};

/// A walk from a person's last cell gives way to the tree after this many triangles.
pub const LONGEST_WALK: usize = 24;

/// How many of the nearest triangles are tried for someone who stands outside all of them.
const NEAREST_TRIED: usize = 48;

struct TreeEntry(u32, Triangle);

impl RTreeObject for TreeEntry {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        let [a, b, c] = self.1.corners;
        AABB::from_corners(a.min(b).min(c).into(), a.max(b).max(c).into())
    }
}

impl PointDistance for TreeEntry {
    fn distance_2(&self, point: &[f64; 2]) -> f64 {
        self.1.nearest((*point).into()).distance_squared((*point).into())
    }
}

/// A point of the mesh, and its triangle.
#[derive(Clone, Copy, Debug)]
pub struct MeshPoint {
    pub cell: u32,
    pub point: Vec2,
}

pub struct Mesh {
    pub(crate) triangles: Vec<Triangle>,
    /// In the building's own coordinates, where the triangles are in those of a layout.
    pub(crate) vertices: Vec<Vec2>,
    /// The triangles at each vertex.
    pub(crate) fans: Vec<Vec<u32>>,
    /// For each triangle, the connected part that it belongs to.
    parts: Vec<u32>,
    tree: RTree<TreeEntry>,
    clearance: f64,
    pub(crate) pieces: Option<Pieces>,
}

impl Mesh {
    /// No wall comes closer to `area` than `clearance`.
    pub fn new(area: &Area, clearance: f64) -> Self {
        let (vertices, triangles) = triangulate(area);
        Self::of_triangles(vertices, triangles, clearance)
    }

    pub(crate) fn of_triangles(vertices: Vec<Vec2>, triangles: Vec<Triangle>, clearance: f64) -> Self {
        let mut fans = vec![Vec::new(); vertices.len()];
        for (cell, triangle) in (0..).zip(&triangles) {
            triangle.vertices.iter().for_each(|&vertex| fans[vertex as usize].push(cell));
        }
        let tree = RTree::bulk_load(
            (0..).zip(&triangles).map(|(cell, triangle)| TreeEntry(cell, *triangle)).collect(),
        );
        Self { parts: parts(&triangles, &fans), triangles, vertices, fans, tree, clearance, pieces: None }
    }

    pub(crate) fn made_of(self, pieces: Pieces) -> Self {
        Self { pieces: Some(pieces), ..self }
    }

    /// A point in the coordinates of the vertices.
    #[inline]
    pub(crate) fn fold(&self, point: Vec2) -> Vec2 {
        self.pieces.as_ref().map_or(point, |pieces| pieces.layout.fold(point).point)
    }

    /// A triangle in those coordinates, in which it meets all its neighbours.
    #[inline]
    pub(crate) fn folded(&self, cell: u32) -> Triangle {
        let triangle = self.triangles[cell as usize];
        match self.pieces {
            Some(_) => Triangle {
                corners: triangle.vertices.map(|vertex| self.vertices[vertex as usize]),
                ..triangle
            },
            None => triangle,
        }
    }

    /// The cells in the box round `area`, each with the area. One that lies on many levels is taken in parts.
    fn each_cell_near(&self, area: &Area, margin: f64, mut visitor: impl FnMut(u32, &Area)) {
        let mut search = |area: &Area| {
            let (min, max) = area.bounds();
            self.touching(around(&Segment::new(min, max), margin)).for_each(|cell| visitor(cell, area));
        };
        if self.pieces.is_some() { area.parts().for_each(|part| search(&part)) } else { search(area) }
    }

    /// Two cells have the same part if there is a way between them.
    pub fn part(&self, cell: u32) -> u32 {
        self.parts[cell as usize]
    }

    /// The parts that overlap `area`.
    pub fn parts_in(&self, area: &Area) -> BTreeSet<u32> {
        let mut parts = BTreeSet::new();
        self.each_cell_near(area, 0.0, |cell, area| {
            let triangle = &self.triangles[cell as usize];
            if area.contains(triangle.corners[0])
                || area.edges().iter().any(|&edge| triangle.clip(edge).is_some())
            {
                parts.insert(self.part(cell));
            }
        });
        parts
    }

    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    pub fn vertices(&self) -> &[Vec2] {
        &self.vertices
    }

    pub fn triangles(&self) -> &[Triangle] {
        &self.triangles
    }

    pub fn corners(&self) -> impl Iterator<Item = [Vec2; 3]> {
        self.triangles.iter().map(|triangle| triangle.corners)
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.locate(point).is_some()
    }

    pub fn locate(&self, point: Vec2) -> Option<u32> {
        let found = self.tree.locate_in_envelope_intersecting_int(&AABB::from_point(point.into()), |entry| {
            if entry.1.contains(point) { ControlFlow::Break(entry.0) } else { ControlFlow::Continue(()) }
        });
        found.break_value()
    }

    pub(crate) fn touching(&self, bounds: AABB<[f64; 2]>) -> impl Iterator<Item = u32> {
        self.tree.locate_in_envelope_intersecting(&bounds).map(|entry| entry.0)
    }

    /// The triangles that `point` lies in or on.
    pub(crate) fn cells_at(&self, point: Vec2) -> impl Iterator<Item = u32> {
        self.cells_near(point, OVERLAP)
    }

    pub(crate) fn cells_near(&self, point: Vec2, range: f64) -> impl Iterator<Item = u32> {
        let near = self.touching(around(&Segment::new(point, point), range));
        near.filter(move |&cell| self.triangles[cell as usize].nearest(point).distance(point) < range)
    }

    /// The cells whose middles lie in `area`.
    pub fn cells_in(&self, area: &Area) -> impl Iterator<Item = u32> {
        let (min, max) = area.bounds();
        let cells = self.touching(AABB::from_corners(min.into(), max.into()));
        cells.filter(|&cell| area.contains(self.triangles[cell as usize].middle()))
    }

    /// The vertices in `area` or on its outline, rising.
    pub fn vertices_in(&self, area: &Area) -> Vec<u32> {
        let (mut tried, mut inside) = (BTreeSet::new(), BTreeSet::new());
        self.each_cell_near(area, SNAP, |cell, area| {
            let is_in =
                |point: Vec2| area.contains(point) || area.nearest(point).distance(point) < 2.0 * SNAP;
            for (vertex, corner) in self.triangles[cell as usize].ends() {
                if tried.insert((vertex, area.bounds().0.to_array().map(f64::to_bits))) && is_in(corner) {
                    inside.insert(vertex);
                }
            }
        });
        inside.into_iter().collect()
    }

    /// The parts that a line touches.
    pub fn parts_along(&self, line: Segment) -> BTreeSet<u32> {
        let touches = |&cell: &u32| {
            let triangle = &self.triangles[cell as usize];
            triangle.contains(line.middle()) || (0..3).any(|k| triangle.side(k).gap(&line) < ON_LINE)
        };
        self.touching(around(&line, ON_LINE)).filter(touches).map(|cell| self.part(cell)).collect()
    }

    /// The vertices on a line, rising.
    pub fn vertices_along(&self, line: Segment) -> Vec<u32> {
        let ends =
            self.touching(around(&line, ON_LINE)).flat_map(|cell| self.triangles[cell as usize].ends());
        let near = ends.filter(|&(_, corner)| line.distance(corner) < ON_LINE).map(|(vertex, _)| vertex);
        BTreeSet::from_iter(near).into_iter().collect()
    }

    /// The barycentric coordinates of a spot, by vertex.
    pub fn shares(&self, MeshPoint { cell, point }: MeshPoint) -> [(u32, f64); 3] {
        let triangle = &self.triangles[cell as usize];
        let heights = triangle.heights(point).map(|height| height.max(1e-12));
        let total: f64 = heights.iter().sum();
        [0, 1, 2].map(|k| (triangle.vertices[k], heights[(k + 1) % 3] / total))
    }

    /// The vertex that an outline of no length has put at `point`.
    pub fn vertex_at(&self, point: Vec2) -> Option<u32> {
        let near = self.cells_near(point, 2.0 * SNAP).flat_map(|cell| self.triangles[cell as usize].ends());
        near.min_by(|a, b| a.1.distance(point).total_cmp(&b.1.distance(point))).map(|(vertex, _)| vertex)
    }

    /// The spot at `point` or, for someone who is pressed towards a wall, beside it. The search starts at
    /// `cell`, so it takes constant time for someone who was there a moment ago.
    pub fn follow(&self, point: Vec2, mut cell: u32) -> Option<MeshPoint> {
        let slot =
            self.pieces.as_ref().map(|pieces| pieces.layout.levels()[pieces.layout.fold(point).level].slot);
        let is_on_level = |triangle: &&Triangle| {
            slot.is_none_or(|slot| (slot.start..slot.end).contains(&triangle.corners[0].y))
        };
        for _ in 0..LONGEST_WALK {
            let Some(triangle) = self.triangles.get(cell as usize).filter(is_on_level) else { break };
            let heights = triangle.heights(point);
            let mut beyond = (0..3).filter(|&k| heights[k] < 0.0);
            if let Some(k) = beyond.clone().find(|&k| triangle.neighbours[k] != OUTSIDE) {
                cell = triangle.neighbours[k];
                continue;
            }
            let Some(wall) = beyond.next().map(|k| triangle.side(k)) else {
                return Some(MeshPoint { cell, point });
            };
            let foot = wall.nearest(point);
            if foot != wall.start && foot != wall.end && self.surely_in_sight(point, foot) {
                return Some(MeshPoint { cell, point: foot });
            }
            break;
        }
        self.locate(point).map(|cell| MeshPoint { cell, point })
    }

    /// The spot at `point`, or else the nearest in sight.
    pub fn spot_near(&self, point: Vec2, walls: &WallIndex) -> Option<MeshPoint> {
        let here = self.locate(point).map(|cell| MeshPoint { cell, point });
        here.or_else(|| self.spots_in_sight(point, walls).next())
    }

    /// The nearest spot in sight, for someone beside a wall. Unlike the search below, this allocates nothing.
    pub fn spot_beside(&self, point: Vec2, walls: &WallIndex) -> Option<MeshPoint> {
        let (mut nearest, mut least) = (None, 2.0 * self.clearance);
        let bounds = around(&Segment::new(point, point), least);
        let _ = self.tree.locate_in_envelope_intersecting_int(&bounds, |entry| {
            let spot = MeshPoint { cell: entry.0, point: entry.1.nearest(point) };
            if spot.point.distance(point) < least && self.is_in_sight(point, spot.point, walls) {
                (nearest, least) = (Some(spot), spot.point.distance(point));
            }
            ControlFlow::<()>::Continue(())
        });
        nearest
    }

    /// The spots that someone at `point` could walk straight to, the nearest first.
    pub fn spots_in_sight(&self, point: Vec2, walls: &WallIndex) -> impl Iterator<Item = MeshPoint> {
        let nearest = self.tree.nearest_neighbor_iter(&point.into()).take(NEAREST_TRIED);
        let spots = nearest.map(move |entry| MeshPoint { cell: entry.0, point: entry.1.nearest(point) });
        spots.filter(move |spot| self.is_in_sight(point, spot.point, walls))
    }

    fn is_in_sight(&self, point: Vec2, spot: Vec2, walls: &WallIndex) -> bool {
        self.surely_in_sight(point, spot) || walls.clear(point, spot)
    }

    /// Rounded corners are made of chords, which lose a little of the clearance.
    fn surely_in_sight(&self, point: Vec2, spot: Vec2) -> bool {
        point.distance_squared(spot) <= (0.9 * self.clearance).powi(2)
    }
}

fn parts(triangles: &[Triangle], fans: &[Vec<u32>]) -> Vec<u32> {
    let mut parts = vec![OUTSIDE; triangles.len()];
    // Each fan is taken once. That of a hall's corner can hold all the corners of a finely drawn curve.
    let mut fans: Vec<&[u32]> = fans.iter().map(Vec::as_slice).collect();
    for first in 0..triangles.len() as u32 {
        let mut reached = vec![first];
        while let Some(cell) = reached.pop() {
            if parts[cell as usize] == OUTSIDE {
                parts[cell as usize] = first;
                for vertex in triangles[cell as usize].vertices {
                    reached.extend(std::mem::take(&mut fans[vertex as usize]));
                }
            }
        }
    }
    parts
}
