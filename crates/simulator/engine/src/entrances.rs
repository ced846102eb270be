//! Lets people in at the sources, where there is room.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use jostle_geometry::Occupancy;
use jostle_model::{Dynamics, Person, Sample, Vec2};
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

    /// People enter in the order in which they were due, whatever their source. Nobody takes the room that
    /// someone who was due before them is waiting for.
    pub fn admit(&mut self, time: f64, crowd: &mut dyn Dynamics) {
        let setup = self.setup.clone();
        let due_at = |index: usize| setup.attribute(Attribute::Start, index as u32);
        let mut next = BinaryHeap::new();
        let first_of = |number: usize, count: &SourceCount| {
            // Times are not negative, and so order as their bits do.
            let index = setup.sources[number].people.start + count.released;
            (count.blocked > 0).then(|| Reverse((due_at(index).to_bits(), number, index)))
        };
        for (number, (source, count)) in setup.sources.iter().zip(&mut self.counts).enumerate() {
            let later = source.people.clone().skip(count.released + count.blocked);
            count.blocked += later.take_while(|&index| due_at(index) <= time + 1e-9).count();
            next.extend(first_of(number, count));
        }
        if next.is_empty() {
            return;
        }
        let mut taken = self.occupancy(crowd);
        let mut reserved: Vec<&Source> = Vec::new();
        while let Some(Reverse((_, number, index))) = next.pop() {
            let (source, person) = (&setup.sources[number], self.entrants[index - self.first]);
            let mut rng = crate::random([setup.settings.seed, person.id.into(), time.to_bits()]);
            let is_free = |&spot: &Vec2| {
                let is_reserved =
                    |earlier: &&Source| earlier.region.is_within(spot, person.radius + self.largest_radius);
                !taken.overlaps(spot, person.radius) && !reserved.iter().any(is_reserved)
            };
            let Some(position) =
                std::iter::repeat_with(|| source.region.draw(&mut rng)).take(TRIES).find(is_free)
            else {
                reserved.push(source);
                continue;
            };
            taken.add(position, person.radius);
            crowd.insert(index as u32, &Person { position, ..person });
            self.entry_times[index - self.first] = time;
            let count = &mut self.counts[number];
            (count.released, count.blocked) = (count.released + 1, count.blocked - 1);
            next.extend(first_of(number, count));
        }
        self.counts.iter_mut().for_each(|count| count.most_blocked = count.most_blocked.max(count.blocked));
    }

    /// Those near a source at which someone is due.
    fn occupancy(&self, crowd: &mut dyn Dynamics) -> Occupancy {
        let due = self.setup.sources.iter().zip(&self.counts).filter(|(_, count)| count.blocked > 0);
        let bounds: Vec<(Vec2, Vec2)> = due.clone().map(|(source, _)| source.region.bounds()).collect();
        let (size, period) =
            (due.map(|(source, _)| source.region.size()).sum::<f64>(), self.setup.plan().period());
        let mut taken = Occupancy::new(4 * size.min(1e5) as usize, self.largest_radius, period);
        let mut note = |index: u32, position: Vec2| {
            let is_near = |&(min, max): &(Vec2, Vec2)| {
                position.distance(position.clamp(min, max)) < 2.0 * self.largest_radius
            };
            if period.is_some() || bounds.iter().any(is_near) {
                taken.add(position, self.setup.attribute(Attribute::Radius, index).min(self.largest_radius));
            }
        };
        crowd.sample(&mut |Sample { index, position, .. }| match self.setup.plan().layout() {
            None => note(index, position),
            Some(layout) => {
                let spot = layout.locate(position);
                layout
                    .images(spot, 2.0 * self.largest_radius)
                    .chain([layout.unfold(spot)])
                    .for_each(|place| note(index, place));
            }
        });
        taken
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
