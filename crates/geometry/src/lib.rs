//! The floor plan: areas, wall faces with their index, and shortest ways that keep a body's clearance.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod area;
mod beam;
mod faces;
mod field;
mod index;
mod mesh;
mod noding;
mod outline;
mod plan;
mod propagation;

pub use area::Area;
pub use field::{Field, Way};
pub use index::WallIndex;
pub use mesh::{Mesh, Spot};
pub use outline::{Outline, Ring, ShapeError, parse_wkt};
pub use plan::Plan;
