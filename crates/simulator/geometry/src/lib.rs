//! The floor plan: areas, wall faces with their index, and shortest ways that keep a body's clearance.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod area;
mod atlas;
mod beam;
mod faces;
mod field;
mod index;
mod leeway;
mod mesh;
mod noding;
mod occupancy;
mod outline;
mod plan;
mod propagation;
mod region;

pub use area::Area;
pub use atlas::Atlas;
pub use beam::Beam;
pub use field::{Field, PASSED, Way};
pub use index::WallIndex;
pub use leeway::{NEAR, ROOMY, WIDEST_BERTH};
pub use mesh::{LONGEST_WALK, Mesh, Spot, Triangle};
pub use occupancy::Occupancy;
pub use outline::{Outline, Ring, ShapeError, parse_wkt};
pub use plan::Plan;
pub use region::Region;
