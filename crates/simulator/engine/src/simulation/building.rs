//! The phases of a step that only a building has, and what is known of it.

use jostle_model::{Replan, Spot, Vec2};
use jostle_scenario::Vehicle;

use super::Simulation;
use crate::Locator;
use crate::lifts::{Moment, POLL_INTERVAL};
use crate::saved::{Car, Mismatch, SavedBuilding, SavedTraffic};

impl Simulation {
    pub(super) fn operate_lifts(&mut self) {
        let (time, polls) = (self.time(), self.every(POLL_INTERVAL));
        let Some(lifts) = &mut self.lifts else { return };
        let is_driven = &|index| self.edits.driven.contains_key(&index);
        lifts.operate(
            &mut Moment { time, crowd: &mut *self.crowd, navigator: &self.navigator, is_driven, lobby: None },
            polls,
        );
        // Those who have got out need an aim.
        self.crowd.steer(Replan::Due, &self.navigator, &mut self.left);
    }

    pub(super) fn count_traffic(&mut self) {
        let time = self.time();
        let Some((building, layout)) = self.setup.building_and_layout() else { return };
        // The router sees everyone else.
        for person in self.edits.driven.keys().filter_map(|&index| self.crowd.find(index)) {
            self.navigator.traffic.see(person.index, layout.locate(person.position));
        }
        self.navigator.traffic.digest(building, time);
    }

    pub(super) fn is_in_lift(&self, index: u32) -> bool {
        self.lifts.as_ref().is_some_and(|lifts| lifts.carrier_of(index).is_some())
    }

    /// Where someone will next be free to choose their way: where they are, or at the end of their ride.
    pub(super) fn next_free_position(&self, index: u32, position: Vec2) -> Vec2 {
        let Some((building, layout)) = self.setup.building_and_layout() else {
            return self.setup.plan().settle(position);
        };
        let (spot, carrier) =
            (layout.locate(position), self.lifts.as_ref().and_then(|lifts| lifts.carrier_of(index)));
        let escalator = || building.stops.iter().rfind(|stop| stop.vehicle == Vehicle::Escalator(spot.level));
        let end = carrier
            .map(|(lift, stop)| &building.stops[building.lifts[lift].stops.start + stop])
            .or_else(escalator);
        layout.unfold(
            end.map_or(spot, |stop| Spot {
                level: stop.floor,
                point: stop.edge.middle() - 0.3 * stop.inward(),
            }),
        )
    }

    pub fn locator(&self) -> Locator {
        Locator {
            setup: self.setup.clone(),
            cars: self.lifts.as_ref().map_or_else(Vec::new, |lifts| lifts.elevations(self.time())),
        }
    }

    pub fn traffic(&self) -> &SavedTraffic {
        &self.navigator.traffic.state
    }

    /// The level that someone started on, or enters on.
    pub fn home(&self, index: u32) -> Option<usize> {
        let (building, sources) = (self.setup.building()?, &self.setup.sources);
        let source = sources.get(sources.partition_point(|source| source.people.end <= index as usize));
        Some(match source.filter(|source| source.people.contains(&(index as usize))) {
            Some(source) => building.fold(source.region.middles().next()?).level,
            None => self.traffic().people.get(index as usize)?.home as usize,
        })
    }

    pub fn cars(&self) -> &[Car] {
        self.lifts.as_ref().map_or(&[], |lifts| &lifts.cars)
    }

    fn offsets(&self) -> Option<Vec<f64>> {
        Some(self.setup.building()?.levels.iter().map(|level| level.shape.slot.offset).collect())
    }

    pub(super) fn save_building(&self) -> Option<SavedBuilding> {
        let transfers = self.lifts.as_ref().map_or_else(Vec::new, |lifts| lifts.transfers.clone());
        Some(SavedBuilding {
            offsets: self.offsets()?,
            traffic: self.traffic().clone(),
            cars: self.cars().to_vec(),
            transfers,
        })
    }

    pub(super) fn restore_building(&mut self, saved: Option<&SavedBuilding>) -> Result<(), Mismatch> {
        if saved.map(|saved| &saved.offsets) != self.offsets().as_ref() {
            return Err(Mismatch("floors"));
        }
        let Some(SavedBuilding { traffic, cars, transfers, .. }) = saved else { return Ok(()) };
        self.navigator.traffic.restore(traffic)?;
        self.lifts.as_mut().map_or(Ok(()), |lifts| lifts.restore(cars, transfers))
    }
}
