//! The meshed elements of a model, in metres near the origin, and their shapes in plan.

use std::cell::OnceCell;
use std::rc::Rc;

use glam::DVec3;
use jostle_geometry::Area;
use jostle_model::Vec2;

use crate::mesh::Mesh;
use crate::nearby::{Boxes, union};

/// Faces that are this close, in m, were meant to be in one plane.
pub const FLUSH: f64 = 0.002;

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
    pub mesh: Rc<Mesh>,
    /// Its openings, which are not cut out of the mesh.
    pub voids: Vec<Rc<Mesh>>,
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
    /// Its shadow on the ground, openings and all. That of a door or a window is convex.
    pub fn footprint(&self) -> &Area {
        self.footprint.get_or_init(|| self.mesh.shadow([self.min.z, self.max.z]).closed(0.004))
    }

    /// The section of its openings.
    pub fn voids_at(&self, height: f64) -> Area {
        union(self.voids.iter().filter(|void| void.spans(height)).map(|void| void.section(height)))
    }

    /// The shadow of what lies between two heights.
    pub fn between(&self, [low, high]: [f64; 2]) -> Area {
        let solid = union([self.mesh.section(low), self.mesh.shadow([low, high])]);
        let [low, high] = [low.max(self.min.z + FLUSH), high.min(self.max.z - FLUSH)];
        match self.voids_at(low) {
            open if open.is_empty() => solid,
            // An opening that is exactly as deep as its wall would leave a film.
            open => solid.without(
                &open.within(&self.voids_at(low.midpoint(high))).within(&self.voids_at(high)).offset(FLUSH),
            ),
        }
    }
}
