//! Where it was crowded and where people queued. It counts by a clock of its own, whatever the frame rate.

mod density;
mod landmarks;
mod maps;
mod queues;
mod service;
mod site;
mod tables;

use std::sync::Arc;

use jostle_engine::Simulation;
use jostle_model::Sample;
use jostle_picture::Bounds;
use jostle_scenario::{Attribute, Setup, StairKind, Surface};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use self::density::Density;
use self::queues::Queues;
use self::service::{QUEUE, STAIR, WALKWAY};
use self::site::Site;

/// People are counted this often, in s. Few walk through a cell in less.
const INTERVAL: f64 = 0.4;
/// Density is a mean over at most this long, in s, so that one passing pair is no crowd.
const WINDOW: f64 = 5.0;
/// Below this share of their desired speed, someone is held up.
const SLOW: f64 = 0.5;
/// Anyone is slow for this long after their start, in s.
const SETTING_OFF: f64 = 1.0;

/// Sorting more people than this would take too much memory.
const MOST_SORTED: usize = 1 << 18;

#[derive(Clone, Serialize, Deserialize)]
struct Counts {
    /// The time of the first.
    start: Option<f64>,
    density: Density,
    queues: Queues,
    /// How often someone was in no cell, and how often in one.
    missed: u64,
    placed: u64,
    /// The highest density before `start`, if a checkpoint held no more than that.
    earlier_peak: Option<f64>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedCrowding {
    /// A point in each.
    cells: Vec<[f64; 2]>,
    counts: Counts,
}

pub struct Crowding {
    site: Site,
    pub steps_per_count: u64,
    /// The seconds between counts.
    interval: f64,
    counts: Counts,
}

impl Crowding {
    pub fn new(setup: Arc<Setup>, bounds: Bounds) -> Self {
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
        Self { site: Site::new(setup, bounds), steps_per_count: steps as u64, interval, counts }
    }

    pub fn count(&mut self, simulation: &mut Simulation) {
        let (setup, time, counts) = (self.site.setup.clone(), simulation.time(), &mut self.counts);
        let (mut cells, mut held_up) = (Vec::with_capacity(simulation.inside()), Vec::new());
        let building = setup.building_and_layout();
        let mut count = |person: Sample| {
            let (mut position, mut rides) = (person.position, false);
            if let Some((building, layout)) = building {
                let spot = layout.locate(position);
                if let Surface::Car(_) = building.levels[spot.level].surface {
                    return;
                }
                rides = matches!(building.flight(spot.level), Some((_, StairKind::Escalator(_))));
                position = layout.unfold(spot);
            }
            let Some(cell) = self.site.cell_at(position) else { return counts.missed += 1 };
            cells.push(cell);
            if !rides && is_held_up(&person, &setup, time) {
                held_up.push(cell);
            }
        };
        // Cells are numbered as they are met, and those that lie together should do so in memory.
        if simulation.steps() == 0 && simulation.inside() <= MOST_SORTED {
            let mut everyone = Vec::with_capacity(simulation.inside());
            simulation.sample(|person| everyone.push(person));
            everyone.sort_by_cached_key(|person| {
                [person.position.y / 2.0, person.position.x].map(|at| at as i32)
            });
            everyone.into_iter().for_each(count);
        } else {
            simulation.sample_unordered(&mut count);
        }
        for cell in counts.density.cells()..self.site.grid.cells().len() {
            counts.density.add_cell(self.site.grid.shape(cell as u32).area);
        }
        counts.start.get_or_insert(time);
        counts.placed += cells.len() as u64;
        counts.queues.count(counts.density.counts, &held_up, &mut self.site);
        counts.density.count(cells);
    }

    pub fn save(&self) -> SavedCrowding {
        let cells = (0..self.counts.density.cells() as u32).map(|cell| self.site.grid.middle(cell).into());
        SavedCrowding { cells: cells.collect(), counts: self.counts.clone() }
    }

    /// If its cells are not those of this release, counting starts afresh, and the page says from when.
    pub fn restore(&mut self, SavedCrowding { cells, counts }: &SavedCrowding, bounds: Bounds) {
        let is_whole = counts.density.cells() == cells.len()
            && counts.density.is_whole()
            && counts.queues.fits(cells.len());
        if is_whole && (0..).zip(cells).all(|(cell, &point)| self.site.cell_at(point.into()) == Some(cell)) {
            self.counts = counts.clone();
        } else {
            self.site = Site::new(self.site.setup.clone(), bounds);
        }
    }

    pub fn note_earlier_peak(&mut self, density: f64) {
        self.counts.earlier_peak = Some(density);
    }

    /// The facts, and the maps in about `budget` bytes. `seconds` is the length of the run.
    pub fn finish(self, seconds: f64, budget: usize) -> serde_json::Result<(Value, String)> {
        let (site, Counts { start, density, queues, missed, placed, earlier_peak }) =
            (&self.site, self.counts);
        let reading = |cell| density.reading(cell, site.grid.shape(cell).area);
        let readings = Vec::from_iter((0..density.cells() as u32).map(reading));
        let (ranked, queue_count) = queues.ranked(site);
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
