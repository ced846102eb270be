//! Plans as DXF. The group codes are read here, since no entity may be passed over in silence.

mod axes;
mod clip;
mod curves;
mod document;
mod entities;
mod groups;
mod hatches;
mod header;
mod meshes;
mod polylines;
mod references;
mod splines;
mod text;
mod tracer;

use self::tracer::Tracer;
use super::drawing::Layer;
use super::formats::Options;
use super::problems::Problems;
use super::sketch::{Sketch, extent};
use super::units::Scale;
use crate::error::Result;
use crate::files::File;

/// A curve's chords stay this close to it, in m.
const CURVE_TOLERANCE: f64 = 0.005;

pub fn read(file: &File, options: &Options, problems: &mut Problems) -> Result<Sketch> {
    let (sheets, place) = (references::load(file, &options.layers)?, file.place());
    // How finely curves are cut depends on the units, and those on a first look at the size.
    let rough = Tracer::trace(&sheets, f64::INFINITY)?;
    let mut own = Problems::default();
    let declared = header::declared(&sheets[0].document, options.units.is_some(), &mut own);
    rough.census.check(&options.layers, &place, &mut own);
    let has_floor = rough.figures.iter().any(|figure| figure.layer == Layer::Walkable);
    let scale = match extent(rough.figures.iter()) {
        _ if rough.has_hidden_floor && !has_floor => Err(place.error(
            "its walkable area is frozen, switched off or invisible; show it, and save the drawing again",
        )),
        Some(size) => Scale::choose(options.units, declared, size, &place, &mut own.warnings),
        None => Err(place.error(rough.census.no_usable_layer())),
    };
    let scale = match scale {
        Ok(scale) => scale,
        Err(error) => {
            *problems = rough.problems.and(own);
            return Err(error);
        }
    };
    rough.census.warn_of_unread(&options.layers, &place, &mut own);
    drop(rough);
    let mut fine = Tracer::trace(&sheets, CURVE_TOLERANCE / scale.factor.max_element())?;
    *problems = fine.problems.and(own);
    fine.figures.iter_mut().for_each(|figure| figure.form.transform(|point| scale.apply(point)));
    Ok(Sketch { figures: fine.figures, is_loose: true, ..Sketch::default() })
}
