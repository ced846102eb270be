//! `[[stairs]]`.

use std::ops::RangeInclusive;

use jostle_geometry::{Area, Role, Station};

use super::Reader;
use super::stairways::Stairway;
use crate::building::{Building, Flight, StairKind, Stop, Surface, Vehicle};
use crate::error::{Place, Result};
use crate::limits;
use crate::syntax::{Item, Table};

/// In plan, in m. People would step over a shorter one.
pub const SHORTEST_RUN: f64 = 0.1;
const ESCALATOR_SPEED: f64 = 0.5;

impl StairKind {
    /// What it is called, and the slopes in degrees and the widths in m that it is built with.
    fn usual(self) -> (&'static str, RangeInclusive<f64>, RangeInclusive<f64>) {
        match self {
            Self::Stair => ("a stair", 15.0..=45.0, 0.7..=20.0),
            Self::Ramp => ("a ramp", 0.0..=12.0, 0.7..=50.0),
            Self::Escalator(_) => ("an escalator or a moving walk", 0.0..=36.0, 0.55..=1.7),
        }
    }
}

impl Reader<'_> {
    pub(super) fn stair(&mut self, number: usize, item: &Item) -> Result<()> {
        let table =
            item.table(&["name", "kind", "bottom", "via", "top", "headroom", "direction", "speed"])?;
        let (name, kind) = (self.new_name(&table, "stair", number)?, kind(&table)?);
        let (low, first) = self.end(&table.need("bottom")?)?;
        let mut stations = vec![first];
        for item in table.each("via")? {
            if let StairKind::Escalator(_) = kind {
                return Err(item.error("an escalator is one straight flight"));
            }
            let table = item.table(&["line", "elevation", "landing"])?;
            let (elevation, landing) = match table.one_of(&["elevation", "landing"])? {
                Some(("elevation", item)) => (item.number_in(limits::ELEVATION)?, None),
                Some((_, item)) => (stations[stations.len() - 1].elevation, Some(self.shapes.area(&item)?)),
                None => {
                    return Err(item.error(
                        "say what leads to this line: a flight up to an `elevation`, or a `landing`",
                    ));
                }
            };
            stations.push(Station { line: self.shapes.line(&table.need("line")?)?, elevation, landing });
        }
        let (high, last) = self.end(&table.need("top")?)?;
        stations.push(last);
        let headroom = table.read("headroom", |item| item.number_in(Building::HEADROOM..=100.0))?;
        self.add_stairway(Stairway { name, kind, floors: [low, high], stations, headroom }, item.place())
    }

    fn end(&mut self, item: &Item) -> Result<(usize, Station)> {
        let table = item.table(&["floor", "line"])?;
        let floor =
            table.read("floor", |item| match self.building.floors_named(item)?[..] {
                [floor] => Ok(floor),
                _ => Err(item
                    .error("this stands for several floors; name one, or join them all with [[stairwells]]")),
            })?;
        let (floor, line) = (floor.unwrap_or(0), self.shapes.line(&table.need("line")?)?);
        Ok((floor, Station { line, elevation: self.building.elevation(floor), landing: None }))
    }

    /// Returns its place among the building's names.
    pub(super) fn add_stair(&mut self, name: String, kind: StairKind, place: Place) -> usize {
        self.building.stairs.push(kind);
        self.add_name(name, place)
    }

    fn kind_of(&self, name: usize) -> StairKind {
        self.building.stairs[name - self.building.floors]
    }

    pub(super) fn add_flight(&mut self, name: usize, floor: usize, flight: Flight) -> Result<usize> {
        let role =
            if let StairKind::Escalator(_) = self.kind_of(name) { Role::Conveyor } else { Role::Flight };
        self.add_level(name, floor, role, Area::convex(&flight.corners()), Surface::Flight(flight))
    }

    /// Returns whether it is.
    pub(super) fn warn_if_implausible(&mut self, name: usize, flight: &Flight) -> bool {
        let ((what, slopes, widths), own) = (self.kind_of(name).usual(), &self.building.names[name]);
        let figures = [
            ("slope", flight.gradient().atan().to_degrees(), slopes, "°"),
            ("width", flight.width(), widths, " m"),
        ];
        let before = self.warnings.len();
        for (measure, value, usual, unit) in figures {
            let (value, (least, most)) = ((value * 100.0).round() / 100.0, (usual.start(), usual.end()));
            if !usual.contains(&value) {
                let cause = format!(
                    "`{own}` has a {measure} of {value}{unit}, where {what} has {least} to {most}{unit}"
                );
                self.warnings.push(self.places[name].warning(cause));
            }
        }
        self.warnings.len() > before
    }

    pub(super) fn add_escalator_stops(&mut self) {
        let building = &mut self.building;
        for level in 0..building.levels.len() {
            let Some((&flight, StairKind::Escalator(speed))) = building.flight(level) else { continue };
            let (floors, first) = (self.cuts.floors_of(level), building.stops.len());
            for end in if speed > 0.0 { [0, 1] } else { [1, 0] } {
                let (edge, vehicle) = (flight.ends[end], Vehicle::Escalator(level));
                building.stops.push(Stop { floor: floors[end], edge, vehicle, line: first..first + 2 });
            }
        }
    }
}

fn kind(table: &Table) -> Result<StairKind> {
    let kind = match table.read("kind", |item| item.choice("kind", &["stair", "ramp", "escalator"]))? {
        None | Some(0) => StairKind::Stair,
        Some(1) => StairKind::Ramp,
        Some(_) => {
            let sign = [1.0, -1.0][table.need("direction")?.choice("direction", &["up", "down"])?];
            let speed = table.read("speed", |item| item.number_in(0.05..=3.0))?;
            return Ok(StairKind::Escalator(sign * speed.unwrap_or(ESCALATOR_SPEED)));
        }
    };
    match table.get("direction").or(table.get("speed")) {
        Some(item) => Err(item.error("this is only for `kind = \"escalator\"`")),
        None => Ok(kind),
    }
}
