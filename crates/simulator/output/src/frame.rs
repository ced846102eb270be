//! The crowd at one moment, as the writers get it.

use jostle_engine::{Location, Locator};
use jostle_model::{Glimpse, Sample, Vec2};

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub number: u64,
    pub time: f64,
}

/// One person in a frame, in the user's coordinates.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    /// In the roster.
    pub index: u32,
    pub id: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub force: f64,
    /// In a building: the height, and the place among its names of where they are.
    pub z: f64,
    pub floor: u16,
}

impl Row {
    #[inline(always)]
    pub(crate) fn glimpsed(
        &Glimpse { position, velocity, force, index }: &Glimpse,
        locator: &Locator,
    ) -> Self {
        let velocity = velocity.map(f64::from).into();
        Self::of(&Sample { index, position, velocity, force: force.into(), ..Sample::default() }, locator)
    }

    #[inline(always)]
    pub fn of(person: &Sample, locator: &Locator) -> Self {
        let (&Sample { index, velocity, force, .. }, setup) = (person, &locator.setup);
        let Location { position, z, level } = locator.locate(person.position);
        let floor = setup.building().map_or(0, |building| building.levels[level as usize].name as u16);
        Self { index, id: setup.member(index).id, position, velocity, force, z, floor }
    }
}

/// The means of one frame.
pub struct Stats {
    pub inside: usize,
    pub mean_speed: f64,
    pub mean_force: f64,
    /// The wall time of a step since the frame before.
    pub step_seconds: f64,
}
