//! The trajectory formats. `docs/trajectory-formats.md` describes them.

mod backlog;
mod csv;
mod digits;
mod forecast;
mod parquet;
mod sqlite;
mod txt;
mod walkable;
mod writer;

use std::collections::BTreeSet;

use jostle_engine::Simulation;

pub(crate) use self::backlog::Backlog;
pub(crate) use self::forecast::forecast;
use self::walkable::Walkable;
use self::writer::FrameWriter;
use crate::error::Result;
use crate::format::Format;
use crate::table::FloorCells;
use crate::written::Opening;

/// One writer for all of `formats`, if there are any.
pub(crate) fn writer(
    formats: &[Format],
    opening: Opening,
    simulation: &mut Simulation,
    frame_rate: f64,
) -> Result<Option<Backlog>> {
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
    let writers = BTreeSet::from_iter(formats).into_iter().map(create).collect::<Result<Vec<_>>>()?;
    Ok((!writers.is_empty()).then(|| Backlog::new(writers, simulation.machine().clone())))
}
