//! Joins the meshes of a building's levels into one.
//!
//! Along a joint each side gets the vertices that the other has, and the two then share their numbers. A vertex is
//! in the building's own coordinates, and a cell's level gives those of the layout.

use std::collections::HashMap;
use std::sync::Arc;

use jostle_model::{Joint, Layout, Segment, Vec2};

use crate::Mesh;
use crate::box_tree::bounds_round;
use crate::levels::key;
use crate::noding::ON_LINE;
use crate::triangle::{Cell, OUTSIDE};

/// What a glued mesh was made of.
pub(crate) struct Pieces {
    pub layout: Arc<Layout>,
    /// By level, in the building's own coordinates.
    pub meshes: Vec<Arc<Mesh>>,
}

struct Glue {
    vertices: Vec<Vec2>,
    cells: Vec<Cell>,
    /// By level, the cells that may have a side on a joint.
    rims: Vec<Vec<u32>>,
}

impl Mesh {
    /// Only the joints between two levels that are `open` can be passed.
    pub(crate) fn glued(pieces: Pieces, clearance: f64, open: impl Fn(usize) -> bool) -> Self {
        let mut glue = Glue::new(&pieces);
        let levels = pieces.layout.levels();
        let joints = || {
            let sides = levels
                .iter()
                .enumerate()
                .flat_map(|(level, own)| own.joints.iter().map(move |joint| (level, joint)));
            sides.filter(|&(level, joint)| joint.number % 2 == 0 && open(level) && open(joint.beyond))
        };
        let mut shared: Vec<u32> = (0..glue.vertices.len() as u32).collect();
        for (level, joint) in joints() {
            glue.conform(level, joint.beyond, joint.line);
            glue.conform(joint.beyond, level, joint.line);
            shared.extend(shared.len() as u32..glue.vertices.len() as u32);
            glue.link(level, joint, &mut shared);
        }
        let Glue { mut vertices, mut cells, .. } = glue;
        cells.iter_mut().for_each(|cell| cell.vertices = cell.vertices.map(|vertex| shared[vertex as usize]));
        vertices.shrink_to_fit();
        cells.shrink_to_fit();
        let mut mesh = Self::of_cells(vertices, cells, clearance);
        mesh.is_sorted = pieces.meshes.iter().all(|piece| piece.is_sorted);
        mesh.made_of(pieces)
    }
}

impl Pieces {
    /// Each level's mesh graded and glued, given `outlines` in layout coordinates. It is fine at the ends of joints too.
    pub fn graded(&self, outlines: &[Segment], grading: f64, clearance: f64) -> Mesh {
        let mut by_level = vec![Vec::new(); self.meshes.len()];
        for outline in outlines {
            let level = self.layout.fold(outline.middle()).level;
            by_level[level].push(outline.shifted(-self.layout.levels()[level].slot.shift()));
        }
        let mut known = HashMap::new();
        let graded = |((mesh, outlines), level): ((&Arc<Mesh>, Vec<Segment>), &jostle_model::Level)| {
            let joints: Vec<Segment> = level.joints.iter().map(|joint| joint.line).collect();
            let ends: Vec<Vec2> = joints.iter().flat_map(|joint| [joint.start, joint.end]).collect();
            let make = || Arc::new(mesh.graded_round(&outlines, &ends, grading));
            known.entry((Arc::as_ptr(mesh), key([&outlines[..], &joints]))).or_insert_with(make).clone()
        };
        let meshes = self.meshes.iter().zip(by_level).zip(self.layout.levels()).map(graded).collect();
        let mut mesh = Mesh::glued(Self { layout: self.layout.clone(), meshes }, clearance, |_| true);
        // It is never glued otherwise, so it need not hold every level twice.
        mesh.pieces.iter_mut().for_each(|pieces| pieces.meshes = self.meshes.clone());
        mesh
    }
}

