//! An area as a constrained Delaunay triangulation. That of the free space is a navmesh.

mod following;

use std::collections::BTreeSet;
use std::sync::OnceLock;

use jostle_model::{Segment, Vec2};

pub use self::following::LONGEST_WALK;
use crate::Area;
use crate::box_tree::{Bounds, BoxTree, bounds_round, overlap, spatial_order};
use crate::fans::Fans;
use crate::gluing::Pieces;
use crate::noding::{ON_LINE, SNAP};
use crate::triangle::{Cell, OUTSIDE, Triangle};
use crate::triangulation::triangulate;
use crate::window::OVERLAP;

/// A point of the mesh, and its triangle.
#[derive(Clone, Copy, Debug)]
pub struct MeshPoint {
    pub cell: u32,
    pub point: Vec2,
}

pub struct Mesh {
    pub(crate) cells: Vec<Cell>,
    /// In the building's own coordinates, where the triangles are in those of a layout.
    pub(crate) vertices: Vec<Vec2>,
    /// By level, what is added to `y`.
    offsets: Vec<f64>,
    /// Whether cells with near numbers lie close together.
    pub(crate) is_sorted: bool,
    fans: OnceLock<Fans>,
    /// For each triangle, the connected part that it belongs to.
    parts: OnceLock<Vec<u32>>,
    tree: OnceLock<BoxTree>,
    clearance: f64,
    pub(crate) pieces: Option<Pieces>,
}

impl Mesh {
    /// No wall comes closer to `area` than `clearance`.
    pub fn new(area: &Area, clearance: f64) -> Self {
        let (vertices, cells) = triangulate(area);
        Self::of_cells(vertices, cells, clearance)
    }

    pub(crate) fn of_cells(vertices: Vec<Vec2>, cells: Vec<Cell>, clearance: f64) -> Self {
        let (fans, parts, tree) = Default::default();
        Self {
            cells,
            vertices,
            offsets: vec![0.0],
            is_sorted: false,
            fans,
            parts,
            tree,
            clearance,
            pieces: None,
        }
    }

    /// Numbered afresh, so that neighbours are near in memory. Vertices without a cell are left out.
    pub(crate) fn sorted(vertices: &[Vec2], cells: &[Cell], clearance: f64) -> Self {
        let middle = |cell: &Cell| cell.vertices.iter().map(|&vertex| vertices[vertex as usize]).sum();
        let (order, mut places) = (spatial_order(cells.iter().map(middle)), vec![0; cells.len()]);
        (0..).zip(&order).for_each(|(place, &cell)| places[cell as usize] = place);
        let (mut numbers, mut kept) = (vec![OUTSIDE; vertices.len()], Vec::with_capacity(vertices.len()));
        let mut renumbered = |vertex: u32| {
            let number = &mut numbers[vertex as usize];
            if *number == OUTSIDE {
                *number = kept.len() as u32;
                kept.push(vertices[vertex as usize]);
            }
            *number
        };
        let cells = order.iter().map(|&cell| &cells[cell as usize]).map(|cell| Cell {
            vertices: cell.vertices.map(&mut renumbered),
            neighbours: cell.neighbours.map(|beyond| places.get(beyond as usize).copied().unwrap_or(OUTSIDE)),
            level: 0,
        });
        let cells = cells.collect();
        Self { is_sorted: true, ..Self::of_cells(kept, cells, clearance) }
    }

    pub(crate) fn made_of(self, pieces: Pieces) -> Self {
        let offsets = pieces.layout.levels().iter().map(|level| level.slot.offset).collect();
        Self { pieces: Some(pieces), offsets, ..self }
    }

    #[inline]
    pub(crate) fn fans(&self) -> &Fans {
        self.fans.get_or_init(|| Fans::new(self.vertices.len(), &self.cells))
    }

    /// Makes them only for the time being, unless they are kept anyway.
    pub(crate) fn with_fans<T>(&self, work: impl FnOnce(&Fans) -> T) -> T {
        match self.fans.get() {
            Some(fans) => work(fans),
            None => work(&Fans::new(self.vertices.len(), &self.cells)),
        }
    }

