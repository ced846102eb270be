//! The meshed elements of a model, in metres near the origin, and their shapes in plan.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use glam::DVec3;
use jostle_geometry::{Area, Ring};
use jostle_model::{Segment, Vec2};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// A surface without a body, such as a pane, is made this thick, in m.
const SKIN: f64 = 0.02;
/// The ends of a section's pieces are the same point if they are this close, in m.
const WELD: f64 = 5e-4;

pub type Triangle = [DVec3; 3];

/// What an element means to those who walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Wall,
    /// A column, or part of a curtain wall.
    Barrier,
    Railing,
    Door,
    Window,
    Slab,
    Roof,
    Stair,
    Ramp,
    Space,
    Terrain,
}

pub struct Element {
    pub class: Class,
    /// Of the whole, for a part of a stair or a ramp.
    pub name: String,
    /// A space's other name.
    pub long_name: String,
    pub solids: Vec<Vec<Triangle>>,
    pub min: DVec3,
    pub max: DVec3,
    pub footprint: OnceCell<Area>,
}

pub struct Storey {
    pub name: String,
    pub elevation: f64,
}

pub struct Model {
    pub elements: Vec<Element>,
    /// From the lowest up.
    pub storeys: Vec<Storey>,
    /// What was taken from the model's own `x` and `y`.
    pub origin: Vec2,
    /// The elevation that the architect calls ±0.
    pub datum: f64,
    index: Boxes,
}

/// Finds things by their bounding boxes.
pub struct Boxes(RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>);

impl Boxes {
    pub fn new(boxes: impl Iterator<Item = [DVec3; 2]>) -> Self {
        let entry = |(number, [min, max]): (usize, [DVec3; 2])| {
            GeomWithData::new(Rectangle::from_corners(min.to_array(), max.to_array()), number)
        };
        Self(RTree::bulk_load(boxes.enumerate().map(entry).collect()))
    }

    /// The numbers of those that meet a box, rising.
    pub fn meeting(&self, [min, max]: [DVec3; 2]) -> Vec<usize> {
        let found =
            self.0.locate_in_envelope_intersecting(&AABB::from_corners(min.to_array(), max.to_array()));
        let mut numbers = Vec::from_iter(found.map(|entry| entry.data));
        numbers.sort_unstable();
        numbers
    }
}

/// The box round an area and a margin, between two heights.
pub fn prism(area: &Area, margin: f64, [low, high]: [f64; 2]) -> [DVec3; 2] {
    let (min, max) = area.bounds();
    [(min - margin).extend(low), (max + margin).extend(high)]
}

/// All that lies between two heights.
pub fn layer([low, high]: [f64; 2]) -> [DVec3; 2] {
    [Vec2::splat(-1e9).extend(low), Vec2::splat(1e9).extend(high)]
}

pub fn union(areas: impl IntoIterator<Item = impl std::borrow::Borrow<Area>>) -> Area {
    let areas = Vec::from_iter(areas);
    Area::union(&Vec::from_iter(areas.iter().map(|area| area.borrow())))
}

/// Whether two areas share more than a square centimetre.
pub fn overlap(a: &Area, b: &Area) -> bool {
    let ((min, max), (least, most)) = (a.bounds(), b.bounds());
    min.cmplt(most).all() && least.cmplt(max).all() && a.within(b).size() > 1e-4
}

impl Model {
    pub fn new(elements: Vec<Element>, storeys: Vec<Storey>, origin: Vec2, datum: f64) -> Self {
        let index = Boxes::new(elements.iter().map(|element| [element.min, element.max]));
        Self { elements, storeys, origin, datum, index }
    }

    pub fn of<'a>(&'a self, classes: &'a [Class]) -> impl Iterator<Item = &'a Element> {
        self.elements.iter().filter(|element| classes.contains(&element.class))
    }

    pub fn near<'a>(&'a self, classes: &'a [Class], bounds: [DVec3; 2]) -> impl Iterator<Item = &'a Element> {
        let found = self.index.meeting(bounds).into_iter().map(|number| &self.elements[number]);
        found.filter(|element| classes.contains(&element.class))
    }

    /// A place as the architect knows it.
    pub fn show(&self, point: Vec2, elevation: f64) -> String {
        let DVec3 { x, y, z } = ((point + self.origin).extend(elevation) * 100.0).round() / 100.0 + 0.0;
        format!("({x}, {y}, {z})")
    }
}

impl Element {
    pub fn triangles(&self) -> impl Iterator<Item = &Triangle> {
        self.solids.iter().flatten()
    }

    /// Its shadow on the ground. That of a door or a window is convex.
    pub fn footprint(&self) -> &Area {
        self.footprint.get_or_init(|| {
            Area::covered_by(&Vec::from_iter(self.triangles().map(|face| plan(face)))).closed(0.004)
        })
    }

    /// The shadow of what lies between two heights.
    pub fn between(&self, [low, high]: [f64; 2]) -> Area {
        let faces = self.triangles().map(|face| plan(&clipped(face, [low, high])));
        let sections = self.solids.iter().map(|solid| section(solid, low));
        union(sections.chain([Area::covered_by(&Vec::from_iter(faces))]))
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
        .then(|| u * a.z + v * b.z + w * c.z)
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
