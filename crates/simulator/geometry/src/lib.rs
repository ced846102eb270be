//! The floor plan: areas, wall faces with their index, and routes that keep a body's clearance.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod area;
mod bottlenecks;
mod box_tree;
mod distance_table;
mod enclosure;
mod ewkt;
mod faces;
mod fans;
mod field;
mod gluing;
mod grid;
mod index;
mod levels;
mod mesh;
mod navmeshes;
mod noding;
mod occupancy;
mod outline;
mod path_map;
mod plan;
mod point_grid;
mod propagation;
mod region;
mod simplify;
mod stairway;
mod triangle;
mod triangulation;
mod window;
mod window_table;

pub use area::linework::{Filling, convex_hull, signed_size, simplified_line};
pub use area::{Area, sides};
pub use bottlenecks::bottlenecks;
pub use box_tree::{Bounds, BoxTree, bounds_round, overlap};
pub use enclosure::{Enclosure, LARGEST_SITE, LONGEST_WALLS, WIDEST_OPENING};
pub use ewkt::split_srid;
pub use field::{
    Barriers, Bearing, Cutout, EFFORT, FloorField, Gates, Label, NO_GATE, Node, PARTING, Queue, Queues,
    Revision, Rides, Seed, Stop, TINY_SIDE, march, march_again,
};
pub use grid::{Cell, CellShape, Grid};
pub use index::WallIndex;
pub use levels::{LevelShape, Levels, Opening, Role, open_spans, without_spans};
pub use mesh::{LONGEST_WALK, Mesh, MeshPoint};
pub use navmeshes::NavMeshes;
pub use noding::SNAP;
pub use noding::{Boxed, around, boxed, is_tangled, meeting_beyond};
pub use occupancy::{Occupancy, grid_square};
pub use outline::{Outline, Ring, ShapeError, parse_wkt};
pub use path_map::{PathStart, ShortestPathMap};
pub use plan::Plan;
pub use region::Region;
pub use stairway::{Station, cutter, facing, in_the_way, swept};
pub use triangle::Triangle;
