//! Meshes, and their sections and shadows in plan.

use std::collections::BTreeMap;

use glam::DVec3;
use jostle_geometry::{Area, Ring};
use jostle_model::{Segment, Vec2};

use crate::nearby::union;

/// A surface without a body, such as a pane, is made this thick, in m.
const SKIN: f64 = 0.02;
/// The ends of a section's pieces are the same point if they are this close, in m.
const WELD: f64 = 5e-4;

pub type Triangle = [DVec3; 3];

#[derive(Default)]
pub struct Mesh {
    solids: Vec<Vec<Triangle>>,
    pub min: DVec3,
    pub max: DVec3,
}

impl Mesh {
    /// With `origin` taken from each corner.
    pub fn new(mut solids: Vec<Vec<Triangle>>, origin: Vec2) -> Self {
        let (mut min, mut max) = (DVec3::MAX, DVec3::MIN);
        for corner in solids.iter_mut().flatten().flatten() {
            *corner -= origin.extend(0.0);
            (min, max) = (min.min(*corner), max.max(*corner));
        }
        Self { solids, min, max }
    }

    pub fn triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.solids.iter().flatten()
    }

    pub fn spans(&self, height: f64) -> bool {
        self.min.z < height && height <= self.max.z
    }

    pub fn section(&self, height: f64) -> Area {
        union(self.solids.iter().map(|solid| section(solid, height)))
    }

    /// Of its faces between two heights.
    pub fn shadow(&self, band: [f64; 2]) -> Area {
        Area::covered_by(&Vec::from_iter(self.triangles().map(|face| plan(&clipped(face, band)))))
    }
}

pub fn plan(corners: &[DVec3]) -> Ring {
    corners.iter().map(|corner| corner.truncate()).collect()
}

/// Rise over run, which is infinite for what stands upright or has no area.
pub fn gradient(&[a, b, c]: &Triangle) -> f64 {
    let normal = (b - a).cross(c - a);
    if normal.z.abs() < 1e-8 { f64::INFINITY } else { normal.truncate().length() / normal.z.abs() }
}

/// The height of a face above a point, if it lies there.
pub fn height_at(&[a, b, c]: &Triangle, point: Vec2) -> Option<f64> {
    let weights =
        [(b, c), (c, a), (a, b)].map(|(p, q)| (p.truncate() - point).perp_dot(q.truncate() - point));
    let [u, v, w] = weights.map(|weight| weight / weights.iter().sum::<f64>());
    (u >= 0.0 && v >= 0.0 && w >= 0.0)
        .then_some(u * a.z + v * b.z + w * c.z)
        .filter(|height| height.is_finite())
}

/// The part of a face between two heights, by Sutherland and Hodgman's method.
pub fn clipped(face: &Triangle, [low, high]: [f64; 2]) -> Vec<DVec3> {
    [(low, 1.0), (high, -1.0)].into_iter().fold(face.to_vec(), |corners, (height, side)| {
        let mut kept = Vec::new();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let [from_in, to_in] = [from, to].map(|corner| side * (corner.z - height) >= 0.0);
            kept.extend(from_in.then_some(from));
            kept.extend((from_in != to_in).then(|| crossing(from, to, height)));
        }
        kept
    })
}

/// The same for both faces that share an edge.
fn crossing(a: DVec3, b: DVec3, height: f64) -> DVec3 {
    let (low, high) = if a.z < b.z { (a, b) } else { (b, a) };
    low.lerp(high, (height - low.z) / (high.z - low.z))
}

/// A solid's section. It does not rely on the winding of the faces, and where the mesh has a gap or no inside,
/// the line of the cut is kept.
fn section(solid: &[Triangle], height: f64) -> Area {
    let cut = |&[a, b, c]: &Triangle| {
        let crossed = [(a, b), (b, c), (c, a)].into_iter().filter(|(p, q)| (p.z < height) != (q.z < height));
        let mut ends = crossed.map(|(p, q)| crossing(p, q, height).truncate());
        Some(Segment::new(ends.next()?, ends.next()?))
    };
    let (mut rings, mut skins) = (Vec::new(), Vec::new());
    for chain in chained(Vec::from_iter(solid.iter().filter_map(cut))) {
        let sides = || chain.windows(2).map(|ends| Segment::new(ends[0], ends[1]));
        let size =
            sides().map(|side| (side.start - chain[0]).perp_dot(side.end - chain[0])).sum::<f64>() / 2.0;
        let is_closed = chain[0].distance(chain[chain.len() - 1]) < SKIN;
        if is_closed && size.abs() > WELD * sides().map(|side| side.length()).sum::<f64>() {
            rings.push(chain);
        } else {
            skins.extend(sides().filter(|side| side.length() > WELD).map(|side| {
                let across = side.normal() * SKIN;
                jostle_geometry::swept(side.shifted(-across / 2.0), across).to_vec()
            }));
        }
    }
    if skins.is_empty() {
        Area::even_odd(&rings)
    } else {
        union([Area::even_odd(&rings), Area::covered_by(&skins)])
    }
}

/// Joins pieces end to end.
fn chained(pieces: Vec<Segment>) -> Vec<Vec<Vec2>> {
    let cell = |point: Vec2| (point / WELD).round().to_array().map(|index| index as i64);
    let mut ends = BTreeMap::<[i64; 2], Vec<(usize, Vec2)>>::new();
    for (number, piece) in pieces.iter().enumerate() {
        for (end, other) in [(piece.start, piece.end), (piece.end, piece.start)] {
            ends.entry(cell(end)).or_default().push((number, other));
        }
    }
    let (mut used, mut chains) = (vec![false; pieces.len()], Vec::new());
    for (number, piece) in pieces.iter().enumerate() {
        if std::mem::replace(&mut used[number], true) {
            continue;
        }
        let mut chain = vec![piece.start, piece.end];
        // First onwards from the end, and then from the start.
        for _ in 0..2 {
            loop {
                let [x, y] = cell(chain[chain.len() - 1]);
                let around = [0, -1, 1].into_iter().flat_map(|dx| [0, -1, 1].map(|dy| [x + dx, y + dy]));
                let mut meeting = around.filter_map(|cell| ends.get(&cell)).flatten();
                let Some(&(next, far_end)) = meeting.find(|(next, _)| !used[*next]) else { break };
                used[next] = true;
                chain.push(far_end);
            }
            chain.reverse();
        }
        chains.push(chain);
    }
    chains
}
