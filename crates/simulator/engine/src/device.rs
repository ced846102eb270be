//! The contract with a back end that takes whole steps by itself, as a GPU does.

use std::ops::{Deref, DerefMut};

use jostle_model::{Departure, Dynamics, Person, Physics, Totals};
use jostle_scenario::{Course, Routing, Setup};

use crate::{BackendError, Itineraries, Maps, Stability};

pub trait Device: Send + Sync {
    /// A crowd in which everyone has been steered. The people's legs are those of the job's itineraries.
    fn crowd(
        &self,
        physics: Physics,
        people: &[Person],
        job: &DeviceJob,
    ) -> Result<Box<dyn DeviceCrowd>, BackendError>;

    /// What a user should know about it.
    fn warning(&self) -> Option<String>;
}

/// What the engine would otherwise see to between steps.
pub struct DeviceJob<'a> {
    pub setup: &'a Setup,
    pub itineraries: &'a Itineraries,
    pub maps: Maps<'a>,
    /// The shortest and the longest sub-step.
    pub substep_range: (f64, f64),
    /// Everyone is steered at each multiple of this many steps.
    pub replan_interval: u64,
    /// And at these, it is settled who walks alone.
    pub survey_interval: u64,
    /// The step at which each of the held people starts, and their index.
    pub releases: Vec<(u64, u32)>,
}

/// A crowd that steers itself. After a fault it stands still, and has nobody to sample.
pub trait DeviceCrowd: Dynamics {
    /// Takes up to `most` steps, and at least one if `most` allows.
    fn run(&mut self, most: u64) -> Option<StepBatch>;

    /// Replaces the maps of its job.
    fn reroute(&mut self, setup: &Setup, itineraries: &Itineraries, maps: &Maps);

    /// The totals, without bringing the crowd back.
    fn reduce(&mut self) -> Option<Totals>;

    fn fault(&self) -> Option<&BackendError>;
}

/// Where a run stands after some steps.
#[derive(Debug)]
pub struct StepBatch {
    pub steps: u64,
    /// The last step in which anyone got further.
    pub last_progress: u64,
    pub stability: Stability,
    /// Those who have left since the last batch, each with the step, in any order.
    pub left: Vec<(u64, Departure)>,
}

/// A crowd, and who takes it through a step.
pub(crate) enum Stepper {
    Host(Box<dyn Dynamics>),
    Device(Box<dyn DeviceCrowd>, Itineraries),
}

impl Deref for Stepper {
    type Target = dyn Dynamics;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Host(crowd) => &**crowd,
            Self::Device(crowd, _) => &**crowd,
        }
    }
}

impl DerefMut for Stepper {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Host(crowd) => &mut **crowd,
            Self::Device(crowd, _) => &mut **crowd,
        }
    }
}

/// Refuses what needs the host in the middle of a run. `docs/gpu.md` has the same list.
pub(crate) fn check_features(setup: &Setup) -> Result<(), BackendError> {
    let waits = |course: &Course| course.stages().iter().any(|stage| stage.wait.is_some());
    let features = [
        ("`[[floors]]`", setup.building().is_some()),
        ("`[[sources]]`", !setup.sources.is_empty()),
        ("`[[doors]]`", !setup.features.doors.is_empty()),
        ("`[[hazards]]`", !setup.features.hazards.is_empty()),
        ("parties (`party_size`)", !setup.population.parties.is_empty()),
        ("`familiar`", setup.has_familiar_exits()),
        ("`social_pull`", setup.has_social_pull()),
        ("`max_flow`", setup.features.doors.iter().any(|door| door.max_flow.is_some())),
        ("`one_way`", setup.features.doors.iter().any(|door| door.one_way)),
        ("`routing = \"quickest\"`", setup.settings.routing == Routing::Quickest),
        ("`wait` in a route", setup.groups.iter().any(|group| waits(&group.course))),
        ("a `duration` of over 4 billion steps", setup.settings.duration / setup.settings.dt > 4e9),
    ];
    let used: Vec<&str> = features.into_iter().filter_map(|(name, used)| used.then_some(name)).collect();
    if used.is_empty() { Ok(()) } else { Err(BackendError::lacks(setup, used.join(" and "))) }
}
