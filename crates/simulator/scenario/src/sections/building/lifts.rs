//! `[[lifts]]`.

use jostle_geometry::{Area, LevelShape, Role};
use jostle_model::{Segment, Vec2};

use super::Reader;
use crate::building::{Lift, Stop, Surface, Vehicle};
use crate::error::Result;
use crate::limits;
use crate::syntax::Item;

/// A door may be drawn this far from its wall, in m.
const ON_WALL: f64 = 0.05;
/// Its lobby is looked for this far before it, in m.
const LOBBY: f64 = 0.4;

impl Reader<'_> {
    pub(super) fn lift(&mut self, number: usize, item: &Item) -> Result<()> {
        let keys =
            ["name", "door", "floors", "capacity", "speed", "acceleration", "door_time", "transfer_time"];
        let table = item.table(&keys)?;
        let (own, floors) = (self.new_name(&table, "lift", number)?, self.served(&table)?);
        let value = |key, range, default| table.get(key).map_or(Ok(default), |item| item.number_in(range));
        let capacity = table.read("capacity", |item| {
            item.whole(1000)
                .ok()
                .filter(|&people| people > 0)
                .ok_or_else(|| item.expected("a whole number from 1 to 1000"))
        })?;
        let (first, lift) = (self.building.stops.len(), self.building.lifts.len());
        if first + floors.len() > limits::LEVELS {
            return Err(item.error(format!(
                "with this, the lifts have over {} stops, which is the limit",
                limits::LEVELS
            )));
        }
        let mut new = Lift {
            door: self.door(&table.need("door")?, &own, &floors)?,
            stops: first..first + floors.len(),
            floors,
            car: self.building.levels.len(),
            bank: lift,
            capacity: capacity.unwrap_or(13) as usize,
            speed: value("speed", 0.05..=30.0, 1.6)?,
            acceleration: value("acceleration", 0.05..=1e6, 1.0)?,
            door_time: value("door_time", 0.0..=600.0, 7.0)?,
            transfer_time: value("transfer_time", 0.0..=600.0, 1.0)?,
        };
        new.bank = self
            .building
            .lifts
            .iter()
            .find(|other| self.are_one_bank(&new, other))
            .map_or(lift, |other| other.bank);
        let name = self.add_name(own, item.place());
        self.add_level(name, new.floors[0], Role::Car, Area::convex(&new.car_corners()), Surface::Car(lift))?;
        let stop = |&floor: &usize| Stop {
            floor,
            edge: new.door,
            vehicle: Vehicle::Lift(lift),
            line: new.stops.clone(),
        };
        self.building.stops.extend(new.floors.iter().map(stop));
        self.building.lifts.push(new);
        Ok(())
    }

    /// With the car on its left.
    fn door(&mut self, item: &Item, name: &str, floors: &[usize]) -> Result<Segment> {
        let given = self.shapes.line(item)?;
        let mut sides = vec![given, given.reversed()];
        for &floor in floors {
            let (shape, on) = (&self.building.levels[floor].shape, self.building.name_of(floor));
            let is_joint = |point: Vec2| {
                self.building
                    .openings
                    .iter()
                    .any(|one| one.beyond == floor && one.line.distance(point) < ON_WALL)
            };
            let is_on_wall =
                |point: Vec2| walls(shape).any(|wall| wall.distance(point) <= ON_WALL) && !is_joint(point);
            if !(1..10).all(|tenth| is_on_wall(given.start.lerp(given.end, f64::from(tenth) / 10.0))) {
                return Err(item.error(format!("the door of `{name}` is on no wall of `{on}`")));
            }
            sides.retain(|&door| {
                let [near, far] = [1.2 * ON_WALL, LOBBY].map(|depth| before(door, depth));
                shape.area.contains(near) && is_clear(shape, near, far)
            });
            if sides.is_empty() {
                return Err(item.error(format!("on `{on}`, there is no floor before the door of `{name}`")));
            }
        }
        // With floor on both sides of a thin wall, the smaller room is the shaft.
        if let [one, other] = sides[..] {
            let shape = &self.building.levels[floors[0]].shape;
            let rooms = Vec::from_iter(shape.area.eroded(ON_WALL, &shape.thin_walls).parts());
            let size =
                |door| rooms.iter().find(|room| room.contains(before(door, LOBBY))).map_or(0.0, Area::size);
            return Ok(if size(other) > size(one) { other } else { one });
        }
        Ok(sides[0])
    }

    fn are_one_bank(&self, one: &Lift, other: &Lift) -> bool {
        let [here, there] = [one, other].map(|lift| before(lift.door, LOBBY));
        one.floors == other.floors
            && here.distance(there) <= Lift::BANK
            && one.floors.iter().all(|&floor| is_clear(&self.building.levels[floor].shape, here, there))
    }
}

fn before(door: Segment, depth: f64) -> Vec2 {
    door.middle() - door.normal() * depth
}

fn walls(shape: &LevelShape) -> impl Iterator<Item = &Segment> {
    shape.area.edges().iter().chain(&shape.thin_walls)
}

fn is_clear(shape: &LevelShape, from: Vec2, to: Vec2) -> bool {
    walls(shape).all(|wall| wall.gap(&Segment::new(from, to)) > 0.0)
}
