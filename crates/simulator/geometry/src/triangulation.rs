//! Constrained Delaunay triangulations, and which of their faces lie inside.

use jostle_model::{Segment, Vec2};
use spade::handles::FixedDirectedEdgeHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::Area;
use crate::noding::{Noded, node};
use crate::triangle::{Cell, OUTSIDE};

pub type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>>;

pub fn triangulate(area: &Area) -> (Vec<Vec2>, Vec<Cell>) {
    // Rounding can make two edges cross by a hair. Cutting them within the triangulation may leave it broken.
    let (all, boundary) = constrained(area.edges(), false)
        .or_else(|| constrained(&uncrossed(area.edges()), true))
        .unwrap_or_default();
    // The inside lies to the left of each edge. Edges vote by their length, since rounding can lay two on top
    // of each other.
    let patches = patches(&all);
    let mut votes = vec![0.0; patches.len()];
    for (piece, direction) in
        boundary.into_iter().map(|(piece, direction)| (all.directed_edge(piece), direction))
    {
        let [start, end] = piece.positions().map(|end| Vec2::new(end.x, end.y));
        votes[patches[piece.face().index()] as usize] += direction.dot(end - start);
        votes[patches[piece.rev().face().index()] as usize] -= direction.dot(end - start);
    }
    cells_of(&all, |face| patches[face] != OUTER_PATCH && votes[patches[face] as usize] > 0.0)
}

/// With the pieces of each edge, and its direction. `None` if two edges cross, unless it is to `persist`.
fn constrained(edges: &[Segment], persist: bool) -> Option<(Cdt, Vec<(FixedDirectedEdgeHandle, Vec2)>)> {
    let (mut all, mut boundary) = (Cdt::new(), Vec::new());
    for edge in edges {
        let mut insert = |end: Vec2| all.insert(spade::mitigate_underflow(Point2::new(end.x, end.y))).ok();
        if let (Some(start), Some(end)) = (insert(edge.start), insert(edge.end)) {
            let pieces = all.try_add_constraint(start, end);
            if pieces.is_empty() && start != end && !persist {
                return None;
            }
            boundary
                .extend(pieces.into_iter().map(|piece| (piece, (edge.end - edge.start).normalize_or_zero())));
        }
    }
    Some((all, boundary))
}

fn uncrossed(edges: &[Segment]) -> Vec<Segment> {
    let Noded { points, chains } = node(edges);
    chains
        .iter()
        .flat_map(|chain| chain.windows(2))
        .map(|ends| Segment::new(points[ends[0]], points[ends[1]]))
        .collect()
}

/// The one that nothing encloses.
pub const OUTER_PATCH: u32 = 0;

/// Constraints cut the faces into patches. For each face, this gives the number of its patch.
pub fn patches(all: &Cdt) -> Vec<u32> {
    const UNKNOWN: u32 = u32::MAX;
    let (mut patches, mut reached) = (vec![UNKNOWN; all.num_all_faces()], Vec::new());
    patches[all.outer_face().index()] = OUTER_PATCH;
    let from_outside = all.convex_hull().filter(|side| !side.is_constraint_edge());
    let from_outside = from_outside.filter_map(|side| Some((side.rev().face().as_inner()?, true)));
    let mut last = OUTER_PATCH;
    for (first, is_outer) in from_outside.chain(all.inner_faces().map(|face| (face, false))) {
        if patches[first.index()] != UNKNOWN {
            continue;
        }
        last += u32::from(!is_outer);
        patches[first.index()] = last;
        reached.push(first);
        while let Some(face) = reached.pop() {
            for side in face.adjacent_edges() {
                let beyond = side.rev().face();
                if patches[beyond.index()] == UNKNOWN && !side.is_constraint_edge() {
                    patches[beyond.index()] = last;
                    reached.extend(beyond.as_inner());
                }
            }
        }
    }
    patches
}

/// The vertices, and the faces whose numbers pass a test.
pub fn cells_of(all: &Cdt, is_kept: impl Fn(usize) -> bool) -> (Vec<Vec2>, Vec<Cell>) {
    let vertices: Vec<Vec2> = all.vertices().map(|v| Vec2::new(v.position().x, v.position().y)).collect();
    let kept = || all.inner_faces().filter(|face| is_kept(face.index()));
    let (mut numbers, mut count) = (vec![OUTSIDE; all.num_all_faces()], 0);
    kept().for_each(|face| (numbers[face.index()], count) = (count, count + 1));
    let mut cells = Vec::with_capacity(count as usize);
    cells.extend(kept().map(|face| {
        let sides = face.adjacent_edges();
        Cell {
            vertices: sides.map(|side| side.from().index() as u32),
            neighbours: sides.map(|side| numbers[side.rev().face().index()]),
            level: 0,
        }
    }));
    (vertices, cells)
}
