//! Stairs and ramps. Treads that follow each other make a chain, and a chain between two floors a stair.

mod chains;
mod ends;
mod flights;

use jostle_geometry::Station;

pub use self::chains::chains;
pub use self::ends::{join, with_room};

pub struct Stairway {
    pub name: String,
    /// What messages call it.
    pub label: String,
    pub is_ramp: bool,
    /// At its bottom and its top.
    pub levels: [usize; 2],
    /// Each line has the way up on its left.
    pub stations: Vec<Station>,
}

impl Stairway {
    /// The lines at its bottom and its top, each with its floor on the left.
    pub fn ends(&self) -> [(usize, jostle_model::Segment); 2] {
        let (first, last) = (&self.stations[0], &self.stations[self.stations.len() - 1]);
        [(self.levels[0], first.line.reversed()), (self.levels[1], last.line)]
    }
}
