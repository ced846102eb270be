//! Lanes: directions in which a stream keeps its width and turns on arcs.
//!
//! The cheapest routes `e` all meet at each corner. A screened Helmholtz projection takes that convergence out:
//! the lanes follow `e − ∇ψ`, where `∇²ψ − ψ/ε² = ∇·e`, nothing flows through a wall, and `ψ = 0` in the
//! destination. Within `ε` this is a potential flow. Beyond it the routes stay as they are, so unlike a field
//! that decays from the destination it neither underflows nor prefers wide doors. Linear finite elements
//! discretise it, and conjugate gradients solve it.

use jostle_model::Vec2;

use super::solver::System;
use super::{Node, PARTING, widen};
use crate::triangle::OUTSIDE;
use crate::{Mesh, Triangle};

/// ε, in m. A stream stays about this wide round a corner. With more, it would fan out too far behind a door.
const SCREENING_LENGTH: f64 = 15.0;

/// This share of the cheapest route is added, so that it rules where the flow dies, as along a back wall.
const DIRECT_SHARE: f64 = 0.005;

/// A lane turns from its route by at most this angle, so it always leads closer, and cuts the outside of a bend.
const WIDEST_TURN: f64 = 50f64.to_radians();

/// A flow that turns by more than the first of these angles belongs to another route. It counts for less, and for
/// nothing at the second.
const OTHER_ROUTE: (f64, f64) = (80f64.to_radians(), 140f64.to_radians());

/// The unit normals of two walls add up to this length if they turn by 45°.
const SMOOTH_WALL: f64 = 1.85;

/// Where the lengths of two routes jump by this much, in m, something stands between them, such as a closed door.
/// That lets this share of the flow through, and so does a watershed.
const JUMP: f64 = 0.5;
pub const LEAK: f64 = 0.01;

/// The row of a vertex at which ψ is zero.
const FIXED: u32 = u32::MAX;

/// One triangle's finite element.
struct Element {
    /// Its area times its ease.
    weight: f64,
    /// Of each vertex's hat function.
    gradients: [Vec2; 3],
    route: Vec2,
}

/// A triangle's area, or less if no flow should pass it.
fn weight(triangle: &Triangle, nodes: &[Node]) -> f64 {
    let is_cut = |k: usize| {
        let ([a, b], side) =
            ([k, (k + 1) % 3].map(|k| &nodes[triangle.vertices[k] as usize]), triangle.side(k));
        let (along, length) = (side.end - side.start, side.length());
        (f64::from(a.length - b.length).abs() > length + JUMP)
            | ((widen(b.direct) - widen(a.direct)).dot(along) > PARTING * length)
    };
    triangle.area().max(1e-12) * if is_cut(0) | is_cut(1) | is_cut(2) { LEAK } else { 1.0 }
}

/// Those that have any weight. They are made again when needed, since they would take more memory than the mesh.
fn elements(mesh: &Mesh, nodes: &[Node], weights: &[f32]) -> impl Iterator<Item = (Triangle, Element)> {
    (0..).zip(weights).filter(|(_, weight)| **weight > 0.0).map(|(cell, &weight)| {
        let triangle = mesh.folded(cell);
        let ([a, b, c], scale) = (triangle.corners, 0.5 / triangle.area().max(1e-12));
        let routes = triangle.vertices.map(|vertex| widen(nodes[vertex as usize].direct));
        let route = (routes[0] + routes[1] + routes[2]).normalize_or_zero();
        let gradients = [c - b, a - c, b - a].map(|side| side.perp() * scale);
        (triangle, Element { weight: weight.into(), gradients, route })
    })
}