    #[inline]
    fn tree(&self) -> &BoxTree {
        self.tree.get_or_init(|| {
            let (count, bounds) = (self.cells.len(), |cell| self.triangle(cell).bounds());
            if self.is_sorted { BoxTree::of_sorted(count, bounds) } else { BoxTree::new(count, bounds) }
        })
    }

    /// A point in the coordinates of the vertices.
    #[inline]
    pub(crate) fn fold(&self, point: Vec2) -> Vec2 {
        self.pieces.as_ref().map_or(point, |pieces| pieces.layout.fold(point).point)
    }

    /// A triangle in those coordinates, in which it meets all its neighbours.
    #[inline(always)]
    pub(crate) fn folded(&self, cell: u32) -> Triangle {
        let Cell { vertices, neighbours, .. } = self.cells[cell as usize];
        let corner = |k: usize| self.vertices[vertices[k] as usize];
        Triangle { corners: [corner(0), corner(1), corner(2)], vertices, neighbours }
    }

    /// What takes a cell from there to layout coordinates.
    #[inline(always)]
    pub(crate) fn shift(&self, cell: u32) -> Vec2 {
        Vec2::new(0.0, self.offsets[self.level(cell)])
    }

    #[inline(always)]
    pub fn triangle(&self, cell: u32) -> Triangle {
        let (triangle @ Triangle { corners: [a, b, c], .. }, shift) = (self.folded(cell), self.shift(cell));
        Triangle { corners: [a + shift, b + shift, c + shift], ..triangle }
    }

    /// Zero on a plan without levels.
    #[inline(always)]
    pub fn level(&self, cell: u32) -> usize {
        self.cells[cell as usize].level as usize
    }

    /// The cells in the box round `area`, each with the area. One that lies on many levels is taken in parts.
    fn each_cell_near(&self, area: &Area, margin: f64, mut visitor: impl FnMut(u32, &Area)) {
        let mut search = |area: &Area| {
            let (min, max) = area.bounds();
            self.touching(bounds_round(&Segment::new(min, max), margin)).for_each(|cell| visitor(cell, area));
        };
        if self.pieces.is_some() { area.parts().for_each(|part| search(&part)) } else { search(area) }
    }

    /// Two cells have the same part if there is a way between them.
    pub fn part(&self, cell: u32) -> u32 {
        self.parts.get_or_init(|| parts(self.vertices.len(), &self.cells))[cell as usize]
    }

