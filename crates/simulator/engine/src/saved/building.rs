//! What a checkpoint holds of a run with floors. All its positions are then in layout coordinates.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SavedBuilding {
    /// Of each level along `y`. They tell how to read the positions.
    pub offsets: Vec<f64>,
    pub traffic: SavedTraffic,
    pub cars: Vec<Car>,
    pub transfers: Vec<Transfer>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SavedTraffic {
    /// By index.
    pub(crate) people: Vec<PackedWhereabouts>,
    /// By level.
    pub counts: Vec<LevelCount>,
    /// For each stair, those who have gone through any of its flights.
    pub users: Vec<BTreeSet<u32>>,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Whereabouts {
    /// `None` before they come in, and once they have left.
    pub level: Option<u32>,
    /// The level that they started on.
    pub home: u32,
    /// The flight that they last went through.
    pub last_flight: Option<u32>,
    /// On a flight, the end that they came in at: 0 is the bottom. `None` if they started on it.
    pub entry: Option<u8>,
}

/// The same in half the memory. Each option is one more than its value, or 0.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(from = "Whereabouts", into = "Whereabouts")]
pub(crate) struct PackedWhereabouts {
    level: u32,
    pub home: u32,
    /// The entry has the lowest two bits.
    last_flight_and_entry: u32,
}

impl From<Whereabouts> for PackedWhereabouts {
    /// A number that is too large for any building stays so.
    fn from(Whereabouts { level, home, last_flight, entry }: Whereabouts) -> Self {
        let packed = |value: Option<u32>, most: u32| value.map_or(0, |value| value.min(most - 1) + 1);
        let last_flight_and_entry = packed(last_flight, u32::MAX >> 2) << 2 | packed(entry.map(u32::from), 3);
        Self { level: packed(level, u32::MAX), home, last_flight_and_entry }
    }
}

impl From<PackedWhereabouts> for Whereabouts {
    fn from(PackedWhereabouts { level, home, last_flight_and_entry: both }: PackedWhereabouts) -> Self {
        let (last_flight, entry) = ((both >> 2).checked_sub(1), (both as u8 & 3).checked_sub(1));
        Self { level: level.checked_sub(1), home, last_flight, entry }
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct LevelCount {
    pub started: usize,
    /// When anyone last left it, and anyone who started on it.
    pub last_left: Option<f64>,
    pub last_starter_left: Option<f64>,
    /// How often a flight was gone through from end to end, and when first and last.
    pub passes: usize,
    pub first_pass: Option<f64>,
    pub last_pass: Option<f64>,
    /// At its bottom and its top.
    pub(crate) turns: [Turns; 2],
}

/// How two streams have lately come onto a flight. That from the floor counts up, and that along the stair down.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Turns {
    /// How many more have come from the one, and how many of one in a row.
    pub lead: i8,
    pub run: i8,
}

/// A lift's car. Its stops are numbered from the lowest.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Car {
    pub phase: Phase,
    /// When that phase began and will end.
    pub since: f64,
    pub until: f64,
    /// Where it is or was last, and where it is bound.
    pub stop: usize,
    pub next_stop: usize,
    pub riders: Vec<Rider>,
    /// How long they have kept its doors open at this stop.
    #[serde(default)]
    pub held_for: f64,
    /// How often someone got into the empty car, and how many have got out.
    pub trips: usize,
    pub carried: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    #[default]
    Idle,
    Moving,
    Opening,
    /// For one person's turn.
    Open,
    /// Open, but the lobby has no room for anyone to get out.
    Blocked,
    Closing,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Rider {
    pub index: u32,
    /// Where they get out.
    pub stop: usize,
    /// Where they stand.
    pub place: usize,
}

/// Someone who walks into a car or out of it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Transfer {
    pub index: u32,
    pub lift: usize,
    pub boards: bool,
    pub floor: usize,
    /// The points that are still to be passed, in the building's own coordinates.
    pub way: Vec<[f64; 2]>,
    pub speed: f64,
    pub deadline: f64,
}
