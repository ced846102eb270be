//! What following a path gives.

use jostle_model::{Aim, Vec2};

/// An aim, and the distance that is left.
pub struct Guide {
    pub aim: Aim,
    pub remaining: f64,
}

impl Guide {
    /// Within its destination, a field has no direction.
    pub fn leads_on(&self) -> bool {
        self.aim.offset != Vec2::ZERO
    }
}
