//! Every route worked out in advance, for a device that does the steering itself.

use std::collections::HashMap;
use std::hash::Hash;

use jostle_geometry::{NavMeshes, WindowTable};
use jostle_model::{Person, RouteState, Vec2};
use jostle_scenario::{GOAL_REACH, MapBudget};

use super::legs::Activity;
use super::shared_maps::End;
use super::{Navigator, berth, following, straight, zones};
use crate::BackendError;

#[derive(Clone, Copy, Debug)]
pub enum Objective {
    Walk(Vec2),
    Goal(Vec2),
    /// Get to the nearest target of a destination.
    Reach(usize),
}

/// Shares are already dealt out, so a leg has only one that follows it.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub objective: Objective,
    /// The map for this body, and the one for leaving a gap that is too narrow. `None` where people walk straight.
    pub maps: Option<[usize; 2]>,
    pub next: Option<u32>,
}

/// The shortest ways to one place on the mesh of one class.
pub struct Map {
    pub class: usize,
    pub windows: WindowTable,
}

pub struct Itineraries {
    pub legs: Vec<Leg>,
    /// Sets of targets.
    pub destinations: Vec<Vec<usize>>,
    pub maps: Vec<Map>,
}

impl Itineraries {
    /// The router's constants, under the names that a device's copy of it uses.
    pub const CONSTANTS: &[(&str, f64)] = &[
        ("IN_VIEW", super::IN_VIEW),
        ("MIN_PROGRESS", super::MIN_PROGRESS as f64),
        ("SETBACK", super::SETBACK as f64),
        ("HELD_UP_FROM", berth::HELD_UP.0),
        ("HELD_UP_FULLY", berth::HELD_UP.1),
        ("GOAL_REACH", GOAL_REACH),
        ("STRAIGHT_REPLAN_DISTANCE", straight::REPLAN_DISTANCE),
        ("ZONE_REPLAN_DISTANCE", zones::REPLAN_DISTANCE),
        ("MIN_REPLAN_DISTANCE", following::REPLAN_DISTANCE.0),
        ("MAX_REPLAN_DISTANCE", following::REPLAN_DISTANCE.1),
        ("NEAR_CORNER", following::NEAR_CORNER),
        ("REJOIN", following::REJOIN),
    ];
}

/// Where a map leads. A goal is held as its bits, so that it can be a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum EndKey {
    Destination(usize),
    Goal([u64; 2]),
}

/// Gives each different key the next number.
struct Numbering<K> {
    keys: Vec<K>,
    numbers: HashMap<K, usize>,
}

impl<K: Copy + Eq + Hash> Numbering<K> {
    fn new() -> Self {
        Self { keys: Vec::new(), numbers: HashMap::new() }
    }

    fn number(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.keys.len() - 1
        })
    }
}

impl Navigator {
    /// Moves `people` from their first legs to the first of their itineraries. No route may have a wait.
    pub fn itineraries(&self, people: &mut [Person]) -> Result<Itineraries, BackendError> {
        let (mut chains, mut route) = (Numbering::new(), Vec::new());
        for (index, person) in (0..).zip(people) {
            route.extend(std::iter::successors(Some(person.route.leg), |&leg| self.leg_after(leg, index)));
            let goal = self.setup.goals.get(index as usize).copied().flatten().unwrap_or_default();
            let link = |next, leg| Some(chains.number((leg, goal.to_array().map(f64::to_bits), next)) as u32);
            person.route = RouteState::on_leg(route.drain(..).rev().fold(None, link).unwrap_or(0));
        }

        let (mut maps, mut goals) = (Numbering::new(), Numbering::new());
        let budget = &self.setup.map_budget;
        let describe = |(leg, goal, next): (u32, [u64; 2], Option<u32>)| {
            let (activity, class) = self.legs.decode(leg);
            let (objective, end) = match activity {
                Activity::Walk(direction) => (Objective::Walk(direction), None),
                Activity::Goal => (
                    Objective::Goal(goal.map(f64::from_bits).into()),
                    budget.goals_are_routed.then_some(EndKey::Goal(goal)),
                ),
                Activity::Reach { destination, .. } => {
                    (Objective::Reach(destination), Some(EndKey::Destination(destination)))
                }
                Activity::Wait { .. } => unreachable!("nobody begins a stage by waiting"),
            };
            let end = end.filter(|_| budget.is_routed);
            if let Some(EndKey::Goal(goal)) = end {
                goals.number(goal);
            }
            let maps = end.map(|end| [class, NavMeshes::NARROWEST].map(|class| maps.number((end, class))));
            Leg { objective, maps, next }
        };
        let legs = chains.keys.into_iter().map(describe).collect();
        if goals.keys.len() > MapBudget::SHARED_GOALS {
            let feature = format!("routes round walls to over {} personal goals", MapBudget::SHARED_GOALS);
            return Err(BackendError::lacks(&self.setup, feature));
        }
        let destinations = self.legs.destinations.clone();
        let map = |(end, class)| {
            let end = match end {
                EndKey::Destination(destination) => End::Targets(&destinations[destination]),
                EndKey::Goal(goal) => End::Goal(goal.map(f64::from_bits).into()),
            };
            let map = end.map(&self.setup, &self.setup.navmeshes, class, budget.shared_allowance(0));
            let too_large = || {
                BackendError::lacks(&self.setup, "room for the routes of so many targets or corners".into())
            };
            Ok(Map { class, windows: map.into_windows().ok_or_else(too_large)? })
        };
        let maps = maps.keys.into_iter().map(map).collect::<Result<_, _>>()?;
        Ok(Itineraries { legs, destinations, maps })
    }

    fn leg_after(&self, leg: u32, index: u32) -> Option<u32> {
        let (Activity::Reach { stage, .. }, class) = self.legs.decode(leg) else { return None };
        Some(self.legs.leg(self.legs.stages[self.legs.stages[stage].next?].first(index), class))
    }
}
