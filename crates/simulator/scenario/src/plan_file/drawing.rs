//! What every plan format comes down to.

use jostle_geometry::{Area, Outline};
use jostle_model::Vec2;

use crate::error::Place;

/// The name of all start areas together. A plan with a shape of this name has groups start there by default.
pub const ALL_STARTS: &str = "starts";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Walkable,
    Obstacles,
    Exits,
    Starts,
    Waypoints,
    /// Named areas that are no part of `starts`. Several shapes of one name are one area.
    Areas,
    /// Rooms with no way out, which are only reported and drawn.
    Sealed,
}

impl Layer {
    /// Those that a CAD drawing can have.
    pub const DRAWN: [Self; 5] =
        [Self::Walkable, Self::Obstacles, Self::Exits, Self::Starts, Self::Waypoints];
    pub const NAMES: &str = "walkablearea, obstacles, exits, distributions and waypoints";

    /// Its name in GeoJSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Walkable => "walkablearea",
            Self::Obstacles => "obstacles",
            Self::Exits => "exits",
            Self::Starts => "distributions",
            Self::Waypoints => "waypoints",
            Self::Areas => "areas",
            Self::Sealed => "sealed",
        }
    }
}

#[derive(Clone)]
pub struct Shape {
    pub layer: Layer,
    pub name: Option<String>,
    pub outlines: Vec<Outline>,
    pub place: Place,
}

impl Shape {
    pub fn area(&self) -> Area {
        Area::new(&self.outlines).unwrap_or_default()
    }
}

/// One floor.
#[derive(Clone, Default)]
pub struct Drawing {
    pub shapes: Vec<Shape>,
    /// Open lines, which become thin walls.
    pub walls: Vec<(Vec<Vec2>, Place)>,
}

pub struct Storey {
    /// `None` in a file without levels.
    pub name: Option<String>,
    /// In m.
    pub elevation: f64,
    pub drawing: Drawing,
}

impl Drawing {
    pub fn on(&self, layer: Layer) -> impl Iterator<Item = &Shape> {
        self.shapes.iter().filter(move |shape| shape.layer == layer)
    }

    /// Of the walkable area.
    pub fn bounds(&self) -> Option<(Vec2, Vec2)> {
        bounds(self.on(Layer::Walkable).flat_map(|shape| &shape.outlines).flat_map(Outline::corners))
    }

    /// All that its shapes on a layer cover.
    pub fn area(&self, layer: Layer) -> Area {
        Area::new(&Vec::from_iter(self.on(layer).flat_map(|shape| shape.outlines.clone())))
            .unwrap_or_default()
    }

    /// Adds a shape, unless the area is empty.
    pub fn add(&mut self, layer: Layer, name: Option<&str>, area: &Area, place: &Place) {
        let outlines = without_slivers(area);
        if !outlines.is_empty() {
            self.shapes.push(Shape { layer, name: name.map(str::to_owned), outlines, place: place.clone() });
        }
    }

    pub fn corners(&self) -> usize {
        let rings = self.shapes.iter().flat_map(|shape| &shape.outlines).flat_map(Outline::rings);
        rings.chain(self.walls.iter().map(|(line, _)| line)).map(Vec::len).sum()
    }
}

/// Boolean operations leave parts that are too small to be read again.
pub fn without_slivers(area: &Area) -> Vec<Outline> {
    area.parts().filter(|part| part.size() > 1e-8).flat_map(|part| part.outlines()).collect()
}

pub fn bounds(points: impl Iterator<Item = Vec2>) -> Option<(Vec2, Vec2)> {
    points.map(|point| (point, point)).reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
}
