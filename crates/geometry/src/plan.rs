//! Where people can be.

use std::sync::Arc;

use jostle_model::limits::WALL_MARGIN;
use jostle_model::{Segment, Vec2};

use crate::faces::{faces, mark_outermost};
use crate::{Area, Mesh, WallIndex};

/// A floor plan.
#[derive(Clone)]
pub struct Plan {
    /// The walkable area. On an open plane, the part of it that routes may use.
    floor: Area,
    enclosed: bool,
    obstacles: Area,
    thin_walls: Vec<Segment>,
    /// The floor in an enclosed plan, and the obstacles on an open plane.
    surface: Arc<Mesh>,
    walls: Arc<WallIndex>,
}

impl Plan {
    pub fn enclosed(walkable: &Area, obstacles: Area, thin_walls: Vec<Segment>) -> Self {
        let floor = walkable.without(&obstacles);
        let surface = Mesh::new(&floor, 0.0);
        let mut faces = faces(floor.edges(), &thin_walls, |point| surface.contains(point));
        mark_outermost(&mut faces);
        let (surface, walls) = (Arc::new(surface), Arc::new(WallIndex::new(&faces)));
        Self { floor, enclosed: true, obstacles, thin_walls, surface, walls }
    }

    /// A plane without an edge. `site` must hold everything that matters, with room to walk round it.
    pub fn open(site: &Area, obstacles: Area, thin_walls: Vec<Segment>) -> Self {
        let surface = Mesh::new(&obstacles, 0.0);
        let boundary: Vec<_> =
            obstacles.edges().iter().map(|edge| Segment::new(edge.end, edge.start)).collect();
        let faces = faces(&boundary, &thin_walls, |point| !surface.contains(point));
        let (surface, walls) = (Arc::new(surface), Arc::new(WallIndex::new(&faces)));
        Self { floor: site.without(&obstacles), enclosed: false, obstacles, thin_walls, surface, walls }
    }

    pub fn floor(&self) -> &Area {
        &self.floor
    }

    pub fn is_enclosed(&self) -> bool {
        self.enclosed
    }

    pub fn obstacles(&self) -> &Area {
        &self.obstacles
    }

    pub fn thin_walls(&self) -> &[Segment] {
        &self.thin_walls
    }

    pub fn walls(&self) -> &Arc<WallIndex> {
        &self.walls
    }

    /// Whether every straight line between two walkable points is clear.
    pub fn is_convex(&self) -> bool {
        self.walls.faces().all(|face| !face.can_hide)
    }

    pub fn is_walkable(&self, point: Vec2) -> bool {
        self.surface.contains(point) == self.enclosed
    }

    /// Where someone who is put at `point` stands: there, or just off the wall that it lies on.
    pub fn foothold(&self, point: Vec2) -> Option<Vec2> {
        let fits =
            |place: &Vec2| self.walls.nearest(*place, WALL_MARGIN).is_none() && self.is_walkable(*place);
        if self.walls.nearest(point, WALL_MARGIN).is_none() {
            return self.is_walkable(point).then_some(point);
        }
        let on_wall = self.walls.nearest(point, 1e-9).is_some();
        let ring = |radius: f64| {
            (0..16).map(move |k| Vec2::from_angle(f64::from(k) * std::f64::consts::FRAC_PI_8) * radius)
        };
        let nearby = [2.0, 4.0, 8.0].into_iter().flat_map(|margins| ring(margins * WALL_MARGIN));
        nearby
            .map(|offset| point + offset)
            .filter(fits)
            .find(|&place| on_wall || !self.is_walkable(point) || self.walls.clear(point, place))
    }

    /// Where the centre of a body with this radius can be.
    pub fn free_space(&self, radius: f64) -> Area {
        self.floor.eroded(radius, &self.thin_walls)
    }
}
