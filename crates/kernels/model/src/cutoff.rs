use crate::{Model, Person};

/// The distances beyond which a person or a wall accelerates nobody by more than the tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutoff {
    pub people: f64,
    pub walls: f64,
}

impl Cutoff {
    /// Every pair and every wall is evaluated.
    pub const NONE: Self = Self { people: f64::INFINITY, walls: f64::INFINITY };

    /// The cutoff for the widest, lightest and fastest of `people`. `tolerance` is in m/s².
    pub fn new(model: &Model, people: &[Person], tolerance: f64) -> Self {
        if tolerance == 0.0 {
            return Self::NONE;
        }
        let most = |value: &dyn Fn(&Person) -> f64| people.iter().map(value).fold(0.0, f64::max);
        let decay = |peak: f64, range: f64| range * (peak / tolerance).ln().max(0.0);
        let radius = most(&|p| p.radius);
        match model {
            Model::Helbing1995(m) => {
                let stride = m.step_time * most(&|p| p.velocity.length().max(m.max_speed_factor * p.speed));
                // The force reaches furthest straight ahead, where b² = d·(d − stride) and it is
                // sqrt(1 + (stride/2b)²) times the exponential. That factor falls with b.
                let peak = m.strength / m.range;
                let least_b = decay(peak, m.range).max(m.range);
                let b = decay(peak * (stride / (2.0 * least_b)).hypot(1.0), m.range).max(least_b);
                Self {
                    people: stride / 2.0 + b.hypot(stride / 2.0),
                    walls: decay(m.wall_strength / m.wall_range, m.wall_range),
                }
            }
            Model::Helbing2000(m) => {
                let per_mass = most(&|p| p.mass.recip());
                Self {
                    people: 2.0 * radius + decay(m.strength * per_mass, m.range),
                    walls: radius + decay(m.wall_strength * per_mass, m.wall_range),
                }
            }
            Model::Calibrated(m) => Self {
                people: (2.0 * radius + decay(m.strength, m.range)).max(m.look_ahead),
                walls: radius + decay(m.wall_strength, m.wall_range),
            },
        }
    }
}
