//! The trajectory formats. `docs/trajectory-formats.md` describes them.

mod csv;
mod digits;
mod parquet;
mod sqlite;
mod txt;
mod walkable;

use std::collections::BTreeSet;

use jostle_engine::Simulation;
use serde::{Deserialize, Serialize};

pub(crate) use self::parquet::ParquetTail;
pub(crate) use self::sqlite::SqliteTail;
use self::walkable::Walkable;
use crate::folder::Result;
use crate::frames::FrameWriter;
use crate::recorder::Opening;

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

pub(crate) fn writers(
    formats: &[Format],
    opening: Opening,
    simulation: &mut Simulation,
    frame_rate: f64,
) -> Result<Vec<Box<dyn FrameWriter>>> {
    let (setup, mut walkable) = (simulation.setup().clone(), None);
    let create = |format: &Format| -> Result<Box<dyn FrameWriter>> {
        let measure = || Walkable::new(simulation);
        Ok(match format {
            Format::Csv => Box::new(csv::Csv::open(opening)?),
            Format::Sqlite => Box::new(sqlite::Sqlite::open(
                opening,
                &setup,
                walkable.get_or_insert_with(measure),
                frame_rate,
            )?),
            Format::Txt => {
                Box::new(txt::Txt::open(opening, walkable.get_or_insert_with(measure), frame_rate)?)
            }
            Format::Parquet => Box::new(parquet::Parquet::open(opening, frame_rate)?),
        })
    };
    BTreeSet::from_iter(formats).into_iter().map(create).collect()
}

/// To the four decimals of the text formats, so that every format has the same positions.
fn rounded(value: f64) -> f64 {
    (value.abs() * 1e4 + 0.5).floor().copysign(value) / 1e4 + 0.0
}
