//! An area that places are drawn from.

use jostle_model::{Segment, Vec2};
use rand::Rng;
use rstar::{AABB, RTree};

use crate::area::sides;
use crate::noding::boxed;
use crate::{Area, Mesh};

#[derive(Clone, Debug, Default)]
pub struct Region {
    triangles: Vec<[Vec2; 3]>,
    /// The size of each triangle and of all before it.
    sizes: Vec<f64>,
}

impl Region {
    pub fn new(area: &Area) -> Self {
        Self::from_triangles(Mesh::new(area, 0.0).corners().collect())
    }

    fn from_triangles(triangles: Vec<[Vec2; 3]>) -> Self {
        let add = |sum: &mut f64, [a, b, c]: &[Vec2; 3]| {
            *sum += (b - a).perp_dot(c - a) / 2.0;
            Some(*sum)
        };
        Self { sizes: triangles.iter().scan(0.0, add).collect(), triangles }
    }

    /// The pieces whose middle passes the test, and the others.
    pub fn split(&self, mut test: impl FnMut(Vec2) -> bool) -> (Self, Self) {
        let (passed, failed) = self.triangles.iter().partition(|corners| test(middle(corners)));
        (Self::from_triangles(passed), Self::from_triangles(failed))
    }

    /// In m².
    pub fn size(&self) -> f64 {
        self.sizes.last().copied().unwrap_or(0.0)
    }

    /// A point inside each piece.
    pub fn middles(&self) -> impl Iterator<Item = Vec2> {
        self.triangles.iter().map(middle)
    }

    pub fn bounds(&self) -> (Vec2, Vec2) {
        bounds(self.triangles.as_flattened())
    }

    /// Whether any of it is within `range` of a point.
    pub fn is_within(&self, point: Vec2, range: f64) -> bool {
        let is_near = |corners: &[Vec2; 3]| sides(corners).any(|side| side.distance(point) < range);
        self.triangles.iter().any(|corners| covers(corners, point) || is_near(corners))
    }

    /// A test of whether a point lies in it, which is quick for many points.
    pub fn membership(&self) -> impl Fn(Vec2) -> bool + use<> {
        let entry = |corners: &[Vec2; 3]| {
            let (min, max) = bounds(corners);
            boxed(&Segment::new(min, max), *corners)
        };
        let tree = RTree::bulk_load(self.triangles.iter().map(entry).collect());
        move |point| {
            let mut near = tree.locate_in_envelope_intersecting(&AABB::from_point(point.into()));
            near.any(|entry| covers(&entry.data, point))
        }
    }

    /// A uniformly random point. The region must not be empty.
    pub fn draw(&self, rng: &mut impl Rng) -> Vec2 {
        let share = rng.random::<f64>() * self.size();
        let [a, b, c] = self.triangles[self.sizes.partition_point(|&size| size < share)];
        let (u, v): (f64, f64) = (rng.random(), rng.random());
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + (b - a) * u + (c - a) * v
    }

    /// The points of the densest lattice with this spacing, whose rows run along `x`.
    pub fn lattice(&self, spacing: f64) -> Vec<Vec2> {
        // Off the corner by a hair, so that no point lies on an edge.
        let (origin, rise) = (self.bounds().0 + Vec2::new(1.3e-6, 0.7e-6), spacing * 0.75f64.sqrt());
        let multiples =
            |from: f64, to: f64, step: f64| (from / step).ceil() as i64..(to / step).ceil() as i64;
        let mut points = Vec::new();
        for corners in self.triangles.iter().map(|corners| corners.map(|corner| corner - origin)) {
            let (min, max) = bounds(&corners);
            for row in multiples(min.y, max.y, rise) {
                let (y, indent) = (row as f64 * rise, (row % 2) as f64 * spacing / 2.0);
                let spanning = sides(&corners).filter(|side| (side.start.y <= y) != (side.end.y <= y));
                let cuts =
                    spanning.map(|s| s.start.lerp(s.end, (y - s.start.y) / (s.end.y - s.start.y)).x - indent);
                let (left, right) =
                    cuts.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
                let columns = multiples(left, right, spacing);
                points.extend(columns.map(|column| origin + Vec2::new(indent + column as f64 * spacing, y)));
            }
        }
        points
    }
}

fn covers(corners: &[Vec2; 3], point: Vec2) -> bool {
    sides(corners).all(|side| (side.end - side.start).perp_dot(point - side.start) >= 0.0)
}

fn middle([a, b, c]: &[Vec2; 3]) -> Vec2 {
    (a + b + c) / 3.0
}

fn bounds(points: &[Vec2]) -> (Vec2, Vec2) {
    points.iter().fold((Vec2::MAX, Vec2::MIN), |(min, max), &point| (min.min(point), max.max(point)))
}