    /// The parts that overlap `area`.
    pub fn parts_in(&self, area: &Area) -> BTreeSet<u32> {
        let mut parts = BTreeSet::new();
        self.each_cell_near(area, 0.0, |cell, area| {
            let triangle = self.triangle(cell);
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

    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> {
        (0..self.cells.len() as u32).map(|cell| self.triangle(cell))
    }

    pub fn corners(&self) -> impl Iterator<Item = [Vec2; 3]> {
        self.triangles().map(|triangle| triangle.corners)
    }

    pub fn contains(&self, point: Vec2) -> bool {
        self.locate(point).is_some()
    }

    pub fn locate(&self, point: Vec2) -> Option<u32> {
        self.tree().near([point; 2]).find(|&cell| {
            let triangle = self.triangle(cell);
            // One without area would otherwise hold its whole line.
            triangle.contains(point) && overlap(triangle.bounds(), [point; 2])
        })
    }

    /// The cells whose boxes touch this one.
    pub(crate) fn touching(&self, bounds: Bounds) -> impl Iterator<Item = u32> {
        self.tree().near(bounds).filter(move |&cell| overlap(self.triangle(cell).bounds(), bounds))
    }

    /// The triangles that `point` lies in or on.
    pub(crate) fn cells_at(&self, point: Vec2) -> impl Iterator<Item = u32> {
        self.cells_near(point, OVERLAP)
    }

    pub(crate) fn cells_near(&self, point: Vec2, range: f64) -> impl Iterator<Item = u32> {
        let near = self.touching(bounds_round(&Segment::new(point, point), range));
        near.filter(move |&cell| self.triangle(cell).nearest(point).distance(point) < range)
    }

    /// The cells whose middles lie in `area`.
    pub fn cells_in(&self, area: &Area) -> impl Iterator<Item = u32> {
        let (min, max) = area.bounds();
        let cells = self.touching([min, max]);
        cells.filter(|&cell| area.contains(self.triangle(cell).middle()))
    }

    /// The vertices in `area` or on its outline, rising.
    pub fn vertices_in(&self, area: &Area) -> Vec<u32> {
        let (mut tried, mut inside) = (BTreeSet::new(), BTreeSet::new());
        self.each_cell_near(area, SNAP, |cell, area| {
            let is_in =
                |point: Vec2| area.contains(point) || area.nearest(point).distance(point) < 2.0 * SNAP;
            for (vertex, corner) in self.triangle(cell).ends() {
                if tried.insert((vertex, area.bounds().0.to_array().map(f64::to_bits))) && is_in(corner) {
                    inside.insert(vertex);
                }
            }
        });
        inside.into_iter().collect()
    }

    /// The vertices within `range` of a point. Each comes once for each of its cells.
    pub fn vertices_within(&self, point: Vec2, range: f64) -> impl Iterator<Item = u32> {
        let ends =
            self.tree().near([point - range, point + range]).flat_map(|cell| self.triangle(cell).ends());
        ends.filter(move |(_, corner)| corner.distance_squared(point) < range * range)
            .map(|(vertex, _)| vertex)
    }

    /// The parts that a line touches.
    pub fn parts_along(&self, line: Segment) -> BTreeSet<u32> {
        let touches = |&cell: &u32| {
            let triangle = self.triangle(cell);
            triangle.contains(line.middle()) || (0..3).any(|k| triangle.side(k).gap(&line) < ON_LINE)
        };
        self.touching(bounds_round(&line, ON_LINE)).filter(touches).map(|cell| self.part(cell)).collect()
    }

    /// The vertices on a line, rising.
    pub fn vertices_along(&self, line: Segment) -> Vec<u32> {
        let ends = self.touching(bounds_round(&line, ON_LINE)).flat_map(|cell| self.triangle(cell).ends());
        let near = ends.filter(|&(_, corner)| line.distance(corner) < ON_LINE).map(|(vertex, _)| vertex);
        BTreeSet::from_iter(near).into_iter().collect()
    }

    /// The barycentric coordinates of a spot, by vertex.
    pub fn shares(&self, MeshPoint { cell, point }: MeshPoint) -> [(u32, f64); 3] {
        let triangle = self.triangle(cell);
        let heights = triangle.heights(point).map(|height| height.max(1e-12));
        let total: f64 = heights.iter().sum();
        [0, 1, 2].map(|k| (triangle.vertices[k], heights[(k + 1) % 3] / total))
    }

    /// The vertex that an outline of no length has put at `point`.
    pub fn vertex_at(&self, point: Vec2) -> Option<u32> {
        let near = self.cells_near(point, 2.0 * SNAP).flat_map(|cell| self.triangle(cell).ends());
        near.min_by(|a, b| a.1.distance(point).total_cmp(&b.1.distance(point))).map(|(vertex, _)| vertex)
    }
}

/// Each part has the number of its first cell. Vertices are united in a disjoint-set forest.
fn parts(vertices: usize, cells: &[Cell]) -> Vec<u32> {
    fn root(parents: &mut [u32], mut vertex: u32) -> usize {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex as usize
    }
    let mut parents = Vec::from_iter(0..vertices as u32);
    for cell in cells {
        let roots = cell.vertices.map(|vertex| root(&mut parents, vertex));
        roots.iter().for_each(|&root| parents[root] = roots[0].min(roots[1]).min(roots[2]) as u32);
    }
    let mut firsts = vec![OUTSIDE; vertices];
    let part = |(number, cell): (u32, &Cell)| {
        let first = &mut firsts[root(&mut parents, cell.vertices[0])];
        *first = number.min(*first);
        *first
    };
    (0..).zip(cells).map(part).collect()
}
