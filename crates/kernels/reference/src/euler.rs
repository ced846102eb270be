//! Semi-implicit Euler for a velocity that relaxes towards a desired one, with Euler-Maruyama noise.

use jostle_model::limits::STABLE_SHARE;
use jostle_model::{Person, Vec2, exponential_steps, noise};

use crate::law::{Increment, Response, Update};

pub struct Euler {
    pub relaxation_time: f64,
    pub noise: f64,
}

impl Euler {
    pub fn step(&self, me: &Person, response: &Response, Increment { dt, draw }: Increment) -> Update {
        self.advance(me, response, [dt; 2], draw)
    }

    /// Exponential Euler, which takes the relaxation exactly.
    pub fn exponential_step(
        &self,
        me: &Person,
        response: &Response,
        Increment { dt, draw }: Increment,
    ) -> Update {
        self.advance(me, response, exponential_steps(self.relaxation_time, dt), draw)
    }

    fn advance(&self, me: &Person, response: &Response, [dt, noisy_dt]: [f64; 2], draw: Vec2) -> Update {
        let drive = (response.desired - me.velocity) / self.relaxation_time;
        let change = (drive + response.push) * dt + self.noise * noisy_dt.sqrt() * noise::UNIT * draw;
        let damped = damp(change, response.contact_load);
        let velocity = (me.velocity + damped.unwrap_or(change)).clamp_length_max(response.max_speed);
        Update { velocity, implicit: damped.is_some() }
    }
}

/// The velocity change with the person's own share of the contact forces taken implicitly, or `None` if
/// the explicit step is stable. Balanced forces give no change either way.
fn damp(change: Vec2, contact_load: [Vec2; 2]) -> Option<Vec2> {
    let [x, y] = contact_load.map(|row| row / STABLE_SHARE);
    let largest = (x.x + y.y) / 2.0 + ((x.x - y.y) / 2.0).hypot(x.y);
    if largest <= 1.0 {
        return None;
    }
    let implicitness = 1.0 - 1.0 / largest;
    let (x, y) = (Vec2::X + implicitness * x, Vec2::Y + implicitness * y);
    Some(Vec2::new(change.perp_dot(y), x.perp_dot(change)) / x.perp_dot(y))
}
