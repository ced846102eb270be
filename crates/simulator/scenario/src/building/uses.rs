//! The ways between floors that someone takes.

use super::StairKind;

/// A set of [`Self::NAMES`], one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Uses(u8);

impl Default for Uses {
    fn default() -> Self {
        Self(Self::STAIRS | Self::RAMPS | Self::ESCALATORS)
    }
}

impl Uses {
    pub const NAMES: [&str; 4] = ["stairs", "ramps", "escalators", "lifts"];
    /// How many sets there are.
    pub const COUNT: usize = 1 << Self::NAMES.len();
    pub const ALL: Self = Self(Self::COUNT as u8 - 1);
    const STAIRS: u8 = 1;
    const RAMPS: u8 = 2;
    const ESCALATORS: u8 = 4;
    const LIFTS: u8 = 8;

    /// Given by their places in [`Self::NAMES`].
    pub fn of(ways: impl IntoIterator<Item = usize>) -> Self {
        Self(ways.into_iter().fold(0, |bits, way| bits | 1 << way))
    }

    pub fn with(self, way: usize) -> Self {
        Self(self.0 | 1 << way)
    }

    /// Below [`Self::COUNT`].
    pub fn number(self) -> usize {
        self.0.into()
    }

    pub fn allows(self, kind: StairKind) -> bool {
        let bit = match kind {
            StairKind::Stair => Self::STAIRS,
            StairKind::Ramp => Self::RAMPS,
            StairKind::Escalator(_) => Self::ESCALATORS,
        };
        self.0 & bit != 0
    }

    pub fn has_lifts(self) -> bool {
        self.0 & Self::LIFTS != 0
    }

    /// Those that an exact shortest path can take.
    pub fn on_foot(self) -> Self {
        Self(self.0 & (Self::STAIRS | Self::RAMPS))
    }

    /// All such sets, by number.
    pub fn each_on_foot() -> impl ExactSizeIterator<Item = Self> {
        (0..=Self::STAIRS | Self::RAMPS).map(Self)
    }
}
