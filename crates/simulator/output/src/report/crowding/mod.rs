//! Where it was crowded and where people queued. It counts by a clock of its own, whatever the frame rate.

mod counter;
mod density;
mod landmarks;
mod maps;
mod queues;
mod service;
mod site;
mod tables;

use std::sync::Arc;

use jostle_engine::{Machine, Simulation};
use jostle_model::Sample;
use jostle_picture::Bounds;
use jostle_scenario::{Attribute, Setup, StairKind, Surface};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::counter::{Counter, Counts, Lot};
use self::density::Density;
use self::queues::Queues;
use self::service::{QUEUE, STAIR, WALKWAY};
use self::site::Site;
use crate::background::Background;

/// People are counted this often, in s. Few walk through a cell in less.
const INTERVAL: f64 = 0.4;
/// Density is a mean over at most this long, in s, so that one passing pair is no crowd.
const WINDOW: f64 = 5.0;
/// Below this share of their desired speed, someone is held up.
const SLOW: f64 = 0.5;
/// Anyone is slow for this long after their start, in s.
const SETTING_OFF: f64 = 1.0;

/// A larger crowd is counted in lots of this many, so that memory does not grow with it.
const LOT: usize = 1 << 18;

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedCrowding {
    /// A point in each.
    cells: Vec<[f64; 2]>,
    counts: Counts,
}

pub struct Crowding {
    setup: Arc<Setup>,
    pub steps_per_count: u64,
    /// The seconds between counts.
    interval: f64,
    lot: Lot,
    counter: Background<Counter>,
}

impl Crowding {
    pub fn new(setup: Arc<Setup>, bounds: Bounds, machine: Machine) -> Self {
        let steps = (INTERVAL / setup.settings.dt).round().max(1.0);
        let interval = (steps * setup.settings.dt * 1e9).round() / 1e9;
        let counts = Counts {
            start: None,
            density: Density::new(((WINDOW / interval + 1e-6) as u32).max(1)),
            queues: Queues::new(interval),
            missed: 0,
            placed: 0,
            earlier_peak: None,
        };
        let counter = Background::new(Counter::new(Site::new(setup.clone(), bounds), counts), machine);
        Self { setup, steps_per_count: steps as u64, interval, lot: Lot::default(), counter }
    }

    pub fn count(&mut self, simulation: &mut Simulation) {
        let (time, Self { setup, lot, counter, .. }) = (simulation.time(), self);
        let building = setup.building_and_layout();
        let hand_over = |lot: &mut Lot| {
            std::mem::swap(&mut counter.caught_up().lot, lot);
            counter.wake();
        };
        simulation.sample_unordered(|person| {
            let (mut position, mut rides) = (person.position, false);
            if let Some((building, layout)) = building {
                let spot = layout.locate(position);
                if let Surface::Car(_) = building.levels[spot.level].surface {
                    return;
                }
                rides = matches!(building.flight(spot.level), Some((_, StairKind::Escalator(_))));
                position = layout.unfold(spot);
            }
            lot.positions.push(position);
            lot.are_held_up.push(!rides && is_held_up(&person, setup, time));
            if lot.positions.len() == LOT {
                hand_over(lot);
            }
        });
        lot.time = Some(time);
        hand_over(lot);
    }

    pub fn save(&self) -> SavedCrowding {
        let Counter { site, counts, .. } = &*self.counter.caught_up();
        let cells = (0..counts.density.cells() as u32).map(|cell| site.grid.middle(cell).into());
        SavedCrowding { cells: cells.collect(), counts: counts.clone() }
    }

    /// If its cells are not those of this release, counting starts afresh, and the page says from when.
    pub fn restore(&mut self, SavedCrowding { cells, counts }: &SavedCrowding, bounds: Bounds) {
        let is_whole = counts.density.cells() == cells.len()
            && counts.density.is_whole()
            && counts.queues.fits(cells.len());
        let Counter { site, counts: own, .. } = &mut *self.counter.caught_up();
        if is_whole && (0..).zip(cells).all(|(cell, &point)| site.cell_at(point.into()) == Some(cell)) {
            *own = counts.clone();
        } else {
            *site = Site::new(site.setup.clone(), bounds);
        }
    }

    pub fn note_earlier_peak(&mut self, density: f64) {
        self.counter.caught_up().counts.earlier_peak = Some(density);
    }

    /// The facts, and the maps in about `budget` bytes. `seconds` is the length of the run.
    pub fn finish(self, seconds: f64, budget: usize) -> serde_json::Result<(Value, String)> {
        let described = self.describe(seconds, budget);
        self.counter.discard();
        described
    }

    fn describe(&self, seconds: f64, budget: usize) -> serde_json::Result<(Value, String)> {
        let Counter { site, counts, .. } = &*self.counter.caught_up();
        let Counts { start, density, queues, missed, placed, earlier_peak } = counts;
        let reading = |cell| density.reading(cell, site.grid.shape(cell).area);
        let readings = Vec::from_iter((0..density.cells() as u32).map(reading));
        let (ranked, queue_count) = queues.clone().ranked(site);
        let facts = json!({
            "start": start,
            "interval": self.interval,
            "counts": density.counts,
            "window": density.window.min(density.counts),
            "missed": missed,
            "placed": placed,
            "earlier_peak": earlier_peak,
            "jam": density::JAM,
            "congested_share": tables::CONGESTED_SHARE,
            "scales": Value::from_iter([WALKWAY, STAIR, QUEUE].map(|scale| (scale.name, json!(scale.boundaries)))),
            "places": tables::places(site, &readings, (seconds - start.unwrap_or(seconds)) / self.interval),
            "queue_rule": { "slow": SLOW, "people": queues::LEAST_PEOPLE, "seconds": queues::LEAST_SECONDS },
            "queues": tables::queues(site, &ranked),
            "queue_count": queue_count,
        });
        Ok((facts, maps::json(site, &readings, budget)?))
    }
}

/// Those who want to stand have no desired speed, but those who are yet to start have one.
#[inline]
fn is_held_up(person: &Sample, setup: &Setup, time: f64) -> bool {
    person.velocity.length_squared() < (SLOW * person.desired_speed).powi(2)
        && setup.attribute(Attribute::Start, person.index) + SETTING_OFF < time
}
