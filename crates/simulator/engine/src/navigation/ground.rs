//! The mesh of one class of body with its gates, and a floor field on it.

use jostle_geometry::{Barriers, Bearing, FloorField, Gates, Mesh, MeshPoint, Queue};
use jostle_scenario::FieldMesh;

pub struct Ground {
    pub mesh: FieldMesh,
    pub gates: Gates,
    pub queues: Vec<Queue>,
}

pub struct Field {
    pub field: FloorField,
    /// By vertex, the first gate of its route. Empty unless queues are weighed.
    pub gates: Vec<u32>,
    /// By vertex, the stops of its first ride. Empty unless it may take a lift.
    pub rides: Vec<Option<[u16; 2]>>,
    /// By vertex, the target that its route ends at. Empty unless others have a say in anyone's.
    pub targets: Vec<u32>,
}

/// A field with all that it takes to read it.
#[derive(Clone, Copy)]
pub struct Way<'a> {
    pub ground: &'a Ground,
    pub field: &'a Field,
    /// Those that it was revised for.
    pub barriers: Option<&'a Barriers>,
}

impl<'a> Way<'a> {
    #[inline]
    pub fn mesh(self) -> &'a Mesh {
        &self.ground.mesh.mesh
    }

    #[inline(always)]
    pub fn at(self, spot: MeshPoint) -> Option<Bearing> {
        match self.barriers {
            None => self.field.field.at(self.mesh(), spot),
            Some(barriers) => barriers.bearing(self.mesh(), &self.field.field, spot),
        }
    }
}
