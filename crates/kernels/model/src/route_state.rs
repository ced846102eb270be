//! The router's state of one person. A back end only carries it along.

/// Three words, so that it fits a record beside the person's index.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RouteState {
    /// The part of the route that they are on.
    pub leg: u32,
    /// The navmesh triangle in which they were last found. It is only a hint.
    pub cell: u32,
    pub progress: LegProgress,
}

impl RouteState {
    pub fn on_leg(leg: u32) -> Self {
        Self { leg, cell: 0, progress: LegProgress::NOT_BEGUN }
    }
}

/// How far someone has got on their leg: a distance if they walk, and a time if they wait.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LegProgress(f32);

impl LegProgress {
    /// They have not been steered on this leg yet.
    pub const NOT_BEGUN: Self = Self(f32::INFINITY);

    pub fn has_begun(self) -> bool {
        self.0.is_finite()
    }

    pub fn walking(least_distance: f64) -> Self {
        Self(least_distance as f32)
    }

    /// For someone who walks, the least distance that they have had left, in m. Infinite until they begin.
    pub fn least_distance(self) -> f32 {
        self.0
    }

    pub fn waiting(until: f64) -> Self {
        Self(until as f32)
    }

    /// For someone who waits, the time at which they go on, in s.
    pub fn wait_end(self) -> f64 {
        self.0.into()
    }

    /// The form in which columns and checkpoints hold it.
    pub fn stored(self) -> f32 {
        self.0
    }

    pub fn from_stored(value: f32) -> Self {
        Self(value)
    }
}
