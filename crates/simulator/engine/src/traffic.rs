//! Who is on which level of a building, and what has passed each.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use jostle_model::{Spot, Vec2};
use jostle_scenario::Building;

use crate::saved::{LevelCount, Mismatch, SavedTraffic, Turns, Whereabouts};

const UNSEEN: u32 = u32::MAX;
/// Those whose last flight is this near, in m, are of the stream on the stair.
const LANDING: f64 = 5.0;
/// Merging streams remember this many turns. One that has had so many in a row is taken to be alone.
const REMEMBERED: i8 = 5;

/// Empty without floors.
#[derive(Default)]
pub struct Traffic {
    pub state: SavedTraffic,
    /// By index, the level on which each was last seen. It runs ahead of the state during a step.
    seen: Vec<AtomicU32>,
    moves: Mutex<Vec<(u32, Spot)>>,
}

impl Traffic {
    pub fn new(building: &Building, people: usize) -> Self {
        let counts = vec![LevelCount::default(); building.levels.len()];
        let state =
            SavedTraffic { people: Vec::new(), counts, users: vec![BTreeSet::new(); building.stairs.len()] };
        let mut traffic = Self { state, ..Self::default() };
        traffic.make_room(people);
        traffic
    }

    pub fn make_room(&mut self, people: usize) {
        self.seen.resize_with(people, || UNSEEN.into());
        self.state.people.resize(people, Whereabouts::default().into());
    }

    /// For those who are there from the start.
    pub fn start(&mut self, building: &Building, index: u32, spot: Spot) {
        self.seen[index as usize] = (spot.level as u32).into();
        self.state.count(building, index, spot, 0.0);
    }

    #[inline]
    pub fn prefetch(&self, index: u32) {
        jostle_simd::prefetch(&self.seen, index as usize, 1);
    }

    /// Threads may call this, each for other people.
    #[inline]
    pub fn see(&self, index: u32, spot: Spot) {
        if self.seen[index as usize].load(Relaxed) != spot.level as u32 {
            self.seen[index as usize].store(spot.level as u32, Relaxed);
            self.moves.lock().unwrap_or_else(PoisonError::into_inner).push((index, spot));
        }
    }

    /// Counts the moves that have been seen.
    pub fn digest(&mut self, building: &Building, time: f64) {
        let moves = self.moves.get_mut().unwrap_or_else(PoisonError::into_inner);
        moves.sort_by_key(|&(index, _)| index);
        moves.drain(..).for_each(|(index, spot)| self.state.count(building, index, spot, time));
    }

    /// The one that they last went through, if it is near to `point`.
    pub fn flight_behind(&self, building: &Building, index: u32, point: Vec2) -> Option<usize> {
        self.state.whereabouts(index).flight_behind(building, point)
    }

    /// By how many turns the stream of someone at `point` is behind the other, at that end of a flight. It is
    /// negative if theirs is ahead of one that still comes.
    pub fn turns_owed(&self, building: &Building, index: u32, flight: usize, point: Vec2) -> i8 {
        let Some(end) = end_at(building, flight, point) else { return 0 };
        let Turns { lead, run } = self.state.counts[flight].turns[usize::from(end)];
        let stream = self.state.whereabouts(index).stream(building, point);
        if run.saturating_mul(stream) >= REMEMBERED { 0 } else { lead.saturating_mul(-stream) }
    }

    pub fn restore(&mut self, saved: &SavedTraffic) -> Result<(), Mismatch> {
        let shape = |state: &SavedTraffic| [state.people.len(), state.counts.len(), state.users.len()];
        let fits = |person: Whereabouts| {
            person.level.max(person.last_flight) < Some(saved.counts.len() as u32) && person.entry < Some(2)
        };
        if shape(saved) != shape(&self.state) || !saved.everyone().all(fits) {
            return Err(Mismatch("floors"));
        }
        let seen = saved.everyone().map(|person| person.level.unwrap_or(UNSEEN).into()).collect();
        *self = Self { state: saved.clone(), seen, ..Self::default() };
        Ok(())
    }
}

/// The nearer end of a level that is a flight.
fn end_at(building: &Building, level: usize, point: Vec2) -> Option<u8> {
    Some(u8::from(building.flight(level)?.0.share(point) > 0.5))
}

impl Whereabouts {
    fn flight_behind(&self, building: &Building, point: Vec2) -> Option<usize> {
        let flight = self.last_flight? as usize;
        (building.levels[flight].shape.area.distance_to_bounds(point) < LANDING).then_some(flight)
    }

    /// 1 for someone who joins a stair from the floor at `point`, and -1 for someone who goes on along it.
    fn stream(&self, building: &Building, point: Vec2) -> i8 {
        if self.flight_behind(building, point).is_some() { -1 } else { 1 }
    }
}

impl Turns {
    fn add(&mut self, stream: i8) {
        let run = if self.run.signum() == stream { self.run } else { 0 };
        [self.lead, self.run] =
            [self.lead, run].map(|count| count.saturating_add(stream).clamp(-REMEMBERED, REMEMBERED));
    }

    fn take_back(&mut self, stream: i8) {
        self.lead = self.lead.saturating_sub(stream).clamp(-REMEMBERED, REMEMBERED);
    }
}

impl SavedTraffic {
    #[inline]
    fn whereabouts(&self, index: u32) -> Whereabouts {
        self.people[index as usize].into()
    }

    fn everyone(&self) -> impl Iterator<Item = Whereabouts> {
        self.people.iter().map(|&person| person.into())
    }

    fn count(&mut self, building: &Building, index: u32, Spot { level, point }: Spot, time: f64) {
        let (mut person, entry) = (self.whereabouts(index), end_at(building, level, point));
        let Some(before) = person.level.map(|before| before as usize) else {
            self.counts[level].started += 1;
            self.people[index as usize] =
                Whereabouts { level: Some(level as u32), home: level as u32, ..person }.into();
            return;
        };
        match end_at(building, before, point).zip(building.stair_of(before)) {
            // Someone who steps onto a flight and back again has not used it.
            Some((end, _)) if person.entry == Some(end) => {
                self.counts[before].turns[usize::from(end)].take_back(person.stream(building, point));
            }
            Some((_, stair)) => {
                let count = &mut self.counts[before];
                (count.passes, count.last_pass) = (count.passes + 1, Some(time));
                count.first_pass.get_or_insert(time);
                self.users[stair].insert(index);
                person.last_flight = Some(before as u32);
            }
            None => {}
        }
        if let Some(end) = entry {
            self.counts[level].turns[usize::from(end)].add(person.stream(building, point));
        }
        self.leave(index, time);
        self.people[index as usize] = Whereabouts { level: Some(level as u32), entry, ..person }.into();
    }

    /// Someone leaves their level, or the building.
    pub(crate) fn leave(&mut self, index: u32, time: f64) {
        let Some(packed) = self.people.get_mut(index as usize) else { return };
        let mut person = Whereabouts::from(*packed);
        let Some(level) = person.level.take() else { return };
        *packed = person.into();
        let count = &mut self.counts[level as usize];
        count.last_left = Some(time);
        if level == person.home {
            count.last_starter_left = Some(time);
        }
    }

    /// For each level, whether anyone is on it, and whether anyone is who started there.
    pub fn occupied(&self) -> Vec<[bool; 2]> {
        let mut occupied = vec![[false; 2]; self.counts.len()];
        for (level, home) in self.everyone().filter_map(|person| Some((person.level?, person.home))) {
            let [anyone, starter] = &mut occupied[level as usize];
            (*anyone, *starter) = (true, *starter || level == home);
        }
        occupied
    }
}
