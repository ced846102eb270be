//! Where people can be.

use std::sync::Arc;

use jostle_model::limits::WALL_MARGIN;
use jostle_model::{Layout, Period, Segment, Vec2};

use crate::faces::{faces, mark_outermost};
use crate::{Area, Levels, Mesh, WallIndex};

/// A floor plan, or a whole building in layout coordinates.
#[derive(Clone)]
pub struct Plan {
    /// The walkable area. On an open plane, the part of it that routes may use.
    floor: Area,
    enclosed: bool,
    obstacles: Area,
    thin_walls: Vec<Segment>,
    surface: Surface,
    walls: Arc<WallIndex>,
    period: Option<Period>,
}

#[derive(Clone)]
enum Surface {
    /// The floor in an enclosed plan, and the obstacles on an open plane.
    Flat(Arc<Mesh>),
    Levels(Arc<Levels>),
}

impl Plan {
    pub fn building(levels: Levels) -> Self {
        let walked = || levels.shapes.iter().filter(|shape| shape.role != crate::Role::Car);
        let thin_walls =
            walked().flat_map(|shape| shape.thin_walls.iter().map(|wall| wall.shifted(shape.slot.shift())));
        Self {
            floor: Area::side_by_side(walked().map(|shape| shape.area.shifted(shape.slot.shift()))),
            enclosed: true,
            obstacles: Area::default(),
            thin_walls: thin_walls.collect(),
            walls: Arc::new(WallIndex::new(&levels.faces())),
            surface: Surface::Levels(Arc::new(levels)),
            period: None,
        }
    }

    pub fn enclosed(walkable: &Area, obstacles: Area, thin_walls: Vec<Segment>) -> Self {
        Self::new(walkable.without(&obstacles), true, obstacles, thin_walls, None)
    }

    /// An enclosed plan whose left and right edges join.
    pub fn periodic(walkable: &Area, obstacles: Area, thin_walls: Vec<Segment>) -> Self {
        let (min, max) = walkable.bounds();
        let period = Period { start: min.x, length: max.x - min.x };
        Self::new(walkable.without(&obstacles), true, obstacles, thin_walls, Some(period))
    }

    /// A plane without an edge. `site` must hold everything that matters, with room to walk round it.
    pub fn open(site: &Area, obstacles: Area, thin_walls: Vec<Segment>) -> Self {
        Self::new(site.without(&obstacles), false, obstacles, thin_walls, None)
    }

    pub fn with_walls(&self, more: &[Segment]) -> Self {
        if let Some(levels) = self.levels() {
            return Self::building(levels.with_walls(more));
        }
        let thin_walls = [&self.thin_walls, more].concat();
        Self::new(self.floor.clone(), self.enclosed, self.obstacles.clone(), thin_walls, self.period)
    }

    fn new(
        floor: Area,
        enclosed: bool,
        obstacles: Area,
        thin_walls: Vec<Segment>,
        period: Option<Period>,
    ) -> Self {
        let (solid, thin) = tiled(if enclosed { &floor } else { &obstacles }, &thin_walls, period);
        let surface = Arc::new(Mesh::new(&solid, 0.0));
        let inward = |edge: &Segment| if enclosed { *edge } else { Segment::new(edge.end, edge.start) };
        let boundary: Vec<Segment> = solid.edges().iter().map(inward).collect();
        let mut faces = faces(&boundary, &thin, |point| surface.contains(point) == enclosed);
        if enclosed {
            mark_outermost(&mut faces, std::iter::empty());
        }
        Self {
            floor,
            enclosed,
            obstacles,
            thin_walls,
            surface: Surface::Flat(surface),
            walls: Arc::new(WallIndex::new(&faces)),
            period,
        }
    }

    pub fn period(&self) -> Option<Period> {
        self.period
    }

    pub fn levels(&self) -> Option<&Arc<Levels>> {
        if let Surface::Levels(levels) = &self.surface { Some(levels) } else { None }
    }

    #[inline]
    pub fn layout(&self) -> Option<&Layout> {
        if let Surface::Levels(levels) = &self.surface { Some(&levels.layout) } else { None }
    }

    /// Where someone is whom a back end has left a little outside the period, or past a joint.
    #[inline]
    pub fn settle(&self, position: Vec2) -> Vec2 {
        match (self.period, self.layout()) {
            (Some(period), _) => period.wrap(position),
            (_, Some(layout)) => layout.settle(position),
            _ => position,
        }
    }

    pub fn walkable_part(&self, area: &Area) -> Area {
        match self.levels() {
            Some(levels) => levels.clipped(area, |level| &levels.shapes[level].area),
            None => area.within(&self.floor),
        }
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
        self.levels().is_none() && self.walls.faces().all(|face| !face.can_occlude)
    }

    pub fn is_walkable(&self, point: Vec2) -> bool {
        match &self.surface {
            Surface::Flat(mesh) => mesh.contains(point) == self.enclosed,
            Surface::Levels(levels) => levels.contains(point),
        }
    }

    /// Where someone who is put at `point` stands: there, or just off the wall that it lies on.
    pub fn walkable_position(&self, point: Vec2) -> Option<Vec2> {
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

    /// Where the centre of a body with this radius can be, on a plan without levels.
    pub fn free_space(&self, radius: f64) -> Area {
        let (floor, thin) = tiled(&self.floor, &self.thin_walls, self.period);
        let free = floor.eroded(radius, &thin);
        if self.period.is_some() { free.within(&self.floor) } else { free }
    }
}

/// An area and its walls with their images on both sides.
fn tiled(area: &Area, walls: &[Segment], period: Option<Period>) -> (Area, Vec<Segment>) {
    if period.is_none() {
        return (area.clone(), walls.to_vec());
    }
    let shifts = Period::images(period).map(|x| Vec2::X * x);
    let tiles: Vec<Area> = shifts.clone().map(|by| area.shifted(by)).collect();
    let walls =
        shifts.flat_map(|by| walls.iter().map(move |wall| Segment::new(wall.start + by, wall.end + by)));
    (Area::union(&Vec::from_iter(&tiles)), walls.collect())
}
