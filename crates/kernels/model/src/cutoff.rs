//! How far forces reach.

use crate::Person;

/// The distances beyond which a person or a wall accelerates nobody by more than the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutoff {
    pub people: f64,
    pub walls: f64,
}

impl Cutoff {
    /// No back end's Verlet skin is wider than both this, in m, and this share of the cutoff.
    pub const WIDEST_SKIN: f64 = 0.42;
    pub const SKIN_SHARE: f64 = 0.15;

    /// Every pair and every wall is evaluated.
    pub const NONE: Self = Self { people: f64::INFINITY, walls: f64::INFINITY };
}

/// The distance at which `peak · exp(−distance / range)` falls to `tolerance`.
pub fn decay_distance(peak: f64, range: f64, tolerance: f64) -> f64 {
    range * (peak / tolerance).ln().max(0.0)
}

pub fn largest(people: &[Person], value: impl Fn(&Person) -> f64) -> f64 {
    people.iter().map(value).fold(0.0, f64::max)
}
