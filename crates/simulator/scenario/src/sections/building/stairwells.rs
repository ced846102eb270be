//! `[[stairwells]]`.

use jostle_geometry::{Area, Opening, Role, swept};
use jostle_model::{Segment, Vec2};

use super::Reader;
use super::stairs::SHORTEST_RUN;
use crate::building::{Flight, StairKind, Surface};
use crate::error::Result;
use crate::syntax::Item;

/// Where a well passes floors without serving them, it turns as often as keeps it within this rise over run.
const STEEPEST: f64 = 0.85;

/// A well in plan.
struct Well {
    name: usize,
    /// The half of the entry at which the way up starts, and the other.
    halves: [Segment; 2],
    /// From the entry to the half landing, and across that.
    run: Vec2,
    landing: Vec2,
}

impl Reader<'_> {
    pub(super) fn stairwell(&mut self, number: usize, item: &Item) -> Result<()> {
        let table = item.table(&["name", "entry", "run", "landing", "floors"])?;
        let (own, entry) =
            (self.new_name(&table, "stairwell", number)?, self.shapes.line(&table.need("entry")?)?);
        let length = |item: &Item| item.number_in(SHORTEST_RUN..=100.0);
        let (run, floors) = (length(&table.need("run")?)?, self.served(&table)?);
        let landing = table.read("landing", length)?.unwrap_or((entry.length() / 2.0).max(SHORTEST_RUN));
        let (inward, middle) = (-entry.normal(), entry.middle());
        let well = Well {
            name: self.add_stair(own, StairKind::Stair, item.place()),
            halves: [Segment::new(entry.start, middle), Segment::new(middle, entry.end)],
            run: inward * run,
            landing: inward * landing,
        };
        let first = self.building.levels.len();
        floors.windows(2).try_for_each(|pair| self.add_storey(&well, pair[0], pair[1]))?;
        let flights =
            (first..self.building.levels.len()).filter_map(|level| Some(*self.building.flight(level)?.0));
        for flight in Vec::from_iter(flights) {
            // One warning does for all the storeys.
            if self.warn_if_implausible(well.name, &flight) {
                break;
            }
        }
        let elevations = [floors[0], floors[floors.len() - 1]].map(|floor| self.building.elevation(floor));
        self.cuts.add_hole(Area::convex(&swept(entry, well.run + well.landing)), elevations);
        Ok(())
    }

    /// The flights and landings from one floor to the next that the well serves.
    fn add_storey(&mut self, well: &Well, low: usize, high: usize) -> Result<()> {
        let [bottom, top] = [low, high].map(|floor| self.building.elevation(floor));
        let is_passed =
            |floor: &usize| bottom < self.building.elevation(*floor) && self.building.elevation(*floor) < top;
        let passed = (0..self.building.floors).filter(is_passed).count();
        let needed = ((top - bottom) / (2.0 * STEEPEST * well.run.length())).ceil() as usize;
        let flights = 2 * if needed > 1 {
            needed.max(((top - bottom) / 4.0).round() as usize).min(passed + 1)
        } else {
            1
        };
        let elevation = |flight: usize| bottom + (top - bottom) * flight as f64 / flights as f64;
        let (entry, mut landing) = (Segment::new(well.halves[0].start, well.halves[1].end), None);
        for number in 0..flights {
            let (near, goes_in) = (well.halves[number % 2], number % 2 == 0);
            let [foot, head] =
                if goes_in { [near, near.shifted(well.run)] } else { [near.shifted(well.run), near] };
            let flight = Flight::between(foot, head, [elevation(number), elevation(number + 1)]);
            let flight = flight.ok_or_else(|| self.places[well.name].error("its entry is too short"))?;
            let level = self.add_flight(well.name, low, flight)?;
            match landing {
                Some(beyond) => {
                    self.building.openings.push(Opening { line: flight.ends[0], flight: level, beyond })
                }
                None => self.cuts.add_end(level, flight.ends[0], low),
            }
            if number + 1 == flights {
                self.cuts.add_end(level, flight.ends[1], high);
                break;
            }
            let corners = if goes_in {
                swept(entry.shifted(well.run), well.landing)
            } else {
                swept(entry, -well.landing)
            };
            let beyond = self.add_level(
                well.name,
                low,
                Role::Flight,
                Area::convex(&corners),
                Surface::Flat(flight.elevations[1]),
            )?;
            self.building.openings.push(Opening { line: flight.ends[1], flight: level, beyond });
            landing = Some(beyond);
        }
        Ok(())
    }
}
