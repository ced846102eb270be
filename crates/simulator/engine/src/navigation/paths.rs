//! Finds the floor field or the shortest-path map that someone follows.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use jostle_geometry::{Mesh, MeshPoint, NavMeshes};
use jostle_model::{Person, Sample, Vec2};
use jostle_scenario::{End, MapBudget, Setup, Uses};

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
    /// By the number of what people use on foot, the levels that they keep off. Empty without floors.
    shunned: Vec<Vec<usize>>,
    /// The targets and the people that were given a way during the run, which the budget did not count.
    added_targets: HashSet<usize>,
    added_goals: HashSet<u32>,
}

impl Paths {
    pub fn new(
        setup: Arc<Setup>,
        people: &[Person],
        destinations: Vec<Vec<usize>>,
        notes_targets: bool,
    ) -> Self {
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
            fields: Fields::new(setup.clone(), people, ends, notes_targets),
            door_phase: None,
            states: DoorStates::new(&setup, ends),
            goals: (0..).zip(&setup.goals).take_while(|_| *goals_are_routed).filter_map(maps).collect(),
            room: Room::new(MapBudget::PERSONAL_BYTES.into()),
            added_targets: HashSet::new(),
            added_goals: HashSet::new(),
            shunned: setup.building().map_or_else(Vec::new, |building| {
                Uses::each_on_foot().map(|uses| building.shunned(uses)).collect()
            }),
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

    #[inline]
    pub fn traveller(&self, index: u32) -> usize {
        self.setup.population.traveller_number(index)
    }

    /// Hands `work` the mesh for someone's exact paths, and the number of its variant.
    fn on_mesh<T>(
        &self,
        navmeshes: &NavMeshes,
        class: usize,
        index: u32,
        work: impl FnOnce(&Mesh, usize) -> T,
    ) -> T {
        let variant = self.setup.uses(index).number_on_foot();
        match self.shunned.get(variant).filter(|shunned| !shunned.is_empty()) {
            Some(shunned) => work(&navmeshes.mesh_without(class, shunned), variant + 1),
            None => work(navmeshes.mesh(class), 0),
        }
    }

    /// `None` if the end has no floor fields.
    #[inline]
    pub fn field(&self, number: usize, class: usize, traveller: usize) -> Option<fields::Key<'_>> {
        (number < self.field_ends).then(|| fields::Key { number, end: self.end(number), class, traveller })
    }

    #[inline(always)]
    pub fn to_end(&self, number: usize, class: usize, person: &mut Sample) -> Option<Guide> {
        match self.field(number, class, self.traveller(person.index)) {
            Some(key) => self.fields.guide(key, person),
            None => self.by_shared_map(number, class, person),
        }
    }

    #[inline(never)]
    fn by_shared_map(&self, number: usize, class: usize, person: &mut Sample) -> Option<Guide> {
        let allowance = self.setup.map_budget.shared_allowance(self.added_targets.len());
        self.fallbacks(class).find_map(|Key { shut, class, .. }| {
            let state = self.states.state(shut);
            self.on_mesh(&state.navmeshes, class, person.index, |mesh, variant| {
                let map =
                    state.map(&self.setup, (number, self.end(number)), (mesh, class, variant), allowance);
                guide(mesh, state.navmeshes.plan().walls(), person, |from| map.path(mesh, from).map(on_path))
            })
        })
    }

    /// `None` also if nothing stands in the way.
    pub fn to_goal(&self, goal: Vec2, class: usize, person: &mut Sample) -> Option<Guide> {
        match self.goals.get(&person.index)? {
            GoalMaps::Shared(number) => self.to_end(*number, class, person),
            GoalMaps::Personal(maps) => self.fallbacks(class).find_map(|key| {
                self.look_up(goal, key, person.index, |lookup| {
                    guide(lookup.mesh, lookup.walls, person, |from| maps.path(lookup, from).map(on_path))
                })
            }),
        }
    }

    fn look_up<T>(&self, goal: Vec2, key: Key, index: u32, work: impl FnOnce(&Lookup) -> T) -> T {
        let (navmeshes, allowance) = (
            &self.states.state(key.shut).navmeshes,
            self.setup.map_budget.personal_allowance(self.added_goals.len()),
        );
        let (walls, door_phase) = (navmeshes.plan().walls(), self.door_phase);
        self.on_mesh(navmeshes, key.class, index, |mesh, _| {
            work(&Lookup { goal, key, mesh, walls, door_phase, allowance, room: &self.room })
        })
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
        let key = Key { door_phase, shut, class: if narrowest { NavMeshes::NARROWEST } else { class } };
        let Some(maps) = self.personal_maps(index).filter(|_| [None, self.door_phase].contains(&door_phase))
        else {
            return;
        };
        self.look_up(goal, key, index, |lookup| {
            // Another release may have cut the floor into other cells.
            let (point, triangle) = (
                Vec2::new(x, y),
                ((cell as usize) < lookup.mesh.triangles().len()).then(|| lookup.mesh.triangle(cell)),
            );
            if triangle.is_some_and(|triangle| triangle.nearest(point).distance(point) < 1e-6) {
                maps.path(lookup, MeshPoint { cell, point });
            }
        });
    }
}
