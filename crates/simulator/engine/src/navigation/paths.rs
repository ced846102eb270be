//! Finds the floor field or the shortest-path map that someone follows.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use jostle_geometry::{MeshPoint, NavMeshes};
use jostle_model::{Person, Sample, Vec2};
use jostle_scenario::{End, MapBudget, Setup};

use super::door_states::{DoorStates, Shut};
use super::fields::{self, Fields};
use super::following::{guide, on_path};
use super::guide::Guide;
use super::personal_maps::{Key, Lookup, PersonalMaps, Room};
use crate::saved::{GoalSearch, GoalSearches};

/// This many destinations that are added during a run get floor fields, and any more get maps.
const ADDED_FIELDS: usize = 32;

/// The maps to someone's goal.
enum GoalMaps {
    /// Its number among the shared goals.
    Shared(usize),
    Personal(PersonalMaps),
}

pub struct Paths {
    setup: Arc<Setup>,
    /// The ends that people share are numbered: the shared goals, and then these.
    destinations: Vec<Vec<usize>>,
    /// The ends below this number have floor fields.
    field_ends: usize,
    pub fields: Fields,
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
    pub fn new(setup: Arc<Setup>, people: &[Person], destinations: Vec<Vec<usize>>) -> Self {
        let MapBudget { goals_are_routed, has_fields, shared_goals, .. } = &setup.map_budget;
        let numbers: HashMap<_, _> = shared_goals.iter().map(|&goal| MapBudget::key(goal)).zip(0..).collect();
        let maps = |(index, goal): (u32, &Option<Vec2>)| {
            let shared = numbers.get(&MapBudget::key((*goal)?)).copied();
            Some((
                index,
                shared.map_or_else(|| GoalMaps::Personal(PersonalMaps::default()), GoalMaps::Shared),
            ))
        };
        let ends = shared_goals.len() + destinations.len();
        Self {
            destinations,
            field_ends: if *has_fields { ends + ADDED_FIELDS } else { 0 },
            fields: Fields::new(setup.clone(), people, ends),
            door_phase: None,
            states: DoorStates::new(&setup, ends),
            goals: (0..).zip(&setup.goals).take_while(|_| *goals_are_routed).filter_map(maps).collect(),
            room: Room::new(MapBudget::PERSONAL_BYTES.into()),
            added_targets: HashSet::new(),
            added_goals: HashSet::new(),
            setup,
        }
    }

    /// Someone is sent to `target`. Takes on the destinations that were added at the end.
    pub fn add_target(&mut self, target: usize, destinations: &[Vec<usize>]) {
        self.added_targets.insert(target);
        self.destinations.extend_from_slice(&destinations[self.destinations.len()..]);
        let ends = self.end_of(destinations.len());
        self.states.grow(ends);
        self.fields.grow(ends);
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
        self.states.begin(self.setup.doors.phases[phase].time, &self.setup.doors)
    }

    /// The maps to try in turn. Those whom closed doors cut off queue at them, and those who are pressed into a
    /// gap that is too narrow for them leave it.
    fn fallbacks(&self, class: usize) -> impl Iterator<Item = Key> {
        let key =
            |shut, class| Key { door_phase: self.door_phase.filter(|_| shut != Shut::None), shut, class };
        let narrowest = self.states.cases().take(1).map(move |shut| key(shut, NavMeshes::NARROWEST));
        self.states.cases().map(move |shut| key(shut, class)).chain(narrowest)
    }

    pub fn end_of(&self, destination: usize) -> usize {
        self.setup.map_budget.shared_goals.len() + destination
    }

    /// The number of someone's goal, if they share it.
    pub fn end_of_goal(&self, index: u32) -> Option<usize> {
        if let GoalMaps::Shared(number) = self.goals.get(&index)? { Some(*number) } else { None }
    }

    fn end(&self, number: usize) -> End<'_> {
        match self.setup.map_budget.shared_goals.get(number) {
            Some(&goal) => End::Goal(goal),
            None => End::Targets(&self.destinations[number - self.end_of(0)]),
        }
    }

    /// `None` if the end has no floor fields.
    pub fn field(&self, number: usize, class: usize) -> Option<fields::Key<'_>> {
        (number < self.field_ends).then(|| fields::Key { number, end: self.end(number), class })
    }

    pub fn to_end(&self, number: usize, class: usize, person: &mut Sample) -> Option<Guide> {
        if let Some(key) = self.field(number, class) {
            return self.fields.guide(key, person);
        }
        let allowance = self.setup.map_budget.shared_allowance(self.added_targets.len());
        self.fallbacks(class).find_map(|Key { shut, class, .. }| {
            let state = self.states.state(shut);
            let (mesh, map) = (
                state.navmeshes.mesh(class),
                state.map(&self.setup, (number, self.end(number)), class, allowance),
            );
            guide(mesh, state.navmeshes.plan().walls(), person, |from| map.path(mesh, from).map(on_path))
        })
    }

    /// `None` also if nothing stands in the way.
    pub fn to_goal(&self, goal: Vec2, class: usize, person: &mut Sample) -> Option<Guide> {
        match self.goals.get(&person.index)? {
            GoalMaps::Shared(number) => self.to_end(*number, class, person),
            GoalMaps::Personal(maps) => self.fallbacks(class).find_map(|key| {
                let lookup = self.lookup(goal, key);
                let (mesh, walls) = (lookup.navmeshes.mesh(key.class), lookup.navmeshes.plan().walls());
                guide(mesh, walls, person, |from| maps.path(&lookup, from).map(on_path))
            }),
        }
    }

    fn lookup(&self, goal: Vec2, key: Key) -> Lookup<'_> {
        let (navmeshes, allowance) = (
            &self.states.state(key.shut).navmeshes,
            self.setup.map_budget.personal_allowance(self.added_goals.len()),
        );
        Lookup { goal, key, navmeshes, door_phase: self.door_phase, allowance, room: &self.room }
    }

    /// A personal map depends on where it was made, down to the last digits of the paths in it.
    pub fn save_searches(&self, index: u32, saved: &mut GoalSearches) {
        let Some(maps) = self.personal_maps(index) else { return };
        for search in maps.searches().iter() {
            let (Key { door_phase, shut, class }, MeshPoint { cell, point }) = (search.key, search.focus);
            saved.push(GoalSearch {
                index,
                door_phase,
                narrowest: class == NavMeshes::NARROWEST,
                x: point.x,
                y: point.y,
                cell,
                shut_for_good: shut == Shut::ForGood,
            });
        }
    }

    pub fn search_again(&self, search: &GoalSearch, goal: Vec2, class: usize) {
        let &GoalSearch { index, door_phase, narrowest, x, y, cell, shut_for_good } = search;
        let shut =
            door_phase.map_or(Shut::None, |_| if shut_for_good { Shut::ForGood } else { Shut::ForLong });
        let lookup = self.lookup(
            goal,
            Key { door_phase, shut, class: if narrowest { NavMeshes::NARROWEST } else { class } },
        );
        // Another release may have cut the floor into other cells.
        let point = Vec2::new(x, y);
        let has_cell = || {
            let triangles = lookup.navmeshes.mesh(lookup.key.class).triangles();
            triangles
                .get(cell as usize)
                .is_some_and(|triangle| triangle.nearest(point).distance(point) < 1e-6)
        };
        if let Some(maps) = self.personal_maps(index)
            && [None, self.door_phase].contains(&door_phase)
            && has_cell()
        {
            maps.path(&lookup, MeshPoint { cell, point });
        }
    }
}
