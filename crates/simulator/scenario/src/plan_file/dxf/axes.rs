//! Coordinate systems within a drawing, as seen from above.

use glam::DVec3;
use jostle_model::Vec2;

use super::groups::{Groups, Reading};

/// Where a system's origin and axes lie on the plan.
#[derive(Clone, Copy)]
pub struct Axes {
    pub origin: Vec2,
    pub x: Vec2,
    pub y: Vec2,
    pub z: Vec2,
}

impl Axes {
    pub const WORLD: Self = Self { origin: Vec2::ZERO, x: Vec2::X, y: Vec2::Y, z: Vec2::ZERO };

    pub fn apply(&self, point: DVec3) -> Vec2 {
        self.origin + self.x * point.x + self.y * point.y + self.z * point.z
    }

    pub fn flat(&self, point: Vec2) -> Vec2 {
        self.apply(point.extend(0.0))
    }

    pub fn direction(&self, vector: DVec3) -> Vec2 {
        self.x * vector.x + self.y * vector.y + self.z * vector.z
    }

    /// The most that a length grows by, roughly.
    pub fn stretch(&self) -> f64 {
        self.x.length().max(self.y.length()).max(self.z.length())
    }

    /// An entity's object coordinate system (OCS), by DXF's arbitrary axis algorithm, raised to its elevation.
    pub fn object(&self, normal: DVec3, elevation: f64) -> Self {
        let is_upright = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
        let x = if is_upright { DVec3::Y } else { DVec3::Z }.cross(normal).normalize();
        let [x, y, z] = [x, normal.cross(x), normal].map(|axis| self.direction(axis));
        Self { origin: self.origin + z * elevation, x, y, z }
    }
}

/// The copies of a block that one `INSERT` makes.
pub struct Array {
    pub first: Axes,
    /// Of the columns and the rows.
    counts: [i64; 2],
    spacing: Vec2,
    /// Turned as the block is, but not scaled.
    turned: Axes,
}

impl Array {
    pub fn read(insert: Groups, outer: Axes, base: DVec3, factor: f64) -> Reading<Self> {
        let (own, turn) =
            (outer.object(insert.normal()?, 0.0), Vec2::from_angle(insert.number(50)?.to_radians()));
        let along = |local: Vec2| own.direction(turn.rotate(local).extend(0.0));
        let scale = |code| insert.number_or(code, 1.0).map(|scale| scale * factor);
        let (x, y, z) = (along(Vec2::X * scale(41)?), along(Vec2::Y * scale(42)?), own.z * scale(43)?);
        let origin = own.apply(insert.point(10)?) - x * base.x - y * base.y - z * base.z;
        Ok(Self {
            first: Axes { origin, x, y, z },
            counts: [insert.whole(70)?.max(1), insert.whole(71)?.max(1)],
            spacing: Vec2::new(insert.number(44)?, insert.number(45)?),
            turned: Axes { x: along(Vec2::X), y: along(Vec2::Y), ..own },
        })
    }

    pub fn copies(&self) -> impl Iterator<Item = Axes> {
        let cells = (0..self.counts[1])
            .flat_map(|row| (0..self.counts[0]).map(move |column| Vec2::new(column as f64, row as f64)));
        cells.map(|cell| Axes {
            origin: self.first.origin + self.turned.direction((cell * self.spacing).extend(0.0)),
            ..self.first
        })
    }
}
