//! `[[stairs]]`.

use std::ops::RangeInclusive;

use jostle_geometry::{Area, Role};
use jostle_model::Segment;

use super::Reader;
use crate::building::{Flight, StairKind, Stop, Surface, Vehicle};
use crate::error::Result;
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
        let table = item.table(&["name", "kind", "bottom", "top", "direction", "speed"])?;
        let (own, kind) = (self.new_name(&table, "stair", number)?, kind(&table)?);
        let [(low, bottom), (high, top)] =
            [self.end(&table.need("bottom")?)?, self.end(&table.need("top")?)?];
        let elevations = [low, high].map(|floor| self.building.elevation(floor));
        if elevations[0] > elevations[1] {
            let [low, high] = [low, high].map(|floor| self.building.name_of(floor));
            return Err(
                item.error(format!("the bottom of `{own}`, on `{low}`, is higher than its top, on `{high}`"))
            );
        }
        let flight =
            Flight::between(bottom, top, elevations).filter(|flight| flight.run >= SHORTEST_RUN - 1e-9);
        let flight = flight.ok_or_else(|| {
            item.error(format!(
                "the two lines of `{own}` must face each other, at least {SHORTEST_RUN} m apart in plan"
            ))
        })?;
        let name = self.add_stair(own, kind, item);
        let level = self.add_flight(name, low, flight)?;
        self.warn_if_implausible(name, &flight);
        self.cuts.add_hole(flight.corners(), elevations);
        self.cuts.add_end(level, flight.ends[0], low);
        self.cuts.add_end(level, flight.ends[1], high);
        Ok(())
    }

    fn end(&mut self, item: &Item) -> Result<(usize, Segment)> {
        let table = item.table(&["floor", "line"])?;
        let floor =
            table.read("floor", |item| match self.building.floors_named(item)?[..] {
                [floor] => Ok(floor),
                _ => Err(item
                    .error("this stands for several floors; name one, or join them all with [[stairwells]]")),
            })?;
        Ok((floor.unwrap_or(0), self.shapes.line(&table.need("line")?)?))
    }

    /// Returns its place among the building's names.
    pub(super) fn add_stair(&mut self, name: String, kind: StairKind, item: &Item) -> usize {
        self.building.stairs.push(kind);
        self.add_name(name, item)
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
