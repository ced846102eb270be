//! A scenario that is ready to run. Every position in it is relative to its origin.

use std::ops::Range;
use std::sync::{Arc, RwLock};

use jostle_geometry::{Area, NavMeshes, Plan, Region};
use jostle_model::{Layout, Model, Person, Segment, Vec2};

use crate::Distribution;
use crate::attributes::{Attribute, PerAttribute, Values};
use crate::building::Building;
use crate::door_schedule::{Door, DoorSchedule};
use crate::hazards::Hazards;
use crate::map_budget::MapBudget;
use crate::population::{Cohort, Population};
use crate::provenance::Provenance;

/// A personal goal is reached within this distance, in m.
pub const GOAL_REACH: f64 = 0.2;

pub struct Scenario {
    pub setup: Setup,
    /// Those who are there at the start, by id, and then those whom sources will release.
    pub people: Vec<Person>,
}

/// All of a scenario that stays the same during a run, and a list of those who are added to it.
pub struct Setup {
    pub name: String,
    pub provenance: Provenance,
    pub settings: Settings,
    /// What is added to a position to get the user's coordinates.
    pub origin: Vec2,
    /// With every door open.
    pub navmeshes: Arc<NavMeshes>,
    pub doors: DoorSchedule,
    pub map_budget: MapBudget,
    pub features: Features,
    pub groups: Vec<Group>,
    pub sources: Vec<Source>,
    /// In the order of [`Scenario::people`].
    pub roster: Vec<Member>,
    /// In the same order. [`Self::attribute`] knows the newcomers too.
    pub attributes: PerAttribute<Values>,
    /// In the same order, or empty if nobody has a personal goal.
    pub goals: Vec<Option<Vec2>>,
    /// In the same order: red, green and blue. Empty if people are drawn in their groups' colours.
    pub colours: Vec<[u8; 3]>,
    pub population: Population,
    pub warnings: Vec<String>,
    /// The engine adds to this while writers hold the same setup.
    pub(crate) newcomers: RwLock<Vec<(Member, PerAttribute<f64>)>>,
}

impl Setup {
    /// With every door open.
    pub fn plan(&self) -> &Plan {
        self.navmeshes.plan()
    }

    #[inline]
    pub fn building(&self) -> Option<&Building> {
        self.features.building.as_deref()
    }

    #[inline]
    pub fn building_and_layout(&self) -> Option<(&Building, &Layout)> {
        self.building().zip(self.plan().layout())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub model: Model,
    /// Its name, for a model that has one. The model's constants hold it already.
    pub motivation: Option<&'static str>,
    pub dt: f64,
    pub duration: f64,
    pub seed: u64,
    pub routing: Routing,
    pub force_tolerance: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    Shortest,
    Straight,
    Quickest,
}

impl Routing {
    pub const ALL: [Self; 3] = [Self::Shortest, Self::Straight, Self::Quickest];

    pub fn name(self) -> &'static str {
        match self {
            Self::Shortest => "shortest",
            Self::Straight => "straight",
            Self::Quickest => "quickest",
        }
    }
}

/// What is marked on the plan.
#[derive(Clone, Debug, Default)]
pub struct Features {
    pub targets: Vec<Named<Area>>,
    pub zones: Vec<Zone>,
    pub doors: Vec<Door>,
    pub hazards: Hazards,
    pub measuring_lines: Vec<Named<MeasuringLine>>,
    /// Clipped to what is walkable.
    pub measuring_areas: Vec<Named<Area>>,
    /// Rooms of a plan file that have no way out.
    pub sealed: Area,
    /// With one, all the above are in layout coordinates.
    pub building: Option<Arc<Building>>,
}

#[derive(Clone, Debug)]
pub struct MeasuringLine {
    /// In the building's own coordinates.
    pub line: Segment,
    /// Those that it lies on, rising. A plan without floors has only level 0.
    pub levels: Vec<usize>,
}

#[derive(Clone, Debug)]
pub struct Named<T> {
    pub name: String,
    pub shape: T,
}

/// A place where desired speeds change.
#[derive(Clone, Debug)]
pub struct Zone {
    pub area: Area,
    /// Zero if the factors are the same.
    pub direction: Vec2,
    pub factor: f64,
    /// For those who walk against `direction`.
    pub reverse_factor: f64,
}

impl Zone {
    pub fn factor_towards(&self, direction: Vec2) -> f64 {
        if direction.dot(self.direction) < 0.0 { self.reverse_factor } else { self.factor }
    }
}

#[derive(Clone, Debug)]
pub struct Group {
    pub name: String,
    pub course: Course,
    /// Its own, or else the model's.
    pub distributions: PerAttribute<Distribution>,
    pub cohorts: Vec<Cohort>,
    pub party_size: Option<Distribution>,
}

impl Group {
    pub fn of_adults(name: String, course: Course, model: &Model) -> Self {
        let distributions = PerAttribute::from_fn(|attribute| attribute.default_distribution(model));
        Self { name, course, distributions, cohorts: vec![Cohort::adults()], party_size: None }
    }

    pub fn distribution(&self, cohort: usize, attribute: Attribute) -> Distribution {
        self.cohorts[cohort].distributions[attribute].unwrap_or(self.distributions[attribute])
    }
}

#[derive(Clone, Debug)]
pub enum Course {
    /// A unit vector to walk along for ever.
    Direction(Vec2),
    /// Empty only if everyone has a personal goal.
    Route(Vec<Stage>),
}

impl Course {
    /// Whether people pick among several targets anywhere on it.
    pub fn has_choice(&self) -> bool {
        self.stages().iter().any(Stage::is_choice)
    }

    pub fn stages(&self) -> &[Stage] {
        if let Self::Route(stages) = self { stages } else { &[] }
    }

    /// In words.
    pub fn describe(&self, features: &Features) -> String {
        let stage = |Stage { targets, shares, wait }: &Stage| {
            let choice = |(at, &target): (usize, &usize)| {
                let share = shares.as_ref().map(|shares| format!(" ({:.0}%)", 100.0 * shares[at]));
                features.targets[target].name.clone() + &share.unwrap_or_default()
            };
            let choices = targets.iter().enumerate().map(choice).collect::<Vec<_>>().join(" or ");
            if wait.is_some() { format!("wait at {choices}") } else { format!("to {choices}") }
        };
        match self {
            Self::Direction(way) => format!("along ({:.2}, {:.2}) for ever", way.x, way.y),
            Self::Route(stages) if stages.is_empty() => "to their own goals".into(),
            Self::Route(stages) => stages.iter().map(stage).collect::<Vec<_>>().join(", then "),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Stage {
    /// Numbers of the targets to choose among.
    pub targets: Vec<usize>,
    /// The share of people for each target. They add up to 1.
    pub shares: Option<Vec<f64>>,
    /// How long people stay in the target.
    pub wait: Option<Distribution>,
}

impl Stage {
    pub fn is_choice(&self) -> bool {
        self.targets.len() > 1 && self.shares.is_none()
    }
}

pub struct Source {
    pub group: usize,
    /// Where a body fits.
    pub region: Region,
    /// Its share of [`Scenario::people`], in the order that they are due.
    pub people: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    pub id: u32,
    pub group: u32,
    /// Its place among the group's.
    pub cohort: u16,
}
