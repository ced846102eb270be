//! Helbing and Molnár 1995.

use jostle_model::limits::DEGENERATE;
use jostle_model::{Helbing1995, Person, Vec2};

use crate::euler::Euler;
use crate::law::{Increment, Law, Response, Surroundings, Update, Walker};

/// The acceleration at offset `r` from a person whose next step is `stride`, before the view weight.
pub fn pair(model: &Helbing1995, r: Vec2, stride: Vec2) -> Vec2 {
    let q = r - stride;
    let u = r.normalize_or_zero() + q.normalize_or_zero();
    // Equal to s² − |stride|², without its cancellation.
    let minor_axis_squared = u.length_squared() * r.length() * q.length();
    if minor_axis_squared <= DEGENERATE {
        return Vec2::ZERO;
    }
    let b = minor_axis_squared.sqrt() / 2.0;
    let s = r.length() + q.length();
    model.strength / model.range * (-b / model.range).exp() * s / (4.0 * b) * u
}

/// How much of `force` a person who looks along `heading` feels.
pub fn view_weight(model: &Helbing1995, heading: Vec2, force: Vec2) -> f64 {
    let in_view = -force.dot(heading) >= force.length() * model.view_cosine();
    if in_view { 1.0 } else { model.behind_weight }
}

/// The acceleration at offset `r` from a wall's nearest point.
pub fn wall(model: &Helbing1995, r: Vec2) -> Vec2 {
    model.wall_strength / model.wall_range * (-r.length() / model.wall_range).exp() * r.normalize_or_zero()
}

impl Law for Helbing1995 {
    fn respond(&self, me: &Walker, around: &Surroundings, _: f64) -> Response {
        let mut push = Vec2::ZERO;
        for other in &around.others {
            let stride = other.person.velocity.length() * self.step_time * other.heading;
            let force = pair(self, me.person.position - other.person.position, stride);
            push += view_weight(self, me.heading, force) * force;
        }
        for &point in &around.wall_points {
            push += wall(self, me.person.position - point);
        }
        let speed = me.person.speed;
        Response {
            desired: speed * me.heading,
            max_speed: self.max_speed_factor * speed,
            push,
            ..Response::default()
        }
    }

    fn integrate(&self, me: &Person, response: &Response, step: Increment) -> Update {
        Euler { relaxation_time: self.relaxation_time, noise: self.noise }.step(me, response, step)
    }
}
