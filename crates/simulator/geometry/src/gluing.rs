//! Joins the meshes of a building's levels into one.
//!
//! Along a joint each side gets the vertices that the other has, and the two then share their numbers. A triangle
//! keeps its corners in layout coordinates, and a vertex is in the building's own.

use std::collections::HashMap;
use std::sync::Arc;

use jostle_model::{Joint, Layout, Segment, Vec2};

use crate::Mesh;
use crate::levels::key;
use crate::noding::{ON_LINE, around};
use crate::triangle::{OUTSIDE, Triangle};

/// What a glued mesh was made of.
pub(crate) struct Pieces {
    pub layout: Arc<Layout>,
    /// By level, in the building's own coordinates.
    pub meshes: Vec<Arc<Mesh>>,
}

struct Glue {
    vertices: Vec<Vec2>,
    triangles: Vec<Triangle>,
    /// By level, the cells that may have a side on a joint.
    rims: Vec<Vec<u32>>,
    /// By cell.
    levels: Vec<u32>,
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
        let Glue { vertices, mut triangles, levels: by_cell, .. } = glue;
        for (triangle, level) in triangles.iter_mut().zip(by_cell) {
            triangle.vertices = triangle.vertices.map(|vertex| shared[vertex as usize]);
            triangle.corners = triangle.corners.map(|corner| corner + levels[level as usize].slot.shift());
        }
        Self::of_triangles(vertices, triangles, clearance).made_of(pieces)
    }
}

impl Pieces {
    /// Each level's mesh graded, given `outlines` in layout coordinates. It is fine at the ends of joints too.
    pub fn graded(&self, outlines: &[Segment], grading: f64) -> Self {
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
        Self { layout: self.layout.clone(), meshes }
    }
}

impl Glue {
    fn new(Pieces { layout, meshes }: &Pieces) -> Self {
        let mut glue =
            Self { vertices: Vec::new(), triangles: Vec::new(), rims: Vec::new(), levels: Vec::new() };
        for ((number, mesh), level) in (0..).zip(meshes).zip(layout.levels()) {
            let (first_vertex, first_cell) = (glue.vertices.len() as u32, glue.triangles.len() as u32);
            glue.vertices.extend(&mesh.vertices);
            glue.triangles.extend(mesh.triangles.iter().map(|triangle| Triangle {
                corners: triangle.corners,
                vertices: triangle.vertices.map(|vertex| first_vertex + vertex),
                neighbours:
                    triangle.neighbours.map(|cell| if cell == OUTSIDE { cell } else { first_cell + cell }),
            }));
            glue.levels.resize(glue.triangles.len(), number);
            let near = level.joints.iter().flat_map(|joint| mesh.touching(around(&joint.line, ON_LINE)));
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
            let triangle = &self.triangles[cell as usize];
            let Segment { start, end } = triangle.side(k);
            triangle.neighbours[k] == OUTSIDE && line.distance(start).max(line.distance(end)) < ON_LINE
        };
        self.rims[level].iter().flat_map(|&cell| (0..3).map(move |k| (cell, k))).filter(is_on).collect()
    }

    fn side(&self, (cell, k): (u32, usize)) -> Segment {
        self.triangles[cell as usize].side(k)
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
        let (new, vertex, next) = (self.triangles.len() as u32, self.vertices.len() as u32, (k + 1) % 3);
        let (old, mut second) = (self.triangles[cell as usize], self.triangles[cell as usize]);
        (second.corners[k], second.vertices[k], second.neighbours[(k + 2) % 3]) = (point, vertex, cell);
        let first = &mut self.triangles[cell as usize];
        (first.corners[next], first.vertices[next], first.neighbours[next]) = (point, vertex, new);
        if let Some(beyond) = self.triangles.get_mut(old.neighbours[next] as usize) {
            beyond.neighbours = beyond.neighbours.map(|other| if other == cell { new } else { other });
        }
        self.vertices.push(point);
        self.triangles.push(second);
        self.levels.push(self.levels[cell as usize]);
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
            self.triangles[cell as usize].neighbours[k] = other;
            self.triangles[other as usize].neighbours[j] = cell;
            let [ours, theirs] = [cell, other].map(|cell| self.triangles[cell as usize].vertices);
            for (ours, theirs) in [(ours[k], theirs[(j + 1) % 3]), (ours[(k + 1) % 3], theirs[j])] {
                shared[ours as usize] = shared[theirs as usize];
            }
        }
    }
}
