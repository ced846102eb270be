//! What every plan format comes down to.

use jostle_geometry::Outline;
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

    /// JuPedSim's names, whatever their case, prefix, separators or number.
    pub fn named(name: &str) -> Option<Self> {
        let plain = name.to_lowercase().replace(['-', '_', ' '], "");
        match plain.trim_start_matches("jps").trim_end_matches('s') {
            "walkablearea" | "walkable" => Some(Self::Walkable),
            "obstacle" => Some(Self::Obstacles),
            "exit" => Some(Self::Exits),
            "distribution" => Some(Self::Starts),
            "waypoint" => Some(Self::Waypoints),
            _ => None,
        }
    }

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

    pub fn transform(&mut self, change: impl Fn(Vec2) -> Vec2) {
        let outlines = self.shapes.iter_mut().flat_map(|shape| &mut shape.outlines);
        outlines.for_each(|outline| *outline = outline.map(&change));
        self.walls.iter_mut().flat_map(|(line, _)| line).for_each(|point| *point = change(*point));
    }

    pub fn corners(&self) -> usize {
        let rings = self.shapes.iter().flat_map(|shape| &shape.outlines).flat_map(Outline::rings);
        rings.chain(self.walls.iter().map(|(line, _)| line)).map(Vec::len).sum()
    }
}

pub fn bounds(points: impl Iterator<Item = Vec2>) -> Option<(Vec2, Vec2)> {
    points.map(|point| (point, point)).reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
}
