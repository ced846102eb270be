//! Plans as well-known text.

use jostle_geometry::parse_wkt;

use super::drawing::{Drawing, Layer, Shape};
use crate::error::{Place, Result};
use crate::files::File;
use crate::limits;

/// The order of the collections that JuPedSim's tools write, after the walkable area.
const MARKS: [(Layer, &str); 3] =
    [(Layer::Exits, "exit"), (Layer::Starts, "start"), (Layer::Waypoints, "waypoint")];

pub fn read(file: &File, place: &Place) -> Result<Drawing> {
    let text = file.text()?;
    if text.matches(',').nth(limits::VERTICES).is_some() {
        return Err(place.error(limits::too_many_vertices()));
    }
    let mut layers = parse_wkt(&text).map_err(|cause| place.error(cause))?.into_iter();
    let outlines = layers.next().unwrap_or_default();
    let mut shapes = vec![Shape { layer: Layer::Walkable, name: None, outlines, place: place.clone() }];
    for ((layer, stem), outlines) in MARKS.into_iter().zip(layers) {
        shapes.extend((1..).zip(outlines).map(|(number, outline)| {
            let place = Place { item: format!("{stem}{number}"), ..place.clone() };
            Shape { layer, name: None, outlines: vec![outline], place }
        }));
    }
    Ok(Drawing { shapes, ..Drawing::default() })
}
