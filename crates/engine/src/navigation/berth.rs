//! A crowd that all aimed at a corner would jam there, however wide the way. So those who are held up give
//! corners a berth, each their own.

use jostle_geometry::{Mesh, Spot, Way};
use jostle_model::{Sample, Vec2};

/// People swing wide as their share of their desired speed falls from the first of these to the second, up
/// to an angle with this sine.
pub const HELD_UP: (f64, f64) = (0.9, 0.65);
pub const WIDEST_SWING: f64 = 0.95;

#[derive(Clone, Copy)]
pub struct Berth {
    share: f64,
    widest_swing: f64,
}

impl Berth {
    /// `None` for someone who walks freely, or has only just set off.
    pub fn of(person: &Sample) -> Option<Self> {
        let pace = person.velocity.length() / person.desired_speed;
        let held = (super::k("H0", HELD_UP.0), super::k("H1", HELD_UP.1));
        // The golden ratio spreads any run of people evenly.
        let share = f64::from(person.index.wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX);
        (pace < held.0 && person.progress.closest.is_finite()).then(|| Self {
            share: super::k("B0", 0.0) + (1.0 - super::k("B0", 0.0)) * share,
            widest_swing: WIDEST_SWING * ((held.0 - pace) / (held.0 - held.1)).min(1.0),
        })
    }

    /// The rotation from the shortest way to theirs.
    pub fn turn(self, mesh: &Mesh, spot: Spot, way: &Way) -> Vec2 {
        let sine = mesh.swing(spot, way, self.share).clamp(-self.widest_swing, self.widest_swing);
        Vec2::new((1.0 - sine * sine).sqrt(), sine)
    }
}
