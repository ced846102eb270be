//! Every route worked out in advance, for a device that does the steering itself.

use std::collections::HashMap;
use std::hash::Hash;

use jostle_geometry::{Barriers, Bounds, FloorField, Mesh};
use jostle_model::{Person, RouteState, Vec2};
use jostle_scenario::{GOAL_REACH, MapBudget};

use super::legs::Activity;
use super::{Navigator, company, following, progress, straight, zones};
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
    /// The number of its way. `None` where people walk straight.
    pub way: Option<usize>,
    pub next: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Map<'a> {
    pub mesh: &'a Mesh,
    pub field: &'a FloorField,
    /// Those that the field was revised for.
    pub barriers: Option<&'a Barriers>,
}

#[derive(Default)]
pub struct WayMaps<'a> {
    /// Each is tried first within its box. No two boxes overlap.
    pub patches: Vec<(Bounds, Map<'a>)>,
    /// Those of the whole plan, to try in turn.
    pub whole: Vec<Map<'a>>,
}

/// By way.
pub type Maps<'a> = Vec<WayMaps<'a>>;

#[derive(Clone)]
pub struct Itineraries {
    pub legs: Vec<Leg>,
    /// Sets of targets.
    pub destinations: Vec<Vec<usize>>,
    /// The number of an end, and a class of body.
    ways: Vec<(usize, usize)>,
}

impl Itineraries {
    /// The router's constants, under the names that a device's copy of it uses.
    pub const CONSTANTS: &[(&str, f64)] = &[
        ("IN_VIEW", super::IN_VIEW),
        ("MIN_PROGRESS", progress::MIN_PROGRESS as f64),
        ("SETBACK", progress::SETBACK as f64),
        ("COMPANY", company::COMPANY),
        ("GOAL_REACH", GOAL_REACH),
        ("STRAIGHT_REPLAN_DISTANCE", straight::REPLAN_DISTANCE),
        ("ZONE_REPLAN_DISTANCE", zones::REPLAN_DISTANCE),
        ("MIN_REPLAN_DISTANCE", following::REPLAN_DISTANCE.0),
        ("MAX_REPLAN_DISTANCE", following::REPLAN_DISTANCE.1),
        ("REPLAN_SHARE", following::REPLAN_SHARE),
        ("SLIGHT_DRIFT", following::SLIGHT_DRIFT),
        ("COUNTERSTEER", following::COUNTERSTEER),
        ("BRISK", following::BRISK),
        ("CORRECTION", following::CORRECTION),
        ("REJOIN", following::REJOIN),
    ];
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

        let (mut ways, budget) = (Numbering::new(), &self.setup.map_budget);
        let lacks = |feature: String| Err(BackendError::lacks(&self.setup, feature));
        if budget.is_routed && !budget.has_fields {
            return lacks("room for the routes of so many targets or corners".into());
        }
        let mut legs = Vec::new();
        for (leg, goal, next) in chains.keys {
            let ((activity, class), goal) = (self.legs.decode(leg), Vec2::from(goal.map(f64::from_bits)));
            let (objective, end) = match activity {
                Activity::Walk(direction) => (Objective::Walk(direction), None),
                Activity::Goal => match budget.shared_goals.iter().position(|&shared| shared == goal) {
                    None if budget.goals_are_routed => {
                        return lacks(format!(
                            "routes round walls to over {} personal goals",
                            MapBudget::SHARED_GOALS
                        ));
                    }
                    end => (Objective::Goal(goal), end),
                },
                Activity::Reach { destination, .. } => {
                    (Objective::Reach(destination), Some(self.paths.end_of(destination)))
                }
                Activity::Wait { .. } => unreachable!("nobody begins a stage by waiting"),
            };
            let way = end.filter(|_| budget.is_routed).map(|end| ways.number((end, class)));
            legs.push(Leg { objective, way, next });
        }
        Ok(Itineraries { legs, destinations: self.legs.destinations.clone(), ways: ways.keys })
    }

    /// They change with those who block the way.
    pub fn maps(&self, itineraries: &Itineraries) -> Maps<'_> {
        let keys = itineraries.ways.iter().map(|&(end, class)| self.paths.field(end, class, 0));
        keys.map(|key| key.map(|key| self.paths.fields.for_device(key)).unwrap_or_default()).collect()
    }

    fn leg_after(&self, leg: u32, index: u32) -> Option<u32> {
        let (Activity::Reach { stage, .. }, class) = self.legs.decode(leg) else { return None };
        Some(self.legs.leg(self.legs.stages[self.legs.stages[stage].next?].first(index), class))
    }
}
