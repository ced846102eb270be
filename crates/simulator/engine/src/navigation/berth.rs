//! A crowd that all aimed at a corner would jam there, however wide the way. So those who are held up give
//! corners a berth, each their own.

use jostle_geometry::{Mesh, MeshPoint, PathStart};
use jostle_model::{Sample, Vec2};

/// People may turn from none to a right angle as their share of their desired speed falls from the first of
/// these to the second.
pub const HELD_UP: (f64, f64) = (0.95, 0.75);

#[derive(Clone, Copy)]
pub struct Berth {
    share: f64,
    widest_swing: f64,
}

impl Berth {
    /// `None` for someone who walks freely, or has only just set off.
    pub fn of(person: &Sample) -> Option<Self> {
        let pace = person.velocity.length() / person.desired_speed;
        (pace < HELD_UP.0 && person.route.progress.has_begun()).then(|| {
            // The golden ratio spreads any run of people evenly, and the power keeps most to the inside.
            let even = f64::from(person.index.wrapping_mul(0x9e37_79b9)) / f64::from(u32::MAX);
            Self {
                share: even * even.sqrt(),
                widest_swing: ((HELD_UP.0 - pace) / (HELD_UP.0 - HELD_UP.1)).min(1.0),
            }
        })
    }

    /// The rotation from the shortest way to theirs.
    pub fn turn(self, mesh: &Mesh, spot: MeshPoint, way: &PathStart) -> Vec2 {
        let sine = mesh.swing(spot, way, self.share).clamp(-self.widest_swing, self.widest_swing);
        Vec2::new((1.0 - sine * sine).sqrt(), sine)
    }
}
