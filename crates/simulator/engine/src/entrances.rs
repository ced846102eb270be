//! Lets people in at the sources, where there is room.

use std::sync::Arc;

use jostle_geometry::Occupancy;
use jostle_model::{Dynamics, Person};
use jostle_scenario::{Attribute, Setup, Source};

use crate::saved::{Mismatch, SavedRun, SourceCount};

/// Someone who finds this many random spots taken is blocked.
const TRIES: usize = 30;

pub struct Entrances {
    setup: Arc<Setup>,
    /// The index of the first entrant.
    first: usize,
    entrants: Vec<Person>,
    /// NaN for those who have not entered.
    entry_times: Vec<f64>,
    largest_radius: f64,
    pub counts: Vec<SourceCount>,
}

impl Entrances {
    /// Takes the entrants out of `people`.
    pub fn new(setup: Arc<Setup>, people: &mut Vec<Person>) -> Self {
        let first = setup.sources.first().map_or(people.len(), |source| source.people.start);
        let largest_radius = people.iter().map(|person| person.radius).fold(0.0, f64::max);
        let entrants: Vec<Person> = people.drain(first..).collect();
        let (entry_times, counts) =
            (vec![f64::NAN; entrants.len()], vec![SourceCount::default(); setup.sources.len()]);
        Self { setup, first, entrants, entry_times, largest_radius, counts }
    }

    pub fn admit(&mut self, time: f64, crowd: &mut dyn Dynamics) {
        let setup = self.setup.clone();
        for (number, source) in setup.sources.iter().enumerate() {
            let mut count = self.counts[number];
            let later = source.people.clone().skip(count.released + count.blocked);
            let is_due = |&index: &usize| setup.attribute(Attribute::Start, index as u32) <= time + 1e-9;
            let due = count.released + count.blocked + later.take_while(is_due).count();
            if count.released < due {
                let mut taken = self.occupancy(source, crowd);
                let queue = source.people.clone().take(due).skip(count.released);
                count.released +=
                    queue.take_while(|&index| self.enter(index, source, time, &mut taken, crowd)).count();
            }
            count.blocked = due - count.released;
            self.counts[number] =
                SourceCount { most_blocked: count.most_blocked.max(count.blocked), ..count };
        }
    }

    /// Those near a source, each taken to be as large as the largest.
    fn occupancy(&self, source: &Source, crowd: &mut dyn Dynamics) -> Occupancy {
        let ((min, max), period) = (source.region.bounds(), self.setup.plan().period());
        let mut taken =
            Occupancy::new(4 * source.region.size().min(1e5) as usize, self.largest_radius, period);
        crowd.sample(&mut |person| {
            if period.is_some()
                || person.position.distance(person.position.clamp(min, max)) < 2.0 * self.largest_radius
            {
                taken.add(person.position, self.largest_radius);
            }
        });
        taken
    }

    fn enter(
        &mut self,
        index: usize,
        source: &Source,
        time: f64,
        taken: &mut Occupancy,
        crowd: &mut dyn Dynamics,
    ) -> bool {
        let person = self.entrants[index - self.first];
        let mut rng = crate::random([self.setup.settings.seed, person.id.into(), time.to_bits()]);
        let mut spots = std::iter::repeat_with(|| source.region.draw(&mut rng)).take(TRIES);
        let Some(position) = spots.find(|&spot| !taken.overlaps(spot, person.radius)) else { return false };
        taken.add(position, person.radius);
        crowd.insert(index as u32, &Person { position, ..person });
        self.entry_times[index - self.first] = time;
        true
    }

    pub fn save(&self, saved: &mut SavedRun) {
        (saved.sources, saved.entry_times) = (self.counts.clone(), self.entry_times.clone());
    }

    pub fn restore(&mut self, SavedRun { sources, entry_times, .. }: &SavedRun) -> Result<(), Mismatch> {
        let fits = self
            .setup
            .sources
            .iter()
            .zip(sources)
            .all(|(source, count)| count.released.saturating_add(count.blocked) <= source.people.len());
        if !fits || (sources.len(), entry_times.len()) != (self.counts.len(), self.entry_times.len()) {
            return Err(Mismatch("sources"));
        }
        (self.counts, self.entry_times) = (sources.clone(), entry_times.clone());
        Ok(())
    }

    pub fn entrants(&self) -> &[Person] {
        &self.entrants
    }

    pub fn entry_time(&self, index: u32) -> Option<f64> {
        self.entry_times.get((index as usize).checked_sub(self.first)?).copied()
    }

    pub fn waiting(&self) -> usize {
        self.entrants.len() - self.counts.iter().map(|count| count.released).sum::<usize>()
    }

    /// Whether a source that is not blocked has people left.
    pub fn has_more_to_come(&self) -> bool {
        self.setup
            .sources
            .iter()
            .zip(&self.counts)
            .any(|(source, count)| count.blocked == 0 && count.released < source.people.len())
    }
}
