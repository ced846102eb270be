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

pub use self::barriers::{Barriers, Revision, TINY_SIDE};
pub use self::cutout::Cutout;
pub use self::marching::{Label, Seed, march, march_again};
pub use self::queues::{EFFORT, Gates, NO_GATE, Queue, Queues};
pub use self::rides::{Rides, Stop};
use crate::{Mesh, MeshPoint};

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
    /// That of the triangle, in m².
    pub cell_area: f64,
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

    /// Asks for the rows that [`Self::at`] reads in a cell.
    #[inline]
    pub fn prefetch(&self, mesh: &Mesh, cell: u32) {
        for &vertex in mesh.cells.get(cell as usize).iter().flat_map(|cell| &cell.vertices) {
            prefetch(&self.nodes, vertex as usize, 1);
        }
    }

    /// `None` without a route. `mesh` is the one that the field was made on.
    #[inline(always)]
    pub fn at(&self, mesh: &Mesh, MeshPoint { cell, point }: MeshPoint) -> Option<Bearing> {
        let (vertices, point) = (mesh.cells[cell as usize].vertices, point - mesh.shift(cell));
        // Seen from the point, the corners need no more digits than the rows have.
        let corner = |k: usize| (mesh.vertices[vertices[k] as usize] - point).as_vec2();
        let node = |k: usize| &self.nodes[vertices[k] as usize];
        let (corners, nodes) = ([corner(0), corner(1), corner(2)], [node(0), node(1), node(2)]);
        if nodes[0].cost + nodes[1].cost + nodes[2].cost == f32::INFINITY {
            return None;
        }
        let above_first = |k: usize| nodes[k].cost - nodes[0].cost + corners[k].dot(nodes[k].direct.into());
        let costs = [above_first(0), above_first(1), above_first(2)];
        let best = usize::from(costs[1] < costs[0]);
        let best = select_unpredictable(costs[2] < costs[best], 2, best);

        let (mut directions, mut length, mut total, mut double_area) = ([0.0; 4], 0.0, 0.0, 0.0);
        for (k, [next, last]) in [[1, 2], [2, 0], [0, 1]].into_iter().enumerate() {
            // Blending two routes would lead between them.
            let (&Node { direct: [x, y], lane, .. }, apart) = (nodes[k], corners[k] - corners[best]);
            let parting = (x - nodes[best].direct[0]) * apart.x + (y - nodes[best].direct[1]) * apart.y;
            let is_blended = parting * parting.abs() <= (PARTING * PARTING) as f32 * apart.length_squared();
            let height = corners[next].perp_dot(corners[last]);
            let weight = f32::from(is_blended) * if height > 1e-12 { height } else { 1e-12 };
            directions.iter_mut().zip([x, y, lane[0], lane[1]]).for_each(|(sum, own)| *sum += weight * own);
            (length, total, double_area) =
                (length + weight * nodes[k].length, total + weight, double_area + height);
        }
        let unit = |x: f32, y: f32| {
            let vector = widen([x, y]);
            vector / (vector.length_squared() + f64::MIN_POSITIVE).sqrt()
        };
        Some(Bearing {
            direct: unit(directions[0], directions[1]),
            lane: unit(directions[2], directions[3]),
            length: (length / total).into(),
            cost: f64::from(nodes[0].cost) + f64::from(costs[best]),
            vertex: vertices[best],
            cell_area: f64::from(double_area.abs()) / 2.0,
        })
    }
}
