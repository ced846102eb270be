//! Who is on which level of a building, and what has passed each.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use jostle_model::Spot;
use jostle_scenario::Building;

use crate::saved::{LevelCount, Mismatch, SavedTraffic};

/// The level of someone who has not come in, or has left.
const NOWHERE: u32 = u32::MAX;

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
        let state = SavedTraffic {
            counts,
            users: vec![BTreeSet::new(); building.stairs.len()],
            ..SavedTraffic::default()
        };
        let mut traffic = Self { state, ..Self::default() };
        traffic.make_room(people);
        traffic
    }

    pub fn make_room(&mut self, people: usize) {
        self.seen.resize_with(people, || NOWHERE.into());
        self.state.levels.resize(people, NOWHERE);
        self.state.homes.resize(people, NOWHERE);
        self.state.came_from_top.resize(people, false);
    }

    /// Threads may call this, each for other people.
    #[inline]
    pub fn see(&self, index: u32, spot: Spot) {
        if self.seen[index as usize].load(Relaxed) != spot.level as u32 {
            self.seen[index as usize].store(spot.level as u32, Relaxed);
            self.moves.lock().unwrap_or_else(PoisonError::into_inner).push((index, spot));
        }
    }

    /// Counts the moves that have been seen. Their order among people does not matter.
    pub fn digest(&mut self, building: &Building, time: f64) {
        let is_at_top =
            |level: u32, spot: Spot| Some(building.flight(level as usize)?.0.share(spot.point) > 0.5);
        let state = &mut self.state;
        for (index, spot) in self.moves.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..) {
            let (person, level) = (index as usize, spot.level as u32);
            match state.levels[person] {
                NOWHERE => {
                    state.homes[person] = level;
                    state.counts[spot.level].started += 1;
                }
                before => {
                    // Someone who steps onto a flight and back again has not used it.
                    let is_through =
                        |at_top| at_top != state.came_from_top[person] || state.homes[person] == before;
                    if let Some(stair) = building
                        .stair_of(before as usize)
                        .filter(|_| is_at_top(before, spot).is_some_and(is_through))
                    {
                        let count = &mut state.counts[before as usize];
                        (count.passes, count.last_pass) = (count.passes + 1, Some(time));
                        count.first_pass.get_or_insert(time);
                        state.users[stair].insert(index);
                    }
                    state.leave(index, time);
                }
            }
            (state.levels[person], state.came_from_top[person]) =
                (level, is_at_top(level, spot) == Some(true));
        }
    }

    pub fn restore(&mut self, saved: &SavedTraffic) -> Result<(), Mismatch> {
        let shape = |state: &SavedTraffic| {
            [
                state.levels.len(),
                state.homes.len(),
                state.came_from_top.len(),
                state.counts.len(),
                state.users.len(),
            ]
        };
        let is_level = |&level: &u32| level == NOWHERE || (level as usize) < saved.counts.len();
        if shape(saved) != shape(&self.state) || !saved.levels.iter().all(is_level) {
            return Err(Mismatch("floors"));
        }
        *self = Self {
            state: saved.clone(),
            seen: saved.levels.iter().map(|&level| level.into()).collect(),
            ..Self::default()
        };
        Ok(())
    }
}

impl SavedTraffic {
    /// Someone leaves their level, or the building.
    pub(crate) fn leave(&mut self, index: u32, time: f64) {
        let Some(level) = self.levels.get_mut(index as usize).filter(|level| **level != NOWHERE) else {
            return;
        };
        let (level, home) = (std::mem::replace(level, NOWHERE), self.homes[index as usize]);
        let count = &mut self.counts[level as usize];
        count.last_left = Some(time);
        if level == home {
            count.last_starter_left = Some(time);
        }
    }

    /// For each level, whether anyone is on it, and whether anyone is who started there.
    pub fn occupied(&self) -> Vec<[bool; 2]> {
        let mut occupied = vec![[false; 2]; self.counts.len()];
        for (&level, &home) in self.levels.iter().zip(&self.homes).filter(|(level, _)| **level != NOWHERE) {
            let [anyone, starter] = &mut occupied[level as usize];
            (*anyone, *starter) = (true, *starter || level == home);
        }
        occupied
    }
}
