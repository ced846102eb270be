//! Finds the shortest-path map for a query, with the doors as they are now.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use jostle_geometry::{MeshPoint, NavMeshes};
use jostle_model::Vec2;
use jostle_scenario::{MapBudget, Setup};

use super::following::{Query, guide};
use super::guide::Guide;
use super::personal_maps::{Key, Lookup, PersonalMaps, Room};
use super::shared_maps::{DoorState, DoorStates, End};
use crate::saved::{GoalSearch, GoalSearches};

/// The maps to someone's goal.
enum GoalMaps {
    /// Its number among the shared goals.
    Shared(usize),
    Personal(PersonalMaps),
}

pub struct Paths {
    setup: Arc<Setup>,
    /// The ends of shared maps are numbered: the shared goals, and then these.
    destinations: Vec<Vec<usize>>,
    door_phase: Option<usize>,
    states: DoorStates,
    /// By index, for those who are routed to a goal.
    goals: HashMap<u32, GoalMaps>,
    room: Room,
    /// The targets and the people that were given a way during the run, which the budget did not count.
    added_targets: HashSet<usize>,
    added_goals: HashSet<u32>,
}

impl Paths {
    pub fn new(setup: Arc<Setup>, destinations: Vec<Vec<usize>>) -> Self {
        let MapBudget { goals_are_routed, shared_goals, .. } = &setup.map_budget;
        let numbers: HashMap<_, _> = shared_goals.iter().map(|&goal| MapBudget::key(goal)).zip(0..).collect();
        let maps = |(index, goal): (u32, &Option<Vec2>)| {
            let shared = numbers.get(&MapBudget::key((*goal)?)).copied();
            Some((
                index,
                shared.map_or_else(|| GoalMaps::Personal(PersonalMaps::default()), GoalMaps::Shared),
            ))
        };
        let goals = (0..).zip(&setup.goals).take_while(|_| *goals_are_routed).filter_map(maps).collect();
        let mut states = DoorStates::new(&setup);
        states.grow(shared_goals.len() + destinations.len());
        let (room, added_targets, added_goals) =
            (Room::new(MapBudget::PERSONAL_BYTES.into()), HashSet::new(), HashSet::new());
        Self { setup, destinations, door_phase: None, states, goals, room, added_targets, added_goals }
    }

    /// Someone is sent to `target`. Takes on the destinations that were added at the end.
    pub fn add_target(&mut self, target: usize, destinations: &[Vec<usize>]) {
        self.added_targets.insert(target);
        self.destinations.extend_from_slice(&destinations[self.destinations.len()..]);
        self.states.grow(self.setup.map_budget.shared_goals.len() + destinations.len());
    }

    /// Someone is sent to another goal than they had.
    pub fn add_goal(&mut self, index: u32) {
        if self.setup.map_budget.goals_are_routed {
            self.added_goals.insert(index);
            self.goals.insert(index, GoalMaps::Personal(PersonalMaps::default()));
        }
    }

    fn personal_maps(&self, index: u32) -> Option<&PersonalMaps> {
        if let GoalMaps::Personal(maps) = self.goals.get(&index)? { Some(maps) } else { None }
    }

    /// Frees the maps of someone who has reached their goal.
    pub fn release(&self, index: u32) {
        self.personal_maps(index).into_iter().for_each(|maps| *maps.searches() = Vec::new());
    }

    /// Returns the plan from now on.
    pub fn begin_phase(&mut self, phase: usize) -> &NavMeshes {
        self.door_phase = Some(phase);
        self.states.begin(self.setup.doors.phases[phase], &self.setup.doors);
        &self.states.current().navmeshes
    }

    fn state(&self, door_phase: Option<usize>) -> &DoorState {
        if door_phase.is_some() { self.states.current() } else { self.states.all_open() }
    }

