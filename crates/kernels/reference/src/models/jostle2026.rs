//! The default model: people slow down in a crowd and behind others, keep their distance, and squeeze past
//! oncomers.

use jostle_model::limits::MAX_SPEED;
use jostle_model::{Jostle2026, Person, Vec2};

use crate::euler::Euler;
use crate::law::{Increment, Law, Response, Surroundings, Update, Walker};

type Model = Jostle2026;

/// From 0 for someone who walks my way or across it, to 1 for someone who comes head-on or stands.
fn opposition(me: &Walker, other: &Walker) -> f64 {
    if other.heading == Vec2::ZERO { 1.0 } else { (-me.heading.dot(other.heading)).max(0.0) }
}

/// How far someone is within a range, from 0 to 1.
fn nearness(distance: f64, range: f64) -> f64 {
    (1.0 - distance / range).clamp(0.0, 1.0)
}

/// The distance between people of the usual size who leave this gap, as it seems to them.
fn apparent(model: &Model, gap: f64) -> f64 {
    model.closeness * (gap + 2.0 * Model::RADIUS).max(0.0)
}

/// The share of a push that someone withstands, who presses on oncomers at that speed.
fn firmness(me: &Walker, pressing: f64) -> f64 {
    let speed = me.person.speed;
    let most = (1.0 - speed / Model::USUAL_SPEED).min(Model::FIRMING * (Model::SLOW - speed));
    // Someone who stands has no heading, and presses on nobody.
    most.clamp(0.0, 1.0 - Model::LEAST_GIVE)
        * (pressing / Model::USUAL_SPEED).min(me.heading.length_squared())
}

/// The desired velocity, and the speed at which someone presses on oncomers.
fn intent(model: &Model, me: &Walker, others: &[Walker]) -> (Vec2, f64) {
    let (mut crowding, mut opposed, mut headway, mut turn) = (0.0, 0.0, model.reach, 0.0);
    for other in others {
        let (towards, distance) = (other.person.position - me.person.position).normalize_and_length();
        let (q, o) =
            (apparent(model, distance - me.person.radius - other.person.radius), opposition(me, other));
        // Two who converge would each give way to the other, if they went by their own headings alone.
        let course = me.heading.lerp(other.heading, model.merging * (1.0 - o));
        let (z, ahead, left) =
            (nearness(q, model.reach), towards.dot(course).max(0.0), q * course.perp_dot(towards));
        let weight = z * z * (model.rear_weight + (1.0 - model.rear_weight) * ahead * ahead);
        crowding += weight;
        opposed += o * weight;
        if ahead > 0.0 {
            headway = headway.min(q + model.headway_taper * left * left + Model::UNFOLLOWED * o);
        }
        let side = ((left + o * model.right_bias) / Model::DECISIVE).clamp(-1.0, 1.0);
        turn += (o * model.swerve + (1.0 - o) * model.overtaking) * z * ahead * side;
    }
    let crowding = crowding + Model::TINY;
    let in_crowd = model.crowding_speed / crowding.sqrt() - model.crowding_loss;
    let behind = (headway - model.headway_gap)
        * (1.0 / model.headway_time + Model::RELEASE / (model.reach - headway + Model::TINY));
    let pressing = model.push_speed * opposed / crowding;
    let least = model.creep_speed / (1.0 + crowding) + pressing;
    let speed = (me.pace * in_crowd.min(behind).max(least)).min(me.person.speed);
    (speed * (me.heading - turn * me.heading.perp()).normalize_or_zero(), pressing)
}

impl Law for Model {
    fn respond(&self, me: &Walker, around: &Surroundings, _: f64) -> Response {
        let (desired, pressing) = intent(self, me, &around.others);
        let mut response = Response { desired, max_speed: MAX_SPEED, ..Response::default() };
        let spring = |gap: f64| if gap < 0.0 { self.contact_stiffness } else { 0.0 };
        for other in &around.others {
            let (towards, distance) = (other.person.position - me.person.position).normalize_and_length();
            let radii = me.person.radius + other.person.radius;
            let yielding = radii.min(2.0 * Model::RADIUS);
            let gap = distance - radii + yielding * self.squeeze * opposition(me, other);
            let (p, contact) = (nearness(apparent(self, gap), self.personal_space), -spring(gap) * gap);
            response.push -= (self.repulsion * p * p + contact) * towards;
            response.compression += contact;
            response.stiffness +=
                2.0 * self.repulsion * p * self.closeness / self.personal_space + spring(gap);
            let room = distance - radii + (1.0 - Model::CORE) * yielding;
            let allowed = if room < -Model::OVERRUN {
                Model::ESCAPE
            } else {
                (room / Model::BRAKING_TIME).max(Model::SHUFFLE)
            };
            response.max_speed = response.max_speed.min(allowed);
        }
        for &point in &around.wall_points {
            let (n, distance) = (me.person.position - point).normalize_and_length();
            let gap = distance - me.person.radius;
            let (p, contact) = (nearness(gap + Model::RADIUS, self.wall_space), -2.0 * spring(gap) * gap);
            response.push +=
                self.wall_repulsion * p * p * (n - n.dot(me.heading).min(0.0) * me.heading) + contact * n;
            response.compression += contact;
            response.stiffness += self.wall_repulsion * p / self.wall_space + spring(gap);
        }
        // Noise would make someone wander who wants to stand, and whom nothing pushes.
        if me.person.speed == 0.0 && response.stiffness == 0.0 && me.person.velocity.length() < Model::SHUFFLE
        {
            response.max_speed = 0.0;
        }
        response.push *= 1.0 - firmness(me, pressing);
        response
    }

    fn integrate(&self, me: &Person, response: &Response, step: Increment) -> Update {
        Euler { relaxation_time: self.relaxation_time, noise: self.noise }
            .exponential_step(me, response, step)
    }
}
