//! The colours of the pictures and of the report.

use crate::LevelKind;

/// Red, green and blue.
pub type Colour = [u8; 3];

pub const FLOOR: Colour = [255, 255, 255];
pub const OUTSIDE: Colour = [228, 232, 238];
pub const WALL: Colour = [38, 48, 62];
pub const TARGET: Colour = [199, 235, 212];
pub const TARGET_INK: Colour = [22, 101, 58];
pub const HAZARD: Colour = [226, 222, 218];
pub const SEALED: Colour = [248, 200, 200];
pub const ZONE: Colour = [250, 240, 212];
pub const MEASURED: Colour = [170, 110, 230];
pub const DOOR: Colour = [190, 40, 40];
pub const FAINT: Colour = [112, 124, 140];
pub const STAIR: Colour = [243, 238, 226];
pub const ESCALATOR: Colour = [214, 230, 245];
pub const LIFT: Colour = [106, 90, 180];

pub fn of_level(kind: LevelKind) -> Colour {
    match kind {
        LevelKind::Floor => FLOOR,
        LevelKind::Landing | LevelKind::Stair | LevelKind::Ramp => STAIR,
        LevelKind::Escalator | LevelKind::Lift => ESCALATOR,
    }
}

/// Six of Okabe and Ito's, which colour-blind people can tell apart, and two more.
const GROUPS: [Colour; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [106, 76, 166],
    [120, 98, 72],
];

pub const SPEED_RAMP: [Colour; 5] =
    [[150, 20, 60], [226, 100, 50], [222, 184, 60], [70, 168, 130], [30, 96, 180]];
pub const FORCE_RAMP: [Colour; 5] =
    [[96, 150, 205], [130, 190, 150], [240, 190, 50], [224, 80, 35], [105, 8, 50]];

/// The force at the end of its ramp, in N. The ramp follows the square root, so that light contact shows.
pub const TOP_FORCE: f64 = 1000.0;

/// What a person's colour shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colouring {
    /// Their group, or the colour that a Codeplay file gives them.
    #[default]
    Group,
    /// How fast they walk.
    Speed,
    /// The net force on them from people and walls.
    Force,
}

pub fn of_group(number: usize) -> Colour {
    GROUPS[number % GROUPS.len()]
}

/// Darkened if it would not show on the white floor. Codeplay's colours are meant for a black one.
pub fn visible(colour: Colour) -> Colour {
    const LIGHTEST: f64 = 185.0;
    let [red, green, blue] = colour.map(f64::from);
    let lightness = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    mix([0; 3], colour, (LIGHTEST / lightness).min(1.0))
}

pub fn mix(from: Colour, to: Colour, share: f64) -> Colour {
    [0, 1, 2].map(|part| (f64::from(from[part]) * (1.0 - share) + f64::from(to[part]) * share).round() as u8)
}

/// A ramp has this many shades, which a GIF's palette can hold exactly.
pub const SHADES: u8 = 32;

/// The shade of a ramp at a share from 0 to 1.
pub fn shade(ramp: &[Colour; 5], share: f64) -> Colour {
    let steps = f64::from(SHADES - 1);
    let along = (share.clamp(0.0, 1.0) * steps).round() / steps * 4.0;
    let stop = (along as usize).min(3);
    mix(ramp[stop], ramp[stop + 1], along - stop as f64)
}