    /// The navmeshes to try in turn. Those whom closed doors cut off queue at them, and those who are pressed
    /// into a gap that is too narrow for them leave it.
    fn fallbacks(&self, class: usize) -> impl Iterator<Item = Key> {
        let now = Key { door_phase: self.door_phase, class };
        let all_open = self.door_phase.map(|_| Key { door_phase: None, class });
        [Some(now), all_open, Some(Key { class: NavMeshes::NARROWEST, ..now })].into_iter().flatten()
    }

    fn on_shared_map(&self, key: Key, end: usize, query: Query, cell: &mut u32) -> Option<Guide> {
        let (state, budget) = (self.state(key.door_phase), &self.setup.map_budget);
        let map = state.map(end, key.class).get_or_init(|| {
            let end = match budget.shared_goals.get(end) {
                Some(&goal) => End::Goal(goal),
                None => End::Targets(&self.destinations[end - budget.shared_goals.len()]),
            };
            end.map(
                &self.setup,
                &state.navmeshes,
                key.class,
                budget.shared_allowance(self.added_targets.len()),
            )
        });
        guide(&state.navmeshes, key.class, query, cell, |mesh, from| map.path(mesh, from))
    }

    fn end_of(&self, destination: usize) -> usize {
        self.setup.map_budget.shared_goals.len() + destination
    }

    pub fn to_destination(
        &self,
        destination: usize,
        class: usize,
        query: Query,
        cell: &mut u32,
    ) -> Option<Guide> {
        self.fallbacks(class).find_map(|key| self.on_shared_map(key, self.end_of(destination), query, cell))
    }

    /// The length of the path that is open now.
    pub fn distance(&self, destination: usize, class: usize, position: Vec2, mut cell: u32) -> Option<f64> {
        let (key, query) = (Key { door_phase: self.door_phase, class }, Query { position, berth: None });
        Some(self.on_shared_map(key, self.end_of(destination), query, &mut cell)?.remaining)
    }

    /// `None` also if nothing stands in the way.
    pub fn to_goal(
        &self,
        index: u32,
        goal: Vec2,
        class: usize,
        query: Query,
        cell: &mut u32,
    ) -> Option<Guide> {
        let maps = self.goals.get(&index)?;
        self.fallbacks(class).find_map(|key| match maps {
            GoalMaps::Shared(end) => self.on_shared_map(key, *end, query, cell),
            GoalMaps::Personal(maps) => {
                let lookup = self.lookup(goal, key);
                guide(lookup.navmeshes, key.class, query, cell, |_, from| maps.path(&lookup, from))
            }
        })
    }

    fn lookup(&self, goal: Vec2, key: Key) -> Lookup<'_> {
        let (navmeshes, allowance) = (
            &self.state(key.door_phase).navmeshes,
            self.setup.map_budget.personal_allowance(self.added_goals.len()),
        );
        Lookup { goal, key, navmeshes, door_phase: self.door_phase, allowance, room: &self.room }
    }

    /// A personal map depends on where it was made, down to the last digits of the paths in it.
    pub fn save_searches(&self, index: u32, saved: &mut GoalSearches) {
        let Some(maps) = self.personal_maps(index) else { return };
        for search in maps.searches().iter() {
            let (Key { door_phase, class }, MeshPoint { cell, point }) = (search.key, search.focus);
            saved.push(GoalSearch {
                index,
                door_phase,
                narrowest: class == NavMeshes::NARROWEST,
                x: point.x,
                y: point.y,
                cell,
            });
        }
    }

    pub fn search_again(&self, search: &GoalSearch, goal: Vec2, class: usize) {
        let &GoalSearch { index, door_phase, narrowest, x, y, cell } = search;
        let lookup = self
            .lookup(goal, Key { door_phase, class: if narrowest { NavMeshes::NARROWEST } else { class } });
        // Another release may have cut the floor into other cells.
        let has_cell = || (cell as usize) < lookup.navmeshes.mesh(lookup.key.class).triangles().len();
        if let Some(maps) = self.personal_maps(index)
            && [None, self.door_phase].contains(&door_phase)
            && has_cell()
        {
            maps.path(&lookup, MeshPoint { cell, point: Vec2::new(x, y) });
        }
    }
}
