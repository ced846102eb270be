//! `summary.json`. The `jostle` crate offers these types, so they may only grow.

use serde::{Deserialize, Serialize};

macro_rules! records {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[non_exhaustive]
        $item
    )*};
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Everyone arrived.
    Finished,
    /// The limit on time or steps came first.
    Duration,
    /// Nobody got any closer for 30 s.
    Stalled,
    /// The run was stopped from outside, or has not ended yet.
    #[default]
    Interrupted,
}

records! {
    /// The outcome of a run. Units are metres, seconds and newtons.
    pub struct Summary {
        pub format_version: u32,
        pub status: Status,
        pub scenario: String,
        pub model: String,
        pub seed: u64,
        pub backend: String,
        pub precision: String,
        pub threads: usize,
        pub dt: f64,
        /// The true number of frames a second, which divides the steps evenly. `None` without a recording.
        pub frame_rate: Option<f64>,
        pub steps: u64,
        pub simulated_seconds: f64,
        /// `None` unless everyone arrived.
        pub evacuation_time: Option<f64>,
        pub people: Headcount,
        pub targets: Vec<TargetSummary>,
        pub sources: Vec<SourceSummary>,
        pub measuring_lines: Vec<LineSummary>,
        pub measuring_areas: Vec<AreaSummary>,
        /// `None` for a model without bodies.
        pub pressure: Option<PressureSummary>,
        pub stability: StabilitySummary,
        /// The first hundred of those who stalled.
        pub stalled: Vec<StalledPerson>,
        pub warnings: Vec<String>,
        pub timing: Timing,
    }

    /// `total` is the sum of the others.
    pub struct Headcount {
        pub total: usize,
        pub arrived: usize,
        pub inside: usize,
        /// Those whom a source has yet to release.
        pub waiting: usize,
    }

    /// Who left by one target.
    pub struct TargetSummary {
        pub name: String,
        pub arrived: usize,
        pub last_time: Option<f64>,
    }

    /// How one source fared.
    pub struct SourceSummary {
        pub name: String,
        pub released: usize,
        /// Those who were due and found no room, at the end and at the worst moment.
        pub blocked: usize,
        pub most_blocked: usize,
    }

    /// Crossings of one measuring line. Forward is from left to right, as seen along it.
    pub struct LineSummary {
        pub name: String,
        pub forward: usize,
        pub backward: usize,
        pub first_time: Option<f64>,
        pub last_time: Option<f64>,
        /// Crossings a second in either direction, between the first and the last.
        pub flow: Option<f64>,
    }

    /// Means over the run in one measuring area.
    pub struct AreaSummary {
        pub name: String,
        pub mean_density: f64,
        pub peak_density: f64,
        /// `None` if nobody was ever in it.
        pub mean_speed: Option<f64>,
    }

    /// Pressure on people, in N/m.
    pub struct PressureSummary {
        pub peak: f64,
        /// That of helbing2000. It means no injury in the other models.
        pub injury_threshold: f64,
        /// How many were above the threshold at some time.
        pub above_threshold: usize,
    }

    /// How often the run needed sub-steps or implicit contacts.
    pub struct StabilitySummary {
        /// Steps that were cut into sub-steps.
        pub divided_steps: u64,
        pub most_substeps: u32,
        /// Steps in which someone's contact forces were taken implicitly.
        pub implicit_steps: u64,
    }

    /// Someone who got stuck, and where.
    pub struct StalledPerson {
        pub id: u32,
        pub x: f64,
        pub y: f64,
    }

    /// Wall time.
    pub struct Timing {
        pub setup_seconds: f64,
        /// All stepping: routing, sorting, forces, integration and arrivals.
        pub step_seconds: f64,
        pub output_seconds: f64,
        pub person_steps: u64,
    }
}

impl Summary {
    /// From a result folder, if it has one that can be read.
    pub(crate) fn read(folder: &std::path::Path) -> Option<Self> {
        serde_json::from_slice(&std::fs::read(folder.join("summary.json")).ok()?).ok()
    }
}
