//! Aims along the shortest way, from fields that are made when they are first needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jostle_geometry::{Mesh, MeshPoint, NavMeshes, PathStart, ShortestPathMap};
use jostle_model::{Aim, Person, Sample, Vec2};
use jostle_scenario::Setup;

use super::Guide;
use super::berth::Berth;
use crate::saved::{GoalSearch, GoalSearches};

/// People look again after half the way to their next corner, but within these distances, in m.
pub const REPLAN_DISTANCE: (f64, f64) = (0.15, 1.5);

/// Someone nearer to a corner than this, in m, keeps their direction instead of circling it.
pub const NEAR_CORNER: f64 = 0.3;

/// Someone who is pressed towards a wall rejoins the way this far ahead, in m.
pub const REJOIN: f64 = 0.5;

/// A goal gets a whole field if there are at most this many, or if it has at least this many people.
pub const WHOLE_FIELDS: usize = 32;

/// Someone who asks the way.
#[derive(Clone, Copy)]
pub struct Query {
    position: Vec2,
    berth: Option<Berth>,
}

impl From<&Sample> for Query {
    fn from(person: &Sample) -> Self {
        Self { position: person.position, berth: Berth::of(person) }
    }
}

/// The fields of one state of the doors.
struct Chart {
    phase: Option<usize>,
    /// By destination and class.
    fields: Vec<OnceLock<ShortestPathMap>>,
}

/// The phase and class that a field was made for.
type FieldKey = (Option<usize>, usize);

/// The fields of one goal.
#[derive(Default)]
struct GoalFields {
    /// It is one person's, and covers only their way.
    focused: bool,
    /// Each with the spot that it was made for.
    fields: Mutex<Vec<(FieldKey, ShortestPathMap, MeshPoint)>>,
}

pub struct Paths {
    setup: Arc<Setup>,
    destinations: Vec<Vec<usize>>,
    /// As the doors are now, and then with all of them open if that is different.
    charts: Vec<Chart>,
    goals: Vec<GoalFields>,
    /// By index. Empty if people walk straight to their goals.
    goal_numbers: Vec<u32>,
    /// For the goals that were given during the run, by index.
    new_goals: HashMap<u32, GoalFields>,
}

impl Paths {
    pub fn new(setup: Arc<Setup>, destinations: Vec<Vec<usize>>, people: &[Person]) -> Self {
        let (charts, goals, goal_numbers, new_goals) = Default::default();
        let mut paths = Self { setup, destinations, charts, goals, goal_numbers, new_goals };
        paths.charts.push(paths.chart(None));
        if paths.has_detours() {
            paths.number_goals(people.len());
        }
        paths
    }

    fn has_detours(&self) -> bool {
        !self.setup.phases.is_empty() || !self.setup.plan().is_convex()
    }

    /// Takes on the destinations that were added at the end.
    pub fn extend(&mut self, destinations: &[Vec<usize>]) {
        self.destinations.extend_from_slice(&destinations[self.destinations.len()..]);
        let fields = destinations.len() * self.setup.navmeshes.classes();
        self.charts.iter_mut().for_each(|chart| chart.fields.resize_with(fields, OnceLock::new));
    }

    pub fn forget_goal(&mut self, index: u32) {
        if self.has_detours() {
            self.new_goals.insert(index, GoalFields { focused: true, ..GoalFields::default() });
        }
    }

    fn goal_fields(&self, index: u32) -> Option<&GoalFields> {
        self.new_goals
            .get(&index)
            .or_else(|| self.goals.get(*self.goal_numbers.get(index as usize)? as usize))
    }

    /// A focused field depends on where it was made, down to the last digits of the ways in it.
    pub fn save_searches(&self, index: u32, searches: &mut GoalSearches) {
        let has_goal = self.setup.goals.get(index as usize).is_some_and(Option::is_some);
        let Some(known) = self.goal_fields(index).filter(|known| has_goal && known.focused) else { return };
        for &((door_phase, class), _, MeshPoint { cell, point }) in
            known.fields.lock().unwrap_or_else(PoisonError::into_inner).iter()
        {
            let narrowest = class == NavMeshes::NARROWEST;
            searches.push(GoalSearch { index, door_phase, narrowest, x: point.x, y: point.y, cell });
        }
    }

    pub fn search_again(&self, search: &GoalSearch, goal: Vec2, class: usize) {
        let class = if search.narrowest { NavMeshes::NARROWEST } else { class };
        let chart = self.charts.iter().find(|chart| chart.phase == search.door_phase);
        // Another release may have cut the floor into other cells.
        let has_cell =
            |chart: &&Chart| self.navmeshes(chart).mesh(class).corners().nth(search.cell as usize).is_some();
        if let (Some(chart), Some(known)) = (chart.filter(has_cell), self.goal_fields(search.index)) {
            self.way_to_goal(
                known,
                goal,
                chart,
                class,
                MeshPoint { cell: search.cell, point: Vec2::new(search.x, search.y) },
            );
        }
    }

    fn chart(&self, phase: Option<usize>) -> Chart {
        Chart {
            phase,
            fields: (0..self.destinations.len() * self.setup.navmeshes.classes())
                .map(|_| OnceLock::new())
                .collect(),
        }
    }

