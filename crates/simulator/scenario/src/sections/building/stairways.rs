//! Makes flights and landings of the lines across a stair.

use jostle_geometry::{Area, Opening, Role, Station, cutter, in_the_way, open_spans};
use jostle_model::Segment;

use super::Reader;
use super::cutting::bridges;
use super::stairs::SHORTEST_RUN;
use crate::building::{Flight, StairKind, Surface};
use crate::error::{Place, Result};

pub struct Stairway {
    pub name: String,
    pub kind: StairKind,
    /// At its bottom and its top.
    pub floors: [usize; 2],
    /// From the bottom up. The last is reached by a flight.
    pub stations: Vec<Station>,
    /// Floors are kept where it passes further above or below them than this.
    pub headroom: Option<f64>,
}

impl Reader<'_> {
    pub(super) fn add_stairway(&mut self, stairway: Stairway, place: Place) -> Result<()> {
        let flights = self.flights(&stairway).map_err(|cause| place.error(cause))?;
        let Stairway { name, kind, floors: [low, high], mut stations, headroom } = stairway;
        let (name, first) = (self.add_stair(name, kind, place), self.building.levels.len());
        for (piece, flight) in flights.iter().enumerate() {
            match (flight, &mut stations[piece + 1]) {
                (Some(flight), _) => self.add_flight(name, low, *flight)?,
                (None, Station { landing, elevation, .. }) => {
                    let area = trimmed(&landing.take().unwrap_or_default(), &flights[piece - 1..=piece + 1]);
                    *landing = Some(area.clone());
                    self.add_level(name, low, Role::Flight, area, Surface::Flat(*elevation))?
                }
            };
        }
        for (piece, flight) in flights.iter().enumerate() {
            let (Some(Flight { ends: [bottom, top], .. }), level) = (*flight, first + piece) else {
                continue;
            };
            match piece.checked_sub(1).map(|below| flights[below]) {
                None => self.cuts.add_end(level, bottom, low),
                Some(None) => self.open_onto_landing(level, bottom, level - 1)?,
                Some(Some(_)) => {}
            }
            match flights.get(piece + 1) {
                None => self.cuts.add_end(level, top, high),
                Some(None) => self.open_onto_landing(level, top, level + 1)?,
                Some(Some(_)) => {
                    self.building.openings.push(Opening { line: top, flight: level, beyond: level + 1 })
                }
            }
        }
        // One warning does for all its flights.
        flights.iter().flatten().any(|flight| self.warn_if_implausible(name, flight));
        let span = [low, high].map(|floor| self.building.elevation(floor));
        let Some(headroom) = headroom else {
            let levels = self.building.levels[first..].iter();
            levels.for_each(|level| self.cuts.add_hole(level.shape.area.clone(), span));
            return Ok(());
        };
        self.as_built.insert(name);
        for elevation in (0..self.building.floors).map(|floor| self.building.elevation(floor)) {
            let parts = in_the_way(&stations, elevation, headroom, self.reach);
            parts.into_iter().for_each(|part| self.cuts.add_hole(part, [elevation; 2]));
        }
        Ok(())
    }

    /// What lies between each station and the next: a flight, or else a landing.
    fn flights(
        &self,
        Stairway { name, floors, stations, .. }: &Stairway,
    ) -> Result<Vec<Option<Flight>>, String> {
        let [low, high] = floors.map(|floor| self.building.name_of(floor));
        if stations[0].elevation > stations[stations.len() - 1].elevation {
            return Err(format!("the bottom of `{name}`, on `{low}`, is higher than its top, on `{high}`"));
        }
        let mut flights: Vec<Option<Flight>> = Vec::new();
        for pair in stations.windows(2) {
            let (from, to, before) = (&pair[0], &pair[1], flights.last().copied().flatten());
            let at = self.shapes.local_origin.show(from.line.middle());
            if to.landing.is_some() {
                before.ok_or_else(|| format!("the landing of `{name}` at {at} must come after a flight"))?;
                flights.push(None);
                continue;
            }
            if to.elevation < from.elevation {
                return Err(format!(
                    "`{name}` falls from {} to {} m after {at}; it must only rise",
                    from.elevation, to.elevation
                ));
            }
            let flight = Flight::between(from.line, to.line, [from.elevation, to.elevation]);
            let flight = flight.filter(|flight| flight.run >= SHORTEST_RUN - 1e-9).ok_or_else(|| {
                let which = if stations.len() > 2 { format!("the flight from {at} of ") } else { String::new() };
                format!("the two lines of {which}`{name}` must face each other, at least {SHORTEST_RUN} m apart in plan")
            })?;
            if before.is_some_and(|before| before.ends[1].start == flight.ends[0].start) {
                return Err(format!("`{name}` turns back on itself at {at}; that takes a `landing`"));
            }
            flights.push(Some(flight));
        }
        Ok(flights)
    }

    fn open_onto_landing(&mut self, flight: usize, line: Segment, beyond: usize) -> Result<()> {
        let spans = open_spans(line, &self.building.levels[beyond].shape.area, &[]);
        if spans.iter().map(Segment::length).sum::<f64>() < line.length() / 2.0 {
            let (name, at) =
                (self.building.levels[flight].name, self.shapes.local_origin.show(line.middle()));
            let cause =
                format!("at {at}, a flight of `{}` does not meet its landing", self.building.names[name]);
            return Err(self.places[name].error(cause));
        }
        self.building.openings.extend(spans.into_iter().map(|line| Opening { line, flight, beyond }));
        Ok(())
    }
}

/// A landing that ends exactly at the flights before and after it, which are the first and last of `around`.
fn trimmed(landing: &Area, around: &[Option<Flight>]) -> Area {
    let (mut parts, mut flights) = (vec![landing.clone()], Vec::new());
    for (flight, end) in around.iter().flatten().zip([1, 0]) {
        parts.extend(bridges(flight.ends[end], landing));
        flights.push(cutter(flight.ends));
    }
    Area::union(&Vec::from_iter(&parts)).without(&Area::union(&Vec::from_iter(&flights)))
}
