//! The choice of trajectory files.

use serde::{Deserialize, Serialize};

/// A file format for trajectories.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// `trajectories.csv`.
    Csv,
    /// `trajectories.sqlite`, in version 2 of JuPedSim's layout, with the geometry.
    Sqlite,
    /// `trajectories.txt` for PedPy, with the geometry in `trajectories.wkt`.
    Txt,
    /// `trajectories.parquet`, with the columns of the CSV file.
    Parquet,
}
