//! Plans in files of their own. `docs/importing.md` and `docs/ifc.md` describe them.
//!
//! Each format is read into a [`Plan`] in metres, whose floors are then cleaned in one way.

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
mod ifc;
mod islands;
mod layers;
mod problems;
mod repair;
mod rooms;
mod sealed;
mod sketch;
mod units;
mod walls;
mod wkt;

use std::path::Path;

use jostle_geometry::Outline;
use jostle_model::Segment;

pub use self::clean::{Marks, PlanFile, clean};
pub use self::crs::is_other_length;
pub use self::drawing::{ALL_STARTS, Drawing, Layer, Storey};
pub use self::formats::Options;
use self::formats::ending;
use crate::StairKind;
use crate::error::{Place, Result};
use crate::files::File;

/// All that a plan file holds, in its own coordinates.
pub struct Plan {
    pub place: Place,
    /// From the lowest up. There is at least one.
    pub storeys: Vec<Storey>,
    pub stairs: Vec<PlanStair>,
    /// What is worth no warning.
    pub assumptions: Vec<String>,
}

pub struct PlanStair {
    pub name: String,
    pub kind: StairKind,
    /// The storeys at its bottom and its top.
    pub floors: [usize; 2],
    pub stations: Vec<PlanStation>,
    pub headroom: f64,
}

/// A [`Station`](jostle_geometry::Station) as it was given.
pub struct PlanStation {
    pub line: Segment,
    pub elevation: f64,
    pub landing: Option<Outline>,
}

impl Plan {
    pub fn has_floors(&self) -> bool {
        self.storeys[0].name.is_some()
    }
}

pub fn read(file: &File, options: &Options, warnings: &mut Vec<String>) -> Result<Plan> {
    if ifc::ENDINGS.contains(&ending(&file.path).as_str()) {
        return ifc::read(file, options, warnings);
    }
    let storeys = formats::read(file, options, warnings)?;
    Ok(Plan { place: file.place(), storeys, stairs: Vec::new(), assumptions: Vec::new() })
}

/// Whether a file is named as only a plan is.
pub fn is_plan(path: &Path) -> bool {
    ["wkt", "geojson", "dxf", "dwg"].iter().chain(&ifc::ENDINGS).any(|&known| known == ending(path))
}
