//! Floor plans in files of their own.

use std::path::Path;

use jostle_geometry::{Area, Outline, parse_wkt};

use crate::Named;
use crate::error::{Place, Result};
use crate::survey::Survey;
use crate::syntax::read_text;

pub struct PlanFile {
    pub walkable: Area,
    pub obstacles: Area,
    pub marks: Marks,
}

/// What a plan file names besides the floor.
#[derive(Default)]
pub struct Marks {
    pub exits: Vec<Named<Area>>,
    pub waypoints: Vec<Named<Area>>,
    pub start_areas: Vec<Named<Area>>,
}

pub fn read(path: &Path, survey: &mut Survey, _warnings: &mut Vec<String>) -> Result<PlanFile> {
    let place = Place::file(path.display());
    let layers = parse_wkt(&read_text(path)?).map_err(|cause| place.error(cause))?;
    let layer = |number: usize| layers.get(number).map_or(&[][..], Vec::as_slice);
    let walkable = survey.area(layer(0)).map_err(|cause| place.error(cause))?;
    let mut named = |stem: &str, outlines: &[Outline]| -> Result<Vec<Named<Area>>> {
        let each = (1..).zip(outlines.chunks(1)).map(|(number, outline)| {
            let name = format!("{stem}{number}");
            let shape = survey
                .area(outline)
                .map_err(|cause| Place { item: name.clone(), ..place.clone() }.error(cause))?;
            Ok(Named { name, shape })
        });
        each.collect()
    };
    let marks = Marks {
        exits: named("exit", layer(1))?,
        start_areas: named("start", layer(2))?,
        waypoints: Vec::new(),
    };
    Ok(PlanFile { walkable, obstacles: Area::default(), marks })
}
