//! Reads a drawing of any format into its storeys.

use std::path::Path;

use super::drawing::{Drawing, Storey};
use super::layers::LayerMap;
use super::units::{Scale, Units};
use super::{dxf, geojson, wkt};
use crate::error::Result;
use crate::files::File;
use crate::limits;
use crate::syntax::Table;

/// What a scenario says about its plan file.
#[derive(Default)]
pub struct Options {
    pub units: Option<Units>,
    pub layers: Option<LayerMap>,
}

impl Options {
    pub fn read(table: &Table) -> Result<Self> {
        let options =
            Self { units: table.read("units", Units::read)?, layers: table.read("layers", LayerMap::read)? };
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
    let place = file.place();
    let measure = |drawing: Drawing, warnings: &mut Vec<String>| -> Result<(Drawing, Scale)> {
        let bounds = drawing.bounds().ok_or_else(|| place.error("no polygon in it is a walkable area"))?;
        Ok((drawing, Scale::choose(options.units, None, bounds, &place, warnings)?))
    };
    let (mut drawing, scale) = match ending(&file.path).as_str() {
        "wkt" | "txt" => measure(wkt::read(file, &place)?, warnings)?,
        "geojson" | "json" => measure(geojson::read(file, &place, warnings)?, warnings)?,
        "dxf" => dxf::read(file, options.units, &place, warnings)?,
        "dwg" => return Err(place.error("DWG cannot be read; save the drawing as DXF")),
        _ => return Err(place.error("a plan's name must end in .wkt, .geojson or .dxf")),
    };
    if drawing.corners() > limits::VERTICES {
        return Err(place.error(limits::too_many_vertices()));
    }
    drawing.transform(|point| scale.apply(point));
    Ok(vec![Storey { name: None, elevation: 0.0, drawing }])
}

pub fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
