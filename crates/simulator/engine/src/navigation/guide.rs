//! What following a path gives.

use jostle_model::Aim;

/// An aim, and the distance that is left.
pub struct Guide {
    pub aim: Aim,
    pub remaining: f64,
}
