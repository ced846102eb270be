//! Floor plans in files of their own. `docs/importing.md` describes them.
//!
//! Each format is read into a [`Drawing`](drawing::Drawing) in metres, which is then cleaned in one way.

mod census;
mod chains;
mod clean;
mod crs;
mod drawing;
mod dxf;
mod exits;
mod finish;
mod formats;
mod gaps;
mod geojson;
mod islands;
mod layers;
mod problems;
mod repair;
mod rooms;
mod sketch;
mod units;
mod walls;
mod wkt;

use std::path::Path;

pub use self::clean::{Marks, PlanFile, clean};
pub use self::crs::is_other_length;
pub use self::formats::Options;
use self::formats::ending;
use crate::error::Result;
use crate::files::File;
use crate::local_origin::LocalOrigin;

pub fn read(
    file: &File,
    options: &Options,
    local_origin: &mut LocalOrigin,
    warnings: &mut Vec<String>,
) -> Result<PlanFile> {
    match &formats::read(file, options, warnings)?[..] {
        [storey] => clean(&storey.drawing, local_origin),
        _ => Err(file.place().error("has several levels; put each in a file of its own, under [[floors]]")),
    }
}

/// Whether a file is named as only a plan is.
pub fn is_plan(path: &Path) -> bool {
    ["wkt", "geojson", "dxf", "dwg"].contains(&ending(path).as_str())
}
