//! The floor plan: areas, wall faces with their index, and shortest ways that keep a body's clearance.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod area;
mod berth;
mod corner_clearance;
mod distance_table;
mod faces;
mod index;
mod mesh;
mod navmeshes;
mod noding;
mod occupancy;
mod outline;
mod path_map;
mod plan;
mod propagation;
mod region;
mod simplify;
mod triangle;
mod window;
mod window_table;

pub use area::Area;
pub use berth::{NEAR, ROOMY, WIDEST_BERTH};
pub use index::WallIndex;
pub use mesh::{LONGEST_WALK, Mesh, MeshPoint};
pub use navmeshes::NavMeshes;
pub use noding::meeting_beyond;
pub use occupancy::Occupancy;
pub use outline::{Outline, Ring, ShapeError, parse_wkt};
pub use path_map::{PASSED, PathStart, ShortestPathMap};
pub use plan::Plan;
pub use region::Region;
pub use triangle::Triangle;
pub use window::Window;
pub use window_table::WindowTable;
