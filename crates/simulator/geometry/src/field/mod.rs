//! A floor field: for each vertex of a graded mesh, the way to one destination.
//!
//! Fast marching finds the cheapest route, and a potential flow along it gives lanes. Both read only each
//! triangle's own corners and the numbers of its vertices, so floors can be joined by sharing vertices.

mod barriers;
mod cutout;
mod front;
mod grading;
mod lanes;
mod marching;
mod queues;
mod rides;
mod solver;

use std::hint::select_unpredictable;

use jostle_model::Vec2;
use jostle_simd::prefetch;

pub use self::barriers::{Barriers, Revision};
pub use self::cutout::Cutout;
pub use self::marching::{Label, Seed, march, march_again};
pub use self::queues::{EFFORT, Gates, NO_GATE, Queue, Queues};
pub use self::rides::{Rides, Stop};
use crate::{Mesh, MeshPoint};

/// A mesh with this many triangles outgrows the cache.
const PREFETCHED_FROM: usize = 50_000;

/// Two vertices whose routes part by more than this, as a sine, lie on either side of a watershed.
pub const PARTING: f64 = 0.15;

/// One vertex's row of the table. The GPU reads the same rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Node {
    /// The unit direction of the cheapest route. Zero in the destination.
    pub direct: [f32; 2],
    /// The unit direction that keeps one's place across the stream.
    pub lane: [f32; 2],
    /// In metres of free walking, with its waits. Infinite without a route.
    pub cost: f32,
    /// Of the route, in m.
    pub length: f32,
}

/// The field at one point.
#[derive(Clone, Copy, Debug)]
pub struct Bearing {
    pub direct: Vec2,
    pub lane: Vec2,
    pub length: f64,
    /// In metres of free walking, with its waits.
    pub cost: f64,
    /// The one whose route is cheapest from there.
    pub vertex: u32,
}

pub struct FloorField {
    nodes: Vec<Node>,
}

#[inline]
fn widen(vector: [f32; 2]) -> Vec2 {
    vector.map(f64::from).into()
}

impl FloorField {
    /// Its lanes are the routes themselves.
    pub fn of_routes(labels: &[Label]) -> Self {
        let row = |label: &Label| {
            let (direct, cost) = (label.direction, front::weighed(label.cost, label.wait.into()));
            Node { direct, lane: direct, cost: cost as f32, length: label.length }
        };
        Self { nodes: labels.iter().map(row).collect() }
    }

    /// Lanes avoid the cells whose `ease` is below 1. The labels are freed before the lanes need memory.
    pub fn with_lanes(mesh: &Mesh, labels: Vec<Label>, ease: &dyn Fn(u32) -> f64) -> Self {
        let is_walked = Vec::from_iter(labels.iter().map(Label::is_walked));
        let mut field = Self::of_routes(&labels);
        drop(labels);
        lanes::bend(mesh, &mut field.nodes, &is_walked, ease);
        field
    }

    pub fn nodes_mut(&mut self) -> &mut [Node] {
        &mut self.nodes
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Fetches from memory what it takes to follow people from these cells. A mesh that fits the cache needs none.
    pub fn prefetch(&self, mesh: &Mesh, cells: impl Iterator<Item = u32>) {
        if mesh.cells.len() < PREFETCHED_FROM {
            return;
        }
        let (mut batch, mut count) = ([0; 256], 0);
        for (kept, cell) in batch.iter_mut().zip(cells) {
            prefetch(&mesh.cells, cell as usize, 1);
            (*kept, count) = (cell, count + 1);
        }
        for cell in batch[..count].iter().filter_map(|&cell| mesh.cells.get(cell as usize)) {
            cell.neighbours.iter().for_each(|&cell| prefetch(&mesh.cells, cell as usize, 1));
            for vertex in cell.vertices {
                prefetch(&mesh.vertices, vertex as usize, 1);
                prefetch(&self.nodes, vertex as usize, 1);
            }
        }
    }

    /// `None` without a route. `mesh` is the one that the field was made on.
    #[inline]
    pub fn at(&self, mesh: &Mesh, MeshPoint { cell, point }: MeshPoint) -> Option<Bearing> {
        let triangle = mesh.triangle(cell);
        let node = |k: usize| &self.nodes[triangle.vertices[k] as usize];
        let nodes = [node(0), node(1), node(2)];
        if (nodes[0].cost + nodes[1].cost + nodes[2].cost).is_infinite() {
            return None;
        }
        let (direct, corners) = (nodes.map(|node| widen(node.direct)), triangle.corners);
        let cost = |k: usize| f64::from(nodes[k].cost) + direct[k].dot(corners[k] - point);
        let costs = [cost(0), cost(1), cost(2)];
        let best = usize::from(costs[1] < costs[0]);
        let best = select_unpredictable(costs[2] < costs[best], 2, best);

        let (heights, mut total) = (triangle.heights(point), 0.0);
        let (cost, vertex) = (costs[best], triangle.vertices[best]);
        let mut sum = Bearing { direct: Vec2::ZERO, lane: Vec2::ZERO, length: 0.0, cost, vertex };
        for k in 0..3 {
            // Blending two routes would lead between them.
            let apart = corners[k] - corners[best];
            let parting = (direct[k] - direct[best]).dot(apart);
            let is_blended = parting * parting.abs() <= PARTING * PARTING * apart.length_squared();
            let weight = f64::from(u8::from(is_blended)) * heights[(k + 1) % 3].max(1e-12);
            sum.direct += weight * direct[k];
            sum.lane += weight * widen(nodes[k].lane);
            sum.length += weight * f64::from(nodes[k].length);
            total += weight;
        }
        let (direct, lane) = (sum.direct.normalize_or_zero(), sum.lane.normalize_or_zero());
        Some(Bearing { direct, lane, length: sum.length / total, ..sum })
    }
}
