//! Turns boundaries and thin walls into faces whose sectors fit together.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use geo::ConvexHull;
use jostle_model::limits::HIDDEN_DEPTH;
use jostle_model::{Face, Segment, Vec2};

use crate::noding::{Noded, node};

/// A hollow joint that turns by more than this is a corner between two walls, and both push. One that
/// turns less is part of a curve, which pushes as one wall.
const CURVE_TURN: f64 = 35.0 * PI / 180.0;

/// A protruding joint that turns by more than this gets a cap, because the sectors of its two faces could
/// not cover the space round it.
const CAP_TURN: f64 = 0.75 * PI;

/// Pieces are joined into one face where they turn by less than this.
const STRAIGHT: f64 = 1e-9;

/// `boundary` has the walkable space on its left. The parts of `thin` where `walkable` fails are dropped.
pub fn faces(boundary: &[Segment], thin: &[Segment], walkable: impl Fn(Vec2) -> bool) -> Vec<Face> {
    let Noded { points, chains } = node(&[boundary, thin].concat());
    let pieces = |chains: &[Vec<usize>]| -> BTreeSet<(usize, usize)> {
        chains.iter().flat_map(|chain| chain.windows(2)).map(|ends| (ends[0], ends[1])).collect()
    };
    let solid = pieces(&chains[..boundary.len()]);
    let mut all = solid.clone();
    for (a, b) in pieces(&chains[boundary.len()..]) {
        if !solid.contains(&(a, b)) && !solid.contains(&(b, a)) && walkable(points[a].midpoint(points[b])) {
            all.extend([(a, b), (b, a)]);
        }
    }

    let mut faces = Vec::new();
    let mut unvisited = all.clone();
    while let Some(mut piece) = unvisited.pop_first() {
        let mut circuit = vec![points[piece.0]];
        while let Some(next) = leftmost(&all, &points, piece).filter(|next| unvisited.remove(next)) {
            circuit.push(points[next.0]);
            piece = next;
        }
        if points[piece.1] == circuit[0] {
            join(&straightened(&circuit), true, &mut faces);
        } else {
            // Snapping has left a loose end. The pieces still push and guard, each by itself.
            circuit.push(points[piece.1]);
            faces.extend(circuit.windows(2).map(|ends| Face::new(ends[0], ends[1])));
        }
    }
    faces
}

/// `walls` have the walkable space on their left, and may have loose ends.
pub fn joined_faces(walls: &[Segment]) -> Vec<Face> {
    let Noded { points, chains } = node(walls);
    let all: BTreeSet<(usize, usize)> =
        chains.iter().flat_map(|chain| chain.windows(2)).map(|ends| (ends[0], ends[1])).collect();
    let followers: BTreeSet<(usize, usize)> =
        all.iter().filter_map(|&piece| leftmost(&all, &points, piece)).collect();
    let (mut faces, mut unvisited) = (Vec::new(), all.clone());
    for &first in all.difference(&followers).chain(&followers) {
        let mut pieces = std::iter::successors(Some(first), |&piece| leftmost(&all, &points, piece));
        let chain: Vec<(usize, usize)> =
            pieces.by_ref().take_while(|piece| unvisited.remove(piece)).collect();
        let Some(&last) = chain.last() else { continue };
        let corners: Vec<Vec2> = chain.iter().map(|piece| points[piece.0]).collect();
        if leftmost(&all, &points, last) == Some(first) {
            join(&straightened(&corners), true, &mut faces);
        } else {
            let line = [&corners[..], &[points[last.1]]].concat();
            let bends = line
                .windows(3)
                .filter(|three| turn(three[1] - three[0], three[2] - three[1]).abs() > STRAIGHT)
                .map(|three| three[1]);
            join(
                &Vec::from_iter([line[0]].into_iter().chain(bends).chain([points[last.1]])),
                false,
                &mut faces,
            );
        }
    }
    faces
}

/// The signed angle from one direction to the next. Turning back counts as turning right.
fn turn(from: Vec2, to: Vec2) -> f64 {
    let angle = from.perp_dot(to).atan2(from.dot(to));
    if angle > PI - STRAIGHT { -PI } else { angle }
}

/// The piece that follows this one round the walkable space.
fn leftmost(
    all: &BTreeSet<(usize, usize)>,
    points: &[Vec2],
    (a, b): (usize, usize),
) -> Option<(usize, usize)> {
    let angle = |&(_, c): &(usize, usize)| turn(points[b] - points[a], points[c] - points[b]);
    all.range((b, 0)..(b + 1, 0)).copied().max_by(|x, y| angle(x).total_cmp(&angle(y)))
}

fn straightened(circuit: &[Vec2]) -> Vec<Vec2> {
    let at = |k: usize| circuit[k % circuit.len()];
    let bends = |&k: &usize| turn(at(k) - at(k - 1), at(k + 1) - at(k)).abs() > STRAIGHT;
    (1..=circuit.len()).filter(bends).map(at).collect()
}

fn join(corners: &[Vec2], is_closed: bool, faces: &mut Vec<Face>) {
    let first = faces.len();
    let sides = crate::area::sides(corners).take(corners.len() - usize::from(!is_closed));
    let plain: Vec<Face> = sides.map(|side| Face::new(side.start, side.end)).collect();
    for (at, face) in plain.iter().enumerate() {
        faces.push(*face);
        let Some(next) = plain.get(at + 1).or(plain.first().filter(|_| is_closed)) else { break };
        let angle = turn(face.direction, next.direction);
        if angle < -CAP_TURN {
            let direction = Vec2::from_angle(angle / 2.0).rotate(face.direction);
            let span = Segment::new(face.span.end, face.span.end);
            faces.push(Face { span, direction, can_occlude: false, ..*face });
        }
    }
    for this in first..faces.len() - usize::from(!is_closed) {
        let next = if this + 1 == faces.len() { first } else { this + 1 };
        let (from, to) = (faces[this].direction, faces[next].direction);
        if turn(from, to) <= CURVE_TURN {
            let mitre = (from + to).normalize();
            (faces[this].end_border, faces[next].start_border) = (mitre, mitre);
        }
    }
}

/// Marks the faces that have nothing behind them, in a plan that lies among them and the points `besides`.
pub fn mark_outermost(faces: &mut [Face], besides: impl Iterator<Item = Vec2>) {
    let corners = faces.iter().map(|face| face.span.start).chain(besides);
    let corners: geo::MultiPoint = corners.map(|corner| corner.to_array()).collect();
    let hull = corners.convex_hull();
    let mut sides: Vec<(f64, Vec2)> = hull
        .exterior()
        .lines()
        .map(|side| (side.dy().atan2(side.dx()), Vec2::new(side.start.x, side.start.y)))
        .collect();
    sides.sort_by(|a, b| a.0.total_cmp(&b.0));
    if sides.is_empty() {
        return;
    }
    for face in faces {
        // The corner furthest behind a face is where the hull's sides turn past its direction.
        let beyond = sides.partition_point(|side| side.0 < face.direction.to_angle());
        face.can_occlude &= face.height(sides[beyond % sides.len()].1) < -HIDDEN_DEPTH;
    }
}
