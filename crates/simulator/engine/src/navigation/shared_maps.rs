//! The shortest-path maps that cover the whole plan, for each state of the doors.

use std::sync::{Arc, OnceLock};

use jostle_geometry::{NavMeshes, ShortestPathMap};
use jostle_model::Vec2;
use jostle_scenario::{DoorSchedule, MapBudget, Phase, Setup};

/// Where a map leads.
#[derive(Clone, Copy)]
pub enum End<'a> {
    /// The nearest of these targets.
    Targets(&'a [usize]),
    Goal(Vec2),
}

impl End<'_> {
    pub fn map(
        self,
        setup: &Setup,
        navmeshes: &NavMeshes,
        class: usize,
        allowance: usize,
    ) -> ShortestPathMap {
        let mesh = navmeshes.mesh(class);
        match self {
            Self::Targets(targets) => {
                let areas = targets.iter().map(|&target| &setup.features.targets[target].shape);
                ShortestPathMap::to_areas(mesh, areas, allowance)
            }
            Self::Goal(goal) => match mesh.spots_in_sight(goal, navmeshes.plan().walls()).next() {
                Some(end) => ShortestPathMap::to_point(mesh, end.point, None, allowance),
                None => ShortestPathMap::to_areas(mesh, [], allowance),
            },
        }
    }
}

/// The plan with some doors closed.
pub struct DoorState {
    number: usize,
    pub navmeshes: Arc<NavMeshes>,
    /// By end and class, each made when it is first needed.
    maps: Vec<OnceLock<ShortestPathMap>>,
}

impl DoorState {
    #[inline]
    pub fn map(&self, end: usize, class: usize) -> &OnceLock<ShortestPathMap> {
        &self.maps[end * self.navmeshes.classes() + class]
    }
}

/// The states that were in use last. A gate that opens and closes by turns costs two.
pub struct DoorStates {
    /// The one with all open, and then the others, the latest first.
    kept: Vec<DoorState>,
    current: usize,
    ends: usize,
}

impl DoorStates {
    pub fn new(setup: &Setup) -> Self {
        let all_open = DoorState {
            number: DoorSchedule::ALL_OPEN,
            navmeshes: setup.navmeshes.clone(),
            maps: Vec::new(),
        };
        Self { kept: vec![all_open], current: 0, ends: 0 }
    }

    /// Makes room for the maps to this many ends.
    pub fn grow(&mut self, ends: usize) {
        self.ends = ends;
        for state in &mut self.kept {
            state.maps.resize_with(ends * state.navmeshes.classes(), OnceLock::new);
        }
    }

    pub fn begin(&mut self, phase: Phase, schedule: &DoorSchedule) {
        self.current = usize::from(phase.state != DoorSchedule::ALL_OPEN);
        match self.kept.iter().position(|state| state.number == phase.state) {
            Some(known) => self.kept[self.current..=known].rotate_right(1),
            None => {
                self.kept.truncate(MapBudget::KEPT_STATES - 1);
                self.kept.insert(
                    1,
                    DoorState { number: phase.state, navmeshes: schedule.navmeshes(phase), maps: Vec::new() },
                );
                self.grow(self.ends);
            }
        }
    }

    pub fn current(&self) -> &DoorState {
        &self.kept[self.current]
    }

    pub fn all_open(&self) -> &DoorState {
        &self.kept[0]
    }
}
