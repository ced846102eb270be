//! What every plan format comes down to, still in the file's own units.

use jostle_geometry::Outline;
use jostle_model::Vec2;

use crate::error::Place;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Walkable,
    Obstacles,
    Exits,
    Starts,
    Waypoints,
}

impl Layer {
    pub const ALL: [Self; 5] = [Self::Walkable, Self::Obstacles, Self::Exits, Self::Starts, Self::Waypoints];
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
}

pub struct Shape {
    pub layer: Layer,
    pub name: Option<String>,
    pub outlines: Vec<Outline>,
    pub place: Place,
}

#[derive(Default)]
pub struct Drawing {
    pub shapes: Vec<Shape>,
    /// Open lines, which become thin walls.
    pub walls: Vec<(Vec<Vec2>, Place)>,
    pub warnings: Vec<String>,
}

impl Drawing {
    /// Of the walkable area.
    pub fn bounds(&self) -> Option<(Vec2, Vec2)> {
        let floor = self.shapes.iter().filter(|shape| shape.layer == Layer::Walkable);
        bounds(floor.flat_map(|shape| &shape.outlines).flat_map(Outline::corners))
    }

    pub fn corners(&self) -> usize {
        let rings = self.shapes.iter().flat_map(|shape| &shape.outlines).flat_map(Outline::rings);
        rings.chain(self.walls.iter().map(|(line, _)| line)).map(Vec::len).sum()
    }
}

pub fn bounds(points: impl Iterator<Item = Vec2>) -> Option<(Vec2, Vec2)> {
    points.map(|point| (point, point)).reduce(|(min, max), (point, _)| (min.min(point), max.max(point)))
}
