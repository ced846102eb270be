//! Lines that no route may cross, and the part of a field that they make stale.
//!
//! They cut the sides of the mesh that they touch, so the mesh itself stays as it is.

use jostle_model::{Segment, Vec2};

use super::lanes::LEAK;
use super::{Bearing, FloorField, Node, Seed, widen};
use crate::box_tree::bounds_round;
use crate::noding::SNAP;
use crate::{Mesh, MeshPoint};

/// The bits of a cell that no route enters.
pub(super) const ALL_CUT: u8 = 7;

/// Routes over shorter sides than this, in m, may point anywhere.
pub const TINY_SIDE: f64 = 0.01;

#[derive(Default)]
pub struct Barriers {
    /// By rising cell, each line that touches it.
    touched: Vec<(u32, Segment)>,
    /// By cell, whether any does. It may end early.
    is_touched: Vec<bool>,
}

/// What has to be marched again.
pub struct Revision {
    /// By vertex.
    pub(super) is_stale: Vec<bool>,
    /// By cell, a bit for each side that cannot be walked along.
    pub(super) cuts: Vec<u8>,
    /// The vertices round the stale ones, with their routes.
    pub(super) rim: Vec<Seed>,
}

fn touch(a: &Segment, b: &Segment) -> bool {
    a.gap(b) < SNAP
}

impl Barriers {
    pub fn new(mesh: &Mesh, lines: &[Segment]) -> Self {
        let mut touched = Vec::new();
        for &line in lines {
            let touches = |&cell: &u32| {
                let triangle = mesh.triangle(cell);
                triangle.contains(line.start) || (0..3).any(|k| touch(&triangle.side(k), &line))
            };
            touched.extend(mesh.touching(bounds_round(&line, SNAP)).filter(touches).map(|cell| (cell, line)));
        }
        touched.sort_by_key(|&(cell, _)| cell);
        let mut is_touched = vec![false; touched.last().map_or(0, |&(cell, _)| cell as usize + 1)];
        touched.iter().for_each(|&(cell, _)| is_touched[cell as usize] = true);
        Self { touched, is_touched }
    }

    pub fn is_empty(&self) -> bool {
        self.touched.is_empty()
    }

    /// Each line with each cell that it touches.
    pub fn by_cell(&self) -> &[(u32, Segment)] {
        &self.touched
    }

    /// [`FloorField::at`], for a field that was revised for these. Beside one, the way leads to a vertex in sight.
    #[inline]
    pub fn bearing(&self, mesh: &Mesh, field: &FloorField, spot: MeshPoint) -> Option<Bearing> {
        match self.is_touched.get(spot.cell as usize) {
            Some(true) => self.by_vertex(mesh, field, spot),
            _ => field.at(mesh, spot),
        }
    }

