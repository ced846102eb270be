//! Lanes: directions in which a stream keeps its width and turns on arcs.
//!
//! The cheapest routes `e` all meet at each corner. A screened Helmholtz projection takes that convergence out:
//! the lanes follow `e − ∇ψ`, where `∇²ψ − ψ/ε² = ∇·e`, nothing flows through a wall, and `ψ = 0` in the
//! destination. Within `ε` this is a potential flow. Beyond it the routes stay as they are, so unlike a field
//! that decays from the destination it neither underflows nor prefers wide doors. Linear finite elements
//! discretise it, and conjugate gradients solve it.

use jostle_model::Vec2;

use super::{Label, PARTING};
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
const LEAK: f64 = 0.01;

/// The residual that is good enough, as a share of the first.
const TOLERANCE: f64 = 1e-3;
const MOST_ITERATIONS: usize = 500;

/// One triangle's finite element.
struct Element {
    vertices: [usize; 3],
    /// Its area times its ease.
    weight: f64,
    /// Of each vertex's hat function.
    gradients: [Vec2; 3],
    route: Vec2,
}

impl Element {
    fn new(triangle: &Triangle, labels: &[Label], ease: f64) -> Self {
        let (vertices, area) = (triangle.vertices.map(|vertex| vertex as usize), triangle.area().max(1e-12));
        let opposite = [1, 2, 0].map(|k| triangle.side(k));
        let is_cut = (0..3).any(|k| {
            let ([a, b], side) = ([1, 2].map(|step| &labels[vertices[(k + step) % 3]]), opposite[k]);
            let (along, length) = (side.end - side.start).normalize_and_length();
            (a.length - b.length).abs() > length + JUMP || (b.direction - a.direction).dot(along) > PARTING
        });
        Self {
            vertices,
            weight: area * if is_cut { LEAK * ease } else { ease },
            gradients: opposite.map(|side| (side.end - side.start).perp() / (2.0 * area)),
            route: vertices.iter().map(|&vertex| labels[vertex].direction).sum::<Vec2>().normalize_or_zero(),
        }
    }
}

pub fn lanes(mesh: &Mesh, labels: &[Label], ease: &dyn Fn(u32) -> f64) -> Vec<Vec2> {
    let element = |(cell, triangle)| Element::new(triangle, labels, ease(cell));
    let elements: Vec<Element> = (0..).zip(&mesh.triangles).map(element).collect();
    let potential = System::new(mesh, &elements, labels).solve();

    // By vertex: the weighted flows, their weights, and the normals of the walls that meet there.
    let mut sums = vec![(Vec2::ZERO, 0.0, Vec2::ZERO); labels.len()];
    for (Element { vertices, weight, gradients, route }, triangle) in elements.iter().zip(&mesh.triangles) {
        let gradient: Vec2 = (0..3).map(|k| gradients[k] * potential[vertices[k]]).sum();
        for (k, &vertex) in vertices.iter().enumerate() {
            sums[vertex].0 += (route - gradient) * weight.sqrt();
            sums[vertex].1 += weight.sqrt();
            if triangle.neighbours[k] == OUTSIDE {
                let normal = gradients[(k + 2) % 3].normalize_or_zero();
                sums[vertex].2 += normal;
                sums[vertices[(k + 1) % 3]].2 += normal;
            }
        }
    }
    let lane = |(label, (flow, weight, normal)): (&Label, (Vec2, f64, Vec2))| {
        // Long thin triangles would leave a flow through the wall. In a hollow corner there is none at all.
        let flow = match normal.length() {
            _ if !label.is_walked() => Vec2::ZERO,
            0.0 => flow,
            ..SMOOTH_WALL => Vec2::ZERO,
            _ => flow.reject_from(normal),
        } + label.direction * DIRECT_SHARE * weight;
        let angle = label.direction.perp_dot(flow).atan2(label.direction.dot(flow));
        let allowed =
            WIDEST_TURN * ((OTHER_ROUTE.1 - angle.abs()) / (OTHER_ROUTE.1 - OTHER_ROUTE.0)).clamp(0.0, 1.0);
        Vec2::from_angle(angle.clamp(-allowed, allowed)).rotate(label.direction)
    };
    labels.iter().zip(sums).map(lane).collect()
}

/// A symmetric matrix, by its diagonal and one entry for each side, and a right-hand side.
struct System {
    diagonal: Vec<f64>,
    couplings: Vec<([u32; 2], f64)>,
    load: Vec<f64>,
}

impl System {
    fn new(mesh: &Mesh, elements: &[Element], labels: &[Label]) -> Self {
        let is_free = |vertex: usize| labels[vertex].is_walked();
        let coupling = |element: &Element, [a, b]: [usize; 2]| {
            let gradient = |end| element.vertices.iter().position(|&vertex| vertex == end);
            let [a, b] = [a, b].map(|end| gradient(end).map_or(Vec2::ZERO, |k| element.gradients[k]));
            element.weight * a.dot(b)
        };
        let (mut diagonal, mut load) = (vec![f64::MIN_POSITIVE; labels.len()], vec![0.0; labels.len()]);
        let mut couplings = Vec::new();
        for (cell, (element, triangle)) in elements.iter().zip(&mesh.triangles).enumerate() {
            for k in (0..3).filter(|&k| is_free(element.vertices[k])) {
                let (ends, gradient) = ([k, (k + 1) % 3].map(|k| element.vertices[k]), element.gradients[k]);
                let screening = 1.0 / (3.0 * SCREENING_LENGTH * SCREENING_LENGTH);
                diagonal[ends[0]] += element.weight * (gradient.length_squared() + screening);
                load[ends[0]] += element.weight * element.route.dot(gradient);
                let beyond = triangle.neighbours[k] as usize;
                if is_free(ends[1]) && beyond > cell {
                    let theirs = elements.get(beyond).map_or(0.0, |other| coupling(other, ends));
                    couplings.push((ends.map(|end| end as u32), coupling(element, ends) + theirs));
                }
            }
        }
        Self { diagonal, couplings, load }
    }

    /// Conjugate gradients, on the system scaled to a unit diagonal.
    fn solve(mut self) -> Vec<f64> {
        let scales: Vec<f64> = self.diagonal.iter().map(|entry| entry.sqrt().recip()).collect();
        for ([a, b], value) in &mut self.couplings {
            *value *= scales[*a as usize] * scales[*b as usize];
        }
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut residual: Vec<f64> =
            self.load.iter().zip(&scales).map(|(load, scale)| load * scale).collect();
        let (mut solution, mut search, mut image) =
            (vec![0.0; scales.len()], residual.clone(), residual.clone());
        let mut squared = dot(&residual, &residual);
        let enough = TOLERANCE * TOLERANCE * squared;
        for _ in 0..MOST_ITERATIONS {
            if squared <= enough {
                break;
            }
            image.copy_from_slice(&search);
            for &([a, b], value) in &self.couplings {
                image[a as usize] += value * search[b as usize];
                image[b as usize] += value * search[a as usize];
            }
            let step = squared / dot(&search, &image);
            solution.iter_mut().zip(&search).for_each(|(entry, search)| *entry += step * search);
            residual.iter_mut().zip(&image).for_each(|(entry, image)| *entry -= step * image);
            let before = std::mem::replace(&mut squared, dot(&residual, &residual));
            search
                .iter_mut()
                .zip(&residual)
                .for_each(|(entry, rest)| *entry = rest + squared / before * *entry);
        }
        solution.iter().zip(scales).map(|(entry, scale)| entry * scale).collect()
    }
}