impl Glue {
    fn new(Pieces { layout, meshes }: &Pieces) -> Self {
        // With room for those that joints add.
        let room = |count: fn(&Mesh) -> usize| {
            meshes.iter().map(|mesh| count(mesh)).sum::<usize>() + 8 * layout.joints()
        };
        let mut glue = Self {
            vertices: Vec::with_capacity(room(|mesh| mesh.vertices.len())),
            cells: Vec::with_capacity(room(|mesh| mesh.cells.len())),
            rims: Vec::new(),
        };
        for ((number, mesh), level) in (0..).zip(meshes).zip(layout.levels()) {
            let (first_vertex, first_cell) = (glue.vertices.len() as u32, glue.cells.len() as u32);
            glue.vertices.extend(&mesh.vertices);
            glue.cells.extend(mesh.cells.iter().map(|own| Cell {
                vertices: own.vertices.map(|vertex| first_vertex + vertex),
                neighbours: own.neighbours.map(|cell| if cell == OUTSIDE { cell } else { first_cell + cell }),
                level: number,
            }));
            let near =
                level.joints.iter().flat_map(|joint| mesh.touching(bounds_round(&joint.line, ON_LINE)));
            let mut rim: Vec<u32> = near.map(|cell| first_cell + cell).collect();
            rim.sort_unstable();
            rim.dedup();
            glue.rims.push(rim);
        }
        glue
    }

    /// The cells of a level that have a free side along `line`, each with the number of that side.
    fn sides_on(&self, level: usize, line: Segment) -> Vec<(u32, usize)> {
        let is_on = |&(cell, k): &(u32, usize)| {
            let is_near = |Segment { start, end }| line.distance(start).max(line.distance(end)) < ON_LINE;
            self.cells[cell as usize].neighbours[k] == OUTSIDE && is_near(self.side((cell, k)))
        };
        self.rims[level].iter().flat_map(|&cell| (0..3).map(move |k| (cell, k))).filter(is_on).collect()
    }

    fn side(&self, (cell, k): (u32, usize)) -> Segment {
        let corner = |k: usize| self.vertices[self.cells[cell as usize].vertices[k] as usize];
        Segment::new(corner(k), corner((k + 1) % 3))
    }

    /// Gives `level` a vertex wherever `other` has one along their joint.
    fn conform(&mut self, level: usize, other: usize, line: Segment) {
        let mut sides = self.sides_on(level, line);
        let theirs: Vec<Segment> =
            self.sides_on(other, line).into_iter().map(|side| self.side(side)).collect();
        for point in theirs.iter().flat_map(|side| [side.start, side.end]) {
            let holds = |&side: &(u32, usize)| {
                let side = self.side(side);
                side.distance(point) < ON_LINE
                    && side.start.distance(point).min(side.end.distance(point)) >= ON_LINE
            };
            if let Some(&(cell, k)) = sides.iter().find(|side| holds(side)) {
                let new = self.split(cell, k, self.side((cell, k)).nearest(point));
                self.rims[level].push(new);
                sides.push((new, k));
            }
        }
    }

    /// Cuts a cell in two at a point of its free side `k`. It keeps the first part, and returns the new cell.
    fn split(&mut self, cell: u32, k: usize, point: Vec2) -> u32 {
        let (new, vertex, next) = (self.cells.len() as u32, self.vertices.len() as u32, (k + 1) % 3);
        let (old, mut second) = (self.cells[cell as usize], self.cells[cell as usize]);
        (second.vertices[k], second.neighbours[(k + 2) % 3]) = (vertex, cell);
        let first = &mut self.cells[cell as usize];
        (first.vertices[next], first.neighbours[next]) = (vertex, new);
        if let Some(beyond) = self.cells.get_mut(old.neighbours[next] as usize) {
            beyond.neighbours = beyond.neighbours.map(|other| if other == cell { new } else { other });
        }
        self.vertices.push(point);
        self.cells.push(second);
        new
    }

    /// Makes neighbours of the cells that face each other, and notes the number that each vertex gives way to.
    fn link(&mut self, level: usize, joint: &Joint, shared: &mut [u32]) {
        let theirs = self.sides_on(joint.beyond, joint.line);
        for (cell, k) in self.sides_on(level, joint.line) {
            let side = self.side((cell, k));
            let faces = |other: &&(u32, usize)| {
                let other = self.side(**other);
                side.start.distance(other.end).max(side.end.distance(other.start)) < 1.5 * ON_LINE
            };
            let Some(&(other, j)) = theirs.iter().find(faces) else { continue };
            self.cells[cell as usize].neighbours[k] = other;
            self.cells[other as usize].neighbours[j] = cell;
            let [ours, theirs] = [cell, other].map(|cell| self.cells[cell as usize].vertices);
            for (ours, theirs) in [(ours[k], theirs[(j + 1) % 3]), (ours[(k + 1) % 3], theirs[j])] {
                shared[ours as usize] = shared[theirs as usize];
            }
        }
    }
}
