//! Turns a back end's positions into places that a user knows.

use std::sync::Arc;

use jostle_model::Vec2;
use jostle_scenario::Setup;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Location {
    /// In the user's coordinates.
    pub position: Vec2,
    /// Both are 0 without floors.
    pub z: f64,
    pub level: u32,
}

/// It holds for the moment at which it was made.
#[derive(Clone)]
pub struct Locator {
    pub setup: Arc<Setup>,
    /// The elevation of each lift.
    pub(crate) cars: Vec<f64>,
}

impl Locator {
    #[inline(always)]
    pub fn locate(&self, position: Vec2) -> Location {
        let Some((building, layout)) = self.setup.building_and_layout() else {
            return Location { position: position + self.setup.origin, z: 0.0, level: 0 };
        };
        let spot = layout.locate(position);
        Location {
            position: spot.point + self.setup.origin,
            z: building.height(spot, &self.cars),
            level: spot.level as u32,
        }
    }
}
