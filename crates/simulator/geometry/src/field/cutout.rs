//! A small graded mesh of the part of a navmesh within a box, with holes for some bodies.

use std::collections::VecDeque;

use jostle_model::{Segment, Vec2};

use super::grading::{Draft, by_patch};
use crate::box_tree::{Bounds, bounds_round, overlap};
use crate::noding::SNAP;
use crate::triangle::OUTSIDE;
use crate::triangulation::cells_of;
use crate::window::clip;
use crate::{Area, Mesh, sides};

/// With more edges than this, the holes are quicker to search as a mesh.
const FEW_EDGES: usize = 500;

const UNLABELLED: u32 = u32::MAX;

/// The same area twice, with the same vertices. It is in layout coordinates.
pub struct Cutout {
    pub whole: Mesh,
    /// Without the holes.
    pub free: Mesh,
    /// By cell of the whole.
    is_free: Vec<bool>,
    /// Where the navmesh goes on, with the inside on the left: the sides of the box, and then the joints.
    openings: Vec<Segment>,
}

fn clipped(line: Segment, [min, max]: Bounds) -> Option<Segment> {
    let room = |point: Vec2| [point.x - min.x, point.y - min.y, max.x - point.x, max.y - point.y];
    overlap(bounds_round(&line, 0.0), [min, max])
        .then(|| clip(line, room(line.start).into_iter().zip(room(line.end))))?
}

impl Cutout {
    /// `bounds` lie on one level, with room round `holes`. `outlines` and `grading` are those of [`Mesh::graded`].
    pub fn new(
        navmesh: &Mesh,
        bounds: Bounds,
        holes: &Area,
        outlines: impl Iterator<Item = Segment>,
        grading: f64,
    ) -> Self {
        let [min, max] = bounds;
        let frame = Vec::from_iter(sides(&[min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)]));
        let (mut walls, mut openings, mut corners) = (Vec::new(), frame.clone(), Vec::new());
        let is_within = |point: Vec2| overlap([point; 2], bounds);
        for cell in navmesh.touching(bounds) {
            let (triangle, level) = (navmesh.triangle(cell), navmesh.level(cell));
            for (k, beyond) in triangle.neighbours.into_iter().enumerate() {
                let is_rim = beyond == OUTSIDE || navmesh.level(beyond) != level;
                let Some(piece) = is_rim.then(|| clipped(triangle.side(k), bounds)).flatten() else {
                    continue;
                };
                walls.push(piece);
                openings.extend((beyond != OUTSIDE).then_some(piece));
                corners.extend(Some(triangle.corners[k]).filter(|&corner| is_within(corner)));
            }
        }
        let outlines = outlines.filter_map(|line| clipped(line, bounds));
        let outlines = Vec::from_iter(outlines.chain(holes.edges().iter().copied()));
        let draft = Draft { mesh: navmesh, bounds, walls: &walls, outlines: &outlines, frame: &frame };
        let all = draft.triangulate(corners, grading);
        let meshed = (holes.edges().len() > FEW_EDGES).then(|| Mesh::new(holes, 0.0));
        let is_hole =
            |point| meshed.as_ref().map_or_else(|| holes.contains(point), |mesh| mesh.contains(point));
        // `None` off the navmesh.
        let is_free =
            by_patch(&all, |point| (is_within(point) && navmesh.contains(point)).then(|| !is_hole(point)));
        let mesh = |is_kept: &dyn Fn(usize) -> bool| {
            let (vertices, cells) = cells_of(&all, is_kept);
            Mesh::of_cells(vertices, cells, navmesh.clearance())
        };
        Self {
            whole: mesh(&|face| is_free[face].is_some()),
            free: mesh(&|face| is_free[face] == Some(true)),
            is_free: is_free.into_iter().flatten().collect(),
            openings,
        }
    }

    /// The sides of a mesh that lie on an opening, each with its cell and the opening's number.
    fn open_sides<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = (u32, usize, usize)> {
        let rim = (0..).zip(&mesh.cells).flat_map(|(number, cell)| {
            (0..3).filter(|&k| cell.neighbours[k] == OUTSIDE).map(move |k| (number, k))
        });
        rim.filter_map(|(cell, k)| {
            let Segment { start, end } = mesh.triangle(cell).side(k);
            let holds = |line: &Segment| line.distance(start) < 2.0 * SNAP && line.distance(end) < 2.0 * SNAP;
            Some((cell, k, self.openings.iter().position(holds)?))
        })
    }

    /// The vertices at which one can leave, each with the outward normal. Those at a corner come twice.
    pub fn exits(&self) -> Vec<(u32, Vec2)> {
        let ends = self.open_sides(&self.free).flat_map(|(cell, k, opening)| {
            [k, (k + 1) % 3].map(|k| (self.free.cells[cell as usize].vertices[k], opening))
        });
        let mut ends = Vec::from_iter(ends);
        ends.sort_unstable();
        ends.dedup();
        let outward = |Segment { start, end }| (start - end).perp().normalize_or_zero();
        ends.into_iter().map(|(vertex, opening)| (vertex, outward(self.openings[opening]))).collect()
    }

    /// Whether a vertex lies outside the holes, or on their outline.
    pub fn is_free(&self, vertex: u32) -> bool {
        !self.free.fans().at(vertex).is_empty()
    }

    /// Lines through the holes, wherever those part two places that each lead out of the box or hold one of `ends`.
    pub fn barriers(&self, ends: &[u32]) -> Vec<Segment> {
        let (mesh, mut lines) = (&self.whole, Vec::new());
        let at_ends = ends.iter().flat_map(|&vertex| mesh.fans().at(vertex));
        let mut starts = Vec::from_iter(at_ends.copied());
        for (cell, k, _) in self.open_sides(mesh) {
            starts.push(cell);
            // The level beyond a joint has a cutout of its own, so neither sees both sides of this hole.
            lines.extend((!self.is_free[cell as usize]).then(|| mesh.triangle(cell).side(k)));
        }
        // Each part takes its own free cells, and then all grow into the rest at the same pace.
        let (mut labels, mut reached) = (vec![UNLABELLED; mesh.cells.len()], VecDeque::new());
        let mut spread = |reached: &mut VecDeque<(u32, u32)>, rest: &mut VecDeque<_>, is_confined: bool| {
            while let Some((cell, label)) = reached.pop_front() {
                if labels.get(cell as usize) != Some(&UNLABELLED) {
                    continue;
                }
                if is_confined && !self.is_free[cell as usize] {
                    rest.push_back((cell, label));
                    continue;
                }
                labels[cell as usize] = label;
                reached.extend(mesh.cells[cell as usize].neighbours.map(|next| (next, label)));
            }
        };
        let mut rest = VecDeque::new();
        for start in starts.into_iter().filter(|&cell| self.is_free[cell as usize]) {
            reached.push_back((start, start));
            spread(&mut reached, &mut rest, true);
        }
        spread(&mut rest, &mut reached, false);
        for (number, cell) in (0..).zip(&mesh.cells) {
            let differs = |beyond: u32| {
                labels.get(beyond as usize).is_some_and(|&label| label > labels[number as usize])
            };
            lines.extend(
                (0..3).filter(|&k| differs(cell.neighbours[k])).map(|k| mesh.triangle(number).side(k)),
            );
        }
        lines
    }
}