    fn by_vertex(&self, mesh: &Mesh, field: &FloorField, spot: MeshPoint) -> Option<Bearing> {
        let rest = &self.touched[self.touched.partition_point(|&(cell, _)| cell < spot.cell)..];
        let lines = || rest.iter().take_while(|&&(cell, _)| cell == spot.cell);
        let triangle = mesh.triangle(spot.cell);
        let by_vertex = |(vertex, corner): (u32, Vec2)| {
            let (node, step) = (field.nodes[vertex as usize], Segment::new(spot.point, corner));
            let (direction, distance) = (corner - spot.point).normalize_and_length();
            let direct = if distance < TINY_SIDE { widen(node.direct) } else { direction };
            let [cost, length] = [node.cost, node.length].map(|onward| f64::from(onward) + distance);
            let is_open = cost.is_finite() && !lines().any(|(_, line)| touch(line, &step));
            is_open.then_some(Bearing {
                direct,
                lane: direct,
                length,
                cost,
                vertex,
                cell_area: triangle.area().abs(),
            })
        };
        triangle.ends().filter_map(by_vertex).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn cuts(&self, mesh: &Mesh) -> Vec<u8> {
        let mut cuts = vec![0; mesh.cells.len()];
        for &(cell, line) in &self.touched {
            let triangle = mesh.triangle(cell);
            for k in (0..3).filter(|&k| touch(&triangle.side(k), &line)) {
                cuts[cell as usize] |= 1 << k;
            }
        }
        cuts
    }

    /// Every route is made again.
    pub fn revise_all(&self, mesh: &Mesh) -> Revision {
        Revision { is_stale: vec![true; mesh.vertices.len()], cuts: self.cuts(mesh), rim: Vec::new() }
    }

    /// Only the routes of `field` that cross a barrier are made again. None may have a wait or a ride. `ends` are
    /// those of its routes, if they matter.
    pub fn revise_upstream(&self, mesh: &Mesh, field: &FloorField, ends: &[u32]) -> Revision {
        let (mut cuts, nodes) = (self.cuts(mesh), &field.nodes);
        let (mut is_stale, mut stale) = (vec![false; nodes.len()], Vec::new());
        // Makes a corner of a cell stale if its route starts towards another corner.
        let mut follow = |cell: u32, from: usize, to: usize, stale: &mut Vec<u32>| {
            let vertices = mesh.cells[cell as usize].vertices;
            let corners = [from, to, 3 - from - to].map(|k| vertices[k] as usize);
            if !is_stale[corners[0]] && leads_towards(mesh, nodes, corners) {
                is_stale[corners[0]] = true;
                stale.push(vertices[from]);
            }
        };
        for &(cell, _) in &self.touched {
            for k in (0..3).filter(|&k| cuts[cell as usize] & 1 << k != 0) {
                follow(cell, k, (k + 1) % 3, &mut stale);
                follow(cell, (k + 1) % 3, k, &mut stale);
            }
        }
        let mut done = 0;
        while let Some(&vertex) = stale.get(done) {
            for &cell in mesh.fans().at(vertex) {
                let own = mesh.cells[cell as usize].corner_of(vertex);
                follow(cell, (own + 1) % 3, own, &mut stale);
                follow(cell, (own + 2) % 3, own, &mut stale);
            }
            done += 1;
        }

        let (mut rim, mut is_on_rim) = (Vec::new(), vec![false; nodes.len()]);
        for (cell, cut) in mesh.cells.iter().zip(&mut cuts) {
            if !cell.vertices.iter().any(|&vertex| is_stale[vertex as usize]) {
                *cut = ALL_CUT;
                continue;
            }
            for vertex in cell.vertices.into_iter().filter(|&vertex| !is_stale[vertex as usize]) {
                let (Node { direct, cost, length, .. }, end) =
                    (nodes[vertex as usize], ends.get(vertex as usize));
                if cost.is_finite() && !std::mem::replace(&mut is_on_rim[vertex as usize], true) {
                    let (end, cost, length) = (end.copied().unwrap_or(0), cost.into(), length.into());
                    rim.push(Seed { vertex, end, cost, length, direction: widen(direct) });
                }
            }
        }
        Revision { is_stale, cuts, rim }
    }
}

impl Revision {
    /// A factor on the ease of a cell, so that lanes lead through no barrier.
    pub fn ease(&self, cell: u32) -> f64 {
        if self.cuts[cell as usize] == 0 { 1.0 } else { LEAK }
    }

    /// Copies the rows of the vertices that are not stale.
    pub fn keep_fresh<T: Copy>(&self, new: &mut [T], old: &[T]) {
        for ((new, old), &is_stale) in new.iter_mut().zip(old).zip(&self.is_stale) {
            *new = if is_stale { *new } else { *old };
        }
    }
}

/// Whether the route `from` one corner of a cell starts in that cell, and depends on the corner `to`.
fn leads_towards(mesh: &Mesh, nodes: &[Node], [from, to, other]: [usize; 3]) -> bool {
    let direct = widen(nodes[from].direct);
    if direct == Vec2::ZERO {
        return false;
    }
    let [a, b] = [to, other].map(|vertex| mesh.vertices[vertex] - mesh.vertices[from]);
    // The sines by which it lies inside the cell's two sides, each times that side's length.
    let sign = a.perp_dot(b).signum();
    let (inside_a, inside_b) = (sign * a.perp_dot(direct), sign * direct.perp_dot(b));
    let (slack_a, slack_b) = (1e-4 * a.abs().element_sum(), 1e-4 * b.abs().element_sum());
    let is_between =
        inside_a >= -slack_a && (inside_b > slack_b || inside_a <= slack_a && direct.dot(a) > 0.0);
    is_between || a.length_squared() < TINY_SIDE * TINY_SIDE && nodes[to].cost <= nodes[from].cost
}
