//! Reads a drawing of any format into its storeys.

use std::path::Path;

use super::drawing::Storey;
use super::finish::finish;
use super::layers::LayerMap;
use super::problems::Problems;
use super::units::Units;
use super::{dxf, geojson, wkt};
use crate::error::{Place, Result, excerpt};
use crate::files::File;
use crate::syntax::Table;

/// What a scenario says about its plan file.
#[derive(Default)]
pub struct Options {
    pub units: Option<Units>,
    pub layers: LayerMap,
}

impl Options {
    pub fn read(table: &Table) -> Result<Self> {
        let options = Self {
            units: table.read("units", Units::read)?,
            layers: table.read("layers", LayerMap::read)?.unwrap_or_default(),
        };
        match (table.get("file"), table.get("units"), table.get("layers")) {
            (None, Some(units), _) => {
                Err(units.error("this is only for a plan `file`; the scenario is in metres"))
            }
            (None, _, Some(layers)) => Err(layers.error("this is only for a plan `file`")),
            _ => Ok(options),
        }
    }
}

/// The storeys from the lowest up. Their drawings are final: in metres, repaired, and with all that is
/// inferred, so that they come back unchanged from a GeoJSON file that holds them.
pub fn read(file: &File, options: &Options, warnings: &mut Vec<String>) -> Result<Vec<Storey>> {
    let mut problems = Problems::default();
    let storeys = storeys(file, options, &mut problems);
    problems.conclude(storeys, &file.place(), warnings)
}

fn storeys(file: &File, options: &Options, problems: &mut Problems) -> Result<Vec<Storey>> {
    let place = file.place();
    let sketches = match ending(&file.path).as_str() {
        "wkt" | "txt" => vec![(None, 0.0, wkt::read(file, options, problems)?)],
        "geojson" | "json" => geojson::read(file, options, problems)?,
        "dxf" => vec![(None, 0.0, dxf::read(file, options, problems)?)],
        "dwg" => return Err(place.error("DWG cannot be read; save the drawing as DXF")),
        _ => return Err(place.error("a plan's name must end in .wkt, .geojson or .dxf")),
    };
    let mut storeys = Vec::new();
    for (name, elevation, sketch) in sketches {
        let item = name.as_ref().map_or(String::new(), |name: &String| format!("level `{}`", excerpt(name)));
        let drawing = finish(sketch, &options.layers, &Place { item, ..place.clone() }, problems);
        storeys.extend(problems.note(drawing).map(|drawing| Storey { name, elevation, drawing }));
    }
    Ok(storeys)
}

pub fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
