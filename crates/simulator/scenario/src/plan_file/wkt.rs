//! Plans as well-known text.

use jostle_geometry::{Outline, parse_wkt, split_srid};

use super::crs;
use super::drawing::Layer;
use super::formats::Options;
use super::problems::Problems;
use super::sketch::{Figure, Form, Sketch, extent, open_ring};
use super::units::Scale;
use crate::error::{Place, Result};
use crate::files::File;
use crate::limits;

/// The order of the collections that JuPedSim's tools write, after the walkable area.
const MARKS: [(Layer, &str); 3] =
    [(Layer::Exits, "exit"), (Layer::Starts, "start"), (Layer::Waypoints, "waypoint")];

pub fn read(file: &File, options: &Options, problems: &mut Problems) -> Result<Sketch> {
    let (text, place) = (file.text()?, file.place());
    if options.layers.is_set() {
        return Err(place.error("WKT has no layers; remove `layers`, which is for DXF and GeoJSON"));
    }
    if text.matches(',').nth(limits::VERTICES).is_some() {
        return Err(place.error(limits::too_many_vertices()));
    }
    let declared =
        split_srid(&text).0.and_then(|srid| crs::declared(srid, options.units.is_some(), &place, problems));
    let open = |Outline { outer, holes }| Outline {
        outer: open_ring(outer),
        holes: holes.into_iter().map(open_ring).collect(),
    };
    let mut layers = parse_wkt(&text).map_err(|cause| place.error(cause))?.into_iter();
    let floor = Form::Fill(layers.next().unwrap_or_default().into_iter().map(open).collect());
    let mut figures = vec![Figure::new(Layer::Walkable, floor, &place)];
    for ((layer, stem), outlines) in MARKS.into_iter().zip(layers) {
        figures.extend((1..).zip(outlines).map(|(number, outline)| {
            let place = Place { item: format!("{stem}{number}"), ..place.clone() };
            Figure::new(layer, Form::Fill(vec![open(outline)]), &place)
        }));
    }
    let size = extent(figures.iter()).ok_or_else(|| place.error("no polygon in it is a walkable area"))?;
    let scale = Scale::choose(options.units, declared, size, &place, &mut problems.warnings)?;
    figures.iter_mut().for_each(|figure| figure.form.transform(|point| scale.apply(point)));
    Ok(Sketch { figures, ..Sketch::default() })
}