    fn number_goals(&mut self, people: usize) {
        let key = |goal: &Vec2| goal.to_array().map(f64::to_bits);
        let mut uses: HashMap<_, (usize, Option<u32>)> = HashMap::new();
        self.setup.goals.iter().flatten().for_each(|goal| uses.entry(key(goal)).or_default().0 += 1);
        let few = uses.len() <= WHOLE_FIELDS;
        for goal in self.setup.goals.iter().take(people) {
            let number =
                goal.as_ref().and_then(|goal| uses.get_mut(&key(goal))).map_or(0, |(users, shared)| {
                    let focused = !few && *users < WHOLE_FIELDS;
                    if focused || shared.is_none() {
                        *shared = Some(self.goals.len() as u32);
                        self.goals.push(GoalFields { focused, ..GoalFields::default() });
                    }
                    shared.unwrap_or(0)
                });
            self.goal_numbers.push(number);
        }
    }

    pub fn begin_phase(&mut self, phase: usize) {
        self.charts.retain(|chart| chart.phase.is_none());
        self.charts.insert(0, self.chart(Some(phase)));
    }

    fn navmeshes(&self, chart: &Chart) -> &NavMeshes {
        chart.phase.map_or(&self.setup.navmeshes, |phase| &self.setup.phases[phase].navmeshes)
    }

    /// Those whom closed doors cut off queue at them, and those who are pressed into a gap squeeze out.
    fn resorts(&self, class: usize) -> impl Iterator<Item = (&Chart, usize)> {
        self.charts.iter().map(move |chart| (chart, class)).chain([(&self.charts[0], NavMeshes::NARROWEST)])
    }

    pub fn to_destination(
        &self,
        destination: usize,
        class: usize,
        query: Query,
        cell: &mut u32,
    ) -> Option<Guide> {
        self.resorts(class).find_map(|(chart, class)| self.on_chart(chart, destination, class, query, cell))
    }

    /// The length of the way that is open now.
    pub fn distance(&self, destination: usize, class: usize, position: Vec2, mut cell: u32) -> Option<f64> {
        Some(
            self.on_chart(&self.charts[0], destination, class, Query { position, berth: None }, &mut cell)?
                .remaining,
        )
    }

    fn on_chart(
        &self,
        chart: &Chart,
        destination: usize,
        class: usize,
        query: Query,
        cell: &mut u32,
    ) -> Option<Guide> {
        let navmeshes = self.navmeshes(chart);
        let areas =
            self.destinations[destination].iter().map(|&target| &self.setup.features.targets[target].shape);
        let field = chart.fields[destination * navmeshes.classes() + class]
            .get_or_init(|| ShortestPathMap::to_areas(navmeshes.mesh(class), areas));
        guide(navmeshes, class, query, cell, |spot| field.way(spot))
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
        let known = self.goal_fields(index)?;
        self.resorts(class).find_map(|(chart, class)| {
            guide(self.navmeshes(chart), class, query, cell, |spot| {
                self.way_to_goal(known, goal, chart, class, spot)
            })
        })
    }

    fn way_to_goal(
        &self,
        known: &GoalFields,
        goal: Vec2,
        chart: &Chart,
        class: usize,
        spot: MeshPoint,
    ) -> Option<PathStart> {
        let (navmeshes, key) = (self.navmeshes(chart), (chart.phase, class));
        let mesh = navmeshes.mesh(class);
        let mut fields = known.fields.lock().unwrap_or_else(PoisonError::into_inner);
        let field = fields.iter().find(|(made_for, ..)| *made_for == key).map(|(_, field, _)| field);
        let way = field.and_then(|field| field.way(spot));
        if way.is_some() || (field.is_some() && !known.focused) {
            return way;
        }
        let end = mesh
            .spots_in_sight(goal, navmeshes.plan().walls())
            .next()
            .filter(|end| mesh.part(end.cell) == mesh.part(spot.cell))?;
        fields.retain(|(made_for, ..)| {
            *made_for != key && self.charts.iter().any(|chart| chart.phase == made_for.0)
        });
        fields
            .push_mut((key, ShortestPathMap::to_point(mesh, end.point, known.focused.then_some(spot)), spot))
            .1
            .way(spot)
    }
}

fn guide(
    navmeshes: &NavMeshes,
    class: usize,
    Query { position, berth }: Query,
    cell: &mut u32,
    way: impl Fn(MeshPoint) -> Option<PathStart>,
) -> Option<Guide> {
    let mesh = navmeshes.mesh(class);
    let with_way = |spot: MeshPoint| Some((spot, way(spot)?));
    let (spot, way) = match mesh.follow(position, *cell) {
        Some(spot) => with_way(spot),
        None => mesh.spots_in_sight(position, navmeshes.plan().walls()).find_map(with_way),
    }?;
    *cell = spot.cell;
    if spot.point != position {
        return Some(back_to(way, spot.point - position, mesh));
    }
    let mut guide = along(way);
    if let Some(berth) = berth {
        guide.aim.offset = berth.turn(mesh, spot, &way).rotate(guide.aim.offset);
    }
    Some(guide)
}

fn along(PathStart { direction, length, converges, remaining, .. }: PathStart) -> Guide {
    let replan_distance = if converges {
        (length / 2.0).clamp(REPLAN_DISTANCE.0, REPLAN_DISTANCE.1)
    } else {
        REPLAN_DISTANCE.1
    };
    let aim = if converges && length > NEAR_CORNER {
        Aim::at(direction * length, replan_distance)
    } else {
        Aim::along(direction, replan_distance)
    };
    Guide { aim, remaining }
}

/// For someone who stands nearer to a wall than the way does. Out of a gap, they must go straight.
fn back_to(way: PathStart, offset: Vec2, mesh: &Mesh) -> Guide {
    let depth = offset.length();
    let ahead = (REJOIN - 2.0 * (depth - mesh.clearance()).max(0.0)).max(0.0);
    Guide {
        aim: Aim::along((offset + way.direction * ahead).normalize_or_zero(), REPLAN_DISTANCE.0),
        remaining: way.remaining + depth,
    }
}
