//! The trajectory formats. `docs/trajectory-formats.md` describes them.

mod csv;
mod digits;
mod parquet;
mod sqlite;
mod txt;
mod walkable;
mod writer;

use std::collections::BTreeSet;

use jostle_engine::Simulation;

use self::walkable::Walkable;
pub(crate) use self::writer::FrameWriter;
use crate::error::Result;
use crate::format::Format;
use crate::table::FloorCells;
use crate::written::Opening;

pub(crate) fn writers(
    formats: &[Format],
    opening: Opening,
    simulation: &mut Simulation,
    frame_rate: f64,
) -> Result<Vec<Box<dyn FrameWriter>>> {
    let (setup, mut walkable) = (simulation.setup().clone(), None);
    if setup.building().is_some() && !formats.is_empty() {
        walkable::write_floors(opening.folder, simulation)?;
    }
    let create = |format: &Format| -> Result<Box<dyn FrameWriter>> {
        let measure = || Walkable::new(simulation);
        Ok(match format {
            Format::Csv => Box::new(csv::Csv::open(opening, FloorCells::of(&setup))?),
            Format::Sqlite => Box::new(sqlite::Sqlite::open(
                opening,
                &setup,
                walkable.get_or_insert_with(measure),
                frame_rate,
            )?),
            Format::Txt => Box::new(txt::Txt::open(
                opening,
                walkable.get_or_insert_with(measure),
                frame_rate,
                FloorCells::of(&setup),
            )?),
            Format::Parquet => Box::new(parquet::Parquet::open(opening, frame_rate, &setup)?),
        })
    };
    BTreeSet::from_iter(formats).into_iter().map(create).collect()
}
