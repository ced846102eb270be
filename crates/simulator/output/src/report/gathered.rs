//! What the report collects during a run.

use serde::{Deserialize, Serialize};

use super::density::Density;
use super::departures::Departures;
use super::replay::Replay;
use super::time_series::TimeSeries;

/// Checkpoints hold it, so the names in it and in its parts are a file format.
#[derive(Clone, Serialize, Deserialize)]
pub struct Gathered {
    pub(super) replay: Replay,
    pub(super) density: Density,
    pub(super) course: TimeSeries,
    pub(super) departures: Departures,
}