/// Turns the lanes of the vertices whose routes start on foot.
pub fn bend(mesh: &Mesh, nodes: &mut [Node], is_walked: &[bool], ease: &dyn Fn(u32) -> f64) {
    let weight = |cell: u32| {
        let vertices = mesh.cells[cell as usize].vertices;
        let matters = vertices.iter().any(|&vertex| is_walked[vertex as usize]);
        if matters { weight(&mesh.folded(cell), nodes) * ease(cell) } else { 0.0 }
    };
    let weights = Vec::from_iter((0..mesh.cells.len() as u32).map(|cell| weight(cell) as f32));
    let potential = potential(mesh, nodes, is_walked, &weights);

    // By vertex: the weighted flows, their weights, and the normals of the walls that meet there.
    let mut sums = vec![(Vec2::ZERO, 0.0, Vec2::ZERO); nodes.len()];
    for (triangle, Element { weight, gradients, route }) in elements(mesh, nodes, &weights) {
        let (vertices, share) = (triangle.vertices.map(|vertex| vertex as usize), weight.sqrt());
        let gradient: Vec2 = (0..3).map(|k| gradients[k] * potential[vertices[k]]).sum();
        for (k, &vertex) in vertices.iter().enumerate() {
            sums[vertex].0 += (route - gradient) * share;
            sums[vertex].1 += share;
            if triangle.neighbours[k] == OUTSIDE {
                let normal = gradients[(k + 2) % 3].normalize_or_zero();
                sums[vertex].2 += normal;
                sums[vertices[(k + 1) % 3]].2 += normal;
            }
        }
    }
    let (widest, other) = (Vec2::from_angle(WIDEST_TURN), OTHER_ROUTE.0.cos());
    for ((node, (flow, weight, normal)), _) in
        nodes.iter_mut().zip(sums).zip(is_walked).filter(|(_, is)| **is)
    {
        let direct = widen(node.direct);
        // Long thin triangles would leave a flow through the wall. In a hollow corner there is none at all.
        let flow = match normal.length() {
            0.0 => flow,
            ..SMOOTH_WALL => Vec2::ZERO,
            _ => flow.reject_from(normal),
        } + direct * DIRECT_SHARE * weight;
        let turn = Vec2::new(direct.dot(flow), direct.perp_dot(flow)).normalize_or(Vec2::X);
        let allowed = if turn.x >= widest.x {
            turn
        } else if turn.x >= other {
            Vec2::new(widest.x, widest.y.copysign(turn.y))
        } else {
            let share = (OTHER_ROUTE.1 - turn.to_angle().abs()) / (OTHER_ROUTE.1 - OTHER_ROUTE.0);
            Vec2::from_angle((WIDEST_TURN * share.clamp(0.0, 1.0)).copysign(turn.y))
        };
        node.lane = allowed.rotate(direct).as_vec2().to_array();
    }
}

/// ψ, by vertex.
fn potential(mesh: &Mesh, nodes: &[Node], is_walked: &[bool], weights: &[f32]) -> Vec<f64> {
    // The solver is fastest if the unknowns are numbered as the stream passes them.
    let key = |vertex: usize| u64::from(!nodes[vertex].cost.to_bits()) << 32 | vertex as u64;
    let mut order = Vec::from_iter((0..nodes.len()).filter(|&vertex| is_walked[vertex]).map(key));
    order.sort_unstable();
    let (unknowns, mut rows) = (order.len(), vec![FIXED; nodes.len()]);
    (0..).zip(order).for_each(|(row, key)| rows[key as u32 as usize] = row);

    let sides = (0..).zip(&mesh.cells).flat_map(|(number, cell)| {
        let rows = cell.vertices.map(|vertex| rows[vertex as usize]);
        (0..3).filter(move |&k| cell.neighbours[k] > number).map(move |k| [rows[k], rows[(k + 1) % 3]])
    });
    let mut system = System::new(unknowns, sides.filter(|ends| !ends.contains(&FIXED)));
    let screening = 1.0 / (3.0 * SCREENING_LENGTH * SCREENING_LENGTH);
    for (triangle, Element { weight, gradients, route }) in elements(mesh, nodes, weights) {
        let rows = triangle.vertices.map(|vertex| rows[vertex as usize]);
        for k in (0..3).filter(|&k| rows[k] != FIXED) {
            let (gradient, next) = (gradients[k], (k + 1) % 3);
            system.diagonal[rows[k] as usize] += weight * (gradient.length_squared() + screening);
            system.load[rows[k] as usize] += weight * route.dot(gradient);
            if rows[next] != FIXED {
                system.couple([rows[k], rows[next]], weight * gradient.dot(gradients[next]));
            }
        }
    }
    let solution = system.solve();
    rows.iter().map(|&row| solution.get(row as usize).copied().unwrap_or(0.0)).collect()
}
