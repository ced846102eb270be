//! Floor plans in files of their own. `docs/importing.md` describes them.
//!
//! Each format is read into a [`Drawing`], which is then brought to metres and cleaned in one way.

mod drawing;
mod dxf;
mod geojson;
mod units;
mod wkt;

use std::collections::HashSet;
use std::path::Path;

use jostle_geometry::Area;
use jostle_model::Segment;

use self::drawing::{Drawing, Layer};
use self::units::Scale;
pub use self::units::Units;
use crate::error::{Result, excerpt};
use crate::files::File;
use crate::local_origin::LocalOrigin;
use crate::{Named, limits};

/// The name of all start areas together.
const ALL_STARTS: &str = "starts";

pub struct PlanFile {
    pub walkable: Area,
    pub obstacles: Area,
    pub walls: Vec<Segment>,
    pub marks: Marks,
}

/// What a plan file names besides the floor.
#[derive(Default)]
pub struct Marks {
    pub exits: Vec<Named<Area>>,
    pub waypoints: Vec<Named<Area>>,
    pub start_areas: Vec<Named<Area>>,
}

pub fn read(
    file: &File,
    units: Option<Units>,
    local_origin: &mut LocalOrigin,
    warnings: &mut Vec<String>,
) -> Result<PlanFile> {
    let place = file.place();
    let mut measure = |drawing: Drawing| -> Result<(Drawing, Scale)> {
        let bounds = drawing.bounds().ok_or_else(|| place.error("no polygon in it is a walkable area"))?;
        Ok((drawing, Scale::choose(units, None, bounds, &place, warnings)?))
    };
    let (mut drawing, scale) = match ending(&file.path).as_str() {
        "wkt" | "txt" => measure(wkt::read(file, &place)?)?,
        "geojson" | "json" => measure(geojson::read(file, &place)?)?,
        "dxf" => dxf::read(file, units, &place, warnings)?,
        "dwg" => return Err(place.error("DWG cannot be read; save the drawing as DXF")),
        _ => return Err(place.error("a plan's name must end in .wkt, .geojson or .dxf")),
    };
    warnings.append(&mut drawing.warnings);
    if drawing.corners() > limits::VERTICES {
        return Err(place.error(limits::too_many_vertices()));
    }
    clean(&drawing, &scale, local_origin)
}

/// Whether a file is named as only a plan is.
pub fn is_plan(path: &Path) -> bool {
    ["wkt", "geojson", "dxf", "dwg"].contains(&ending(path).as_str())
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn clean(drawing: &Drawing, scale: &Scale, local_origin: &mut LocalOrigin) -> Result<PlanFile> {
    let mut taken = HashSet::from([ALL_STARTS.to_owned()]);
    let mut areas = |layer: Layer, stem: Option<&str>| -> Result<Vec<Named<Area>>> {
        let each = (1..).zip(drawing.shapes.iter().filter(|shape| shape.layer == layer));
        each.map(|(number, shape)| {
            let name = stem.map(|stem| shape.name.clone().unwrap_or_else(|| format!("{stem}{number}")));
            if let Some(name) = name.as_ref().filter(|&name| !taken.insert(name.clone())) {
                return Err(shape.place.error(format!("the name `{}` is used twice", excerpt(name))));
            }
            let outlines: Vec<_> = shape.outlines.iter().map(|part| part.map(|p| scale.apply(p))).collect();
            let area = local_origin.area(&outlines).map_err(|cause| shape.place.error(cause))?;
            Ok(Named { name: name.unwrap_or_default(), shape: area })
        })
        .collect()
    };
    let union = |areas: &[Named<Area>]| match areas {
        [only] => only.shape.clone(),
        _ => Area::union(&Vec::from_iter(areas.iter().map(|area| &area.shape))),
    };
    let walkable = union(&areas(Layer::Walkable, None)?);
    let obstacles = union(&areas(Layer::Obstacles, None)?);
    let mut marks = Marks {
        exits: areas(Layer::Exits, Some("exit"))?,
        waypoints: areas(Layer::Waypoints, Some("waypoint"))?,
        start_areas: areas(Layer::Starts, Some("start"))?,
    };
    if !marks.start_areas.is_empty() {
        marks.start_areas.push(Named { name: ALL_STARTS.into(), shape: union(&marks.start_areas) });
    }
    let mut walls = Vec::new();
    for (line, place) in &drawing.walls {
        let points = line.iter().map(|&point| local_origin.point(scale.apply(point)));
        let mut points = points.collect::<Result<Vec<_>, _>>().map_err(|cause| place.error(cause))?;
        points.dedup_by(|next, kept| next.distance(*kept) < 1e-4);
        walls.extend(points.windows(2).map(|ends| Segment::new(ends[0], ends[1])));
    }
    Ok(PlanFile { walkable, obstacles, walls, marks })
}
