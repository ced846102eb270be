//! Bounds the memory of routing. Each shortest-path map gets an equal share, which is fixed at load, so that
//! the form of a map never depends on which were made first.

use jostle_model::Vec2;

/// For all maps that people share, and as much again for all personal ones, in bytes.
const POOL: usize = 512 << 20;

/// A map takes several times its size while it is made.
const LARGEST_MAP: usize = 128 << 20;

#[derive(Default)]
pub struct MapBudget {
    /// Whether anyone follows a map. If not, they walk straight.
    pub is_routed: bool,
    /// The same for those with a personal goal.
    pub goals_are_routed: bool,
    /// Whether the maps that people share are floor fields.
    pub has_fields: bool,
    /// The goals that have one map for all their people. The others have a focused map for each person.
    pub shared_goals: Vec<Vec2>,
    pub(crate) shared_maps: usize,
    pub(crate) personal_maps: usize,
}

impl MapBudget {
    /// A goal is shared if there are at most this many, or if it has at least this many people.
    pub const SHARED_GOALS: usize = 32;

    /// The states of the doors whose maps or fields a run keeps.
    pub const KEPT_STATES: usize = 4;

    /// The most that personal maps may hold in all, in bytes. One that finds no room is made at each use.
    pub const PERSONAL_BYTES: usize = POOL + POOL / 4;

    /// The allowance of a shared map in bytes, after this many were `added` during the run.
    pub fn shared_allowance(&self, added: usize) -> usize {
        (POOL / (self.shared_maps + added).max(1)).min(LARGEST_MAP)
    }

    pub fn personal_allowance(&self, added: usize) -> usize {
        (POOL / (self.personal_maps + added).max(1)).min(LARGEST_MAP)
    }

    /// A goal in a form that can be hashed.
    pub fn key(goal: Vec2) -> [u64; 2] {
        goal.to_array().map(f64::to_bits)
    }
}
