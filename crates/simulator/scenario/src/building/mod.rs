//! A building: its floors, and what leads from one to another. `docs/buildings.md` describes it.

mod flight;
mod lift;
mod speeds;
mod stops;
mod uses;

use jostle_geometry::{Area, LevelShape, Opening};
use jostle_model::{Segment, Slot, Spot, Vec2};

pub use self::flight::Flight;
pub use self::lift::Lift;
pub use self::speeds::{Footing, STAIR_FLOW, escalator_flow};
pub use self::stops::{Stop, Vehicle};
pub use self::uses::Uses;

/// Shapes and levels are in the building's own coordinates, unless it is said otherwise.
#[derive(Debug, Default)]
pub struct Building {
    /// The floors come first, so that a floor has the number of its level.
    pub levels: Vec<Level>,
    pub openings: Vec<Opening>,
    /// What results give as someone's `floor`: the names of the floors, the stairs and the lifts, in that order.
    pub names: Vec<String>,
    pub floors: usize,
    /// Stairwells too.
    pub stairs: Vec<StairKind>,
    pub lifts: Vec<Lift>,
    /// Those of each lift, and then those of each escalator.
    pub stops: Vec<Stop>,
    /// The name of each repeated floor, with its copies.
    pub(crate) repeats: Vec<(String, std::ops::Range<usize>)>,
}

/// A floor, a flight, a landing or a lift's car.
#[derive(Clone, Debug)]
pub struct Level {
    pub shape: LevelShape,
    /// Its place in [`Building::names`].
    pub name: usize,
    pub surface: Surface,
    /// The floor itself, or the one at the foot of this storey of a stair.
    pub floor: usize,
}

#[derive(Clone, Copy, Debug)]
pub enum Surface {
    /// At this elevation.
    Flat(f64),
    Flight(Flight),
    /// Of this lift.
    Car(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StairKind {
    Stair,
    Ramp,
    /// In m/s along the slope, and negative if it runs down.
    Escalator(f64),
}

impl Building {
    /// The least height between two levels that people can walk in, in m.
    pub const HEADROOM: f64 = 1.8;

    pub fn name_of(&self, level: usize) -> &str {
        &self.names[self.levels[level].name]
    }

    /// The number of the stair that a level is part of.
    pub fn stair_of(&self, level: usize) -> Option<usize> {
        self.levels[level].name.checked_sub(self.floors).filter(|&stair| stair < self.stairs.len())
    }

    pub fn stair_name(&self, stair: usize) -> &str {
        &self.names[self.floors + stair]
    }

    pub fn lift_name(&self, lift: usize) -> &str {
        self.name_of(self.lifts[lift].car)
    }

    pub fn flight(&self, level: usize) -> Option<(&Flight, StairKind)> {
        let Surface::Flight(flight) = &self.levels[level].surface else { return None };
        Some((flight, self.stairs[self.stair_of(level)?]))
    }

    /// The lowest and the highest elevation of a level.
    pub fn elevations(&self, level: usize) -> [f64; 2] {
        match &self.levels[level].surface {
            Surface::Flat(elevation) => [*elevation; 2],
            Surface::Flight(flight) => flight.elevations,
            Surface::Car(lift) => {
                let floors = &self.lifts[*lift].floors;
                [floors[0], floors[floors.len() - 1]].map(|floor| self.elevation(floor))
            }
        }
    }

    pub fn elevation(&self, floor: usize) -> f64 {
        self.elevations(floor)[0]
    }

    /// `cars` has the elevation of each lift.
    #[inline]
    pub fn height(&self, Spot { level, point }: Spot, cars: &[f64]) -> f64 {
        match &self.levels[level].surface {
            Surface::Flat(elevation) => *elevation,
            Surface::Flight(flight) => flight.height(point),
            Surface::Car(lift) => cars[*lift],
        }
    }

    /// The levels that people with these `uses` keep off, rising.
    pub fn shunned(&self, uses: Uses) -> Vec<usize> {
        let is_shunned = |&level: &usize| {
            self.flight(level)
                .is_some_and(|(_, kind)| !matches!(kind, StairKind::Escalator(_)) && !uses.allows(kind))
        };
        (0..self.levels.len()).filter(is_shunned).collect()
    }

    /// What is added to a point of a level to get layout coordinates.
    pub fn shift(&self, level: usize) -> Vec2 {
        self.levels[level].shape.slot.shift()
    }

    /// A point in layout coordinates, as one of a level.
    pub fn fold(&self, position: Vec2) -> Spot {
        let level = self
            .levels
            .partition_point(|level| level.shape.slot.end <= position.y)
            .min(self.levels.len() - 1);
        Spot { level, point: position - self.shift(level) }
    }

    /// The box that everything on a level is kept within, so that it stays in that level's slot.
    fn surroundings(&self, level: usize) -> (Vec2, Vec2) {
        let (min, max) = self.levels[level].shape.area.bounds();
        (min - Slot::MARGIN / 2.0, max + Slot::MARGIN / 2.0)
    }

    /// In layout coordinates, unless it is far outside the level.
    pub(crate) fn place_point(&self, level: usize, point: Vec2) -> Option<Vec2> {
        let (min, max) = self.surroundings(level);
        (point.clamp(min, max) == point).then(|| point + self.shift(level))
    }

    /// In layout coordinates, and without what is far outside the level.
    pub(crate) fn place_area(&self, level: usize, area: &Area) -> Area {
        let ((min, max), (least, most)) = (self.surroundings(level), area.bounds());
        let is_inside = least.cmpge(min).all() && most.cmple(max).all();
        let near = if is_inside { area.clone() } else { area.within(&Area::rectangle(min, max)) };
        near.shifted(self.shift(level))
    }

    /// The same for a line.
    pub(crate) fn place_line(&self, level: usize, line: Segment) -> Option<Segment> {
        let ((min, max), way) = (self.surroundings(level), line.end - line.start);
        let [near, far] = [min, max].map(|corner| (corner - line.start) / way);
        let (from, to) = (near.min(far).max_element().max(0.0), near.max(far).min_element().min(1.0));
        let end = if to == 1.0 { line.end } else { line.start + way * to };
        (from < to).then(|| Segment::new(line.start + way * from, end).shifted(self.shift(level)))
    }
}
