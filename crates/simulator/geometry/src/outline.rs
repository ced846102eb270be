//! Polygons as users give them, before any cleaning.

use std::str::FromStr;

use jostle_model::Vec2;
use wkt::Wkt;

use crate::ewkt::{flatten, split_srid};

/// WKT with deeper brackets than this is refused before the recursive parser sees it.
const MAX_NESTING: usize = 32;

/// The corners of a closed line, in either winding.
pub type Ring = Vec<Vec2>;

/// One polygon.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outline {
    pub outer: Ring,
    pub holes: Vec<Ring>,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum ShapeError {
    #[error("this is not valid WKT: {0}")]
    Syntax(String),
    #[error("the WKT's brackets nest more than {MAX_NESTING} deep")]
    Nesting,
    #[error("an area needs a POLYGON, but this WKT has a {0}")]
    NoSurface(&'static str),
    #[error("the outline crosses itself at ({:.3}, {:.3})", .0.x, .0.y)]
    CrossesItself(Vec2),
    #[error(
        "too many of its lines cross or crowd each other; remove hatching and lines that are drawn twice"
    )]
    Tangled,
}

impl Outline {
    pub fn rectangle(min: Vec2, max: Vec2) -> Self {
        Self { outer: vec![min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)], holes: Vec::new() }
    }

    pub fn rings(&self) -> impl Iterator<Item = &Ring> {
        std::iter::once(&self.outer).chain(&self.holes)
    }

    pub fn corners(&self) -> impl Iterator<Item = Vec2> {
        self.rings().flatten().copied()
    }

    pub fn map(&self, change: impl Fn(Vec2) -> Vec2) -> Self {
        let ring = |ring: &Ring| ring.iter().map(|&corner| change(corner)).collect();
        Self { outer: ring(&self.outer), holes: self.holes.iter().map(ring).collect() }
    }
}

/// The polygons of a WKT text, in layers.
///
/// JuPedSim's tools write a collection of collections: the walkable area, then exits, start areas and so
/// on. Such a text has one layer for each. Any other has a single layer.
pub fn parse_wkt(text: &str) -> Result<Vec<Vec<Outline>>, ShapeError> {
    let text = split_srid(text).1;
    check_brackets(text)?;
    let shape =
        Wkt::<f64>::from_str(&flatten(text)?).map_err(|cause| ShapeError::Syntax(cause.to_lowercase()))?;
    let is_collection = |shape: &Wkt<f64>| matches!(shape, Wkt::GeometryCollection(_));
    match &shape {
        Wkt::GeometryCollection(layers) if layers.geometries().iter().all(is_collection) => {
            // The later layers also hold points and lines.
            let layers = layers.geometries().iter().enumerate();
            layers.map(|(number, layer)| polygons(layer, number > 0)).collect()
        }
        _ => Ok(vec![polygons(&shape, false)?]),
    }
}

/// The parser stops at the end of the first shape, and would drop whatever follows.
fn check_brackets(text: &str) -> Result<(), ShapeError> {
    let mut depth = 0usize;
    for (at, character) in text.char_indices() {
        match character {
            '(' if depth == MAX_NESTING => return Err(ShapeError::Nesting),
            '(' => depth += 1,
            ')' if depth == 1 && !text[at + 1..].trim().is_empty() => {
                let cause = "text follows the shape; put several shapes in one GEOMETRYCOLLECTION";
                return Err(ShapeError::Syntax(cause.into()));
            }
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn polygons(shape: &Wkt<f64>, skip_others: bool) -> Result<Vec<Outline>, ShapeError> {
    let outline = |polygon: &wkt::types::Polygon<f64>| {
        let corners = |ring: &wkt::types::LineString<f64>| -> Ring {
            ring.coords().iter().map(|corner| Vec2::new(corner.x, corner.y)).collect()
        };
        let (outer, holes) = polygon.rings().split_first()?;
        Some(Outline { outer: corners(outer), holes: holes.iter().map(corners).collect() })
    };
    match shape {
        Wkt::Polygon(polygon) => Ok(outline(polygon).into_iter().collect()),
        Wkt::MultiPolygon(parts) => Ok(parts.polygons().iter().filter_map(outline).collect()),
        Wkt::GeometryCollection(parts) => {
            let parts = parts.geometries().iter().map(|part| polygons(part, skip_others));
            Ok(parts.collect::<Result<Vec<_>, _>>()?.concat())
        }
        _ if skip_others => Ok(Vec::new()),
        Wkt::Point(_) | Wkt::MultiPoint(_) => Err(ShapeError::NoSurface("POINT")),
        Wkt::LineString(_) | Wkt::MultiLineString(_) => Err(ShapeError::NoSurface("LINESTRING")),
    }
}
