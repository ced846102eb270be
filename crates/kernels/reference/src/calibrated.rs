//! The default model: people ahead count more, everyone keeps a time gap, and walls only steer.

use jostle_model::limits::MAX_SPEED;
use jostle_model::{Calibrated, Vec2};

use crate::response::repulsion;
use crate::{Response, Surroundings, Walker};

pub fn respond(model: &Calibrated, me: &Walker, around: &Surroundings) -> Response {
    let (e, me) = (me.heading, &me.person);
    let contact = |overlap: f64| if overlap > 0.0 { model.stiffness } else { 0.0 };
    let (mut push, mut compression, mut stiffness, mut headway) = (Vec2::ZERO, 0.0, 0.0, f64::INFINITY);

    let mut swerve = 0.0;
    for other in &around.others {
        let offset = other.person.position - me.position;
        let (towards, distance) = offset.normalize_and_length();
        let overlap = me.radius + other.person.radius - distance;
        let weight = model.behind_weight + (1.0 - model.behind_weight) * (1.0 + towards.dot(e)) / 2.0;
        let social = weight * repulsion(model.strength, overlap, model.range);
        push -= (social + contact(overlap) * overlap) * towards;
        compression += social + contact(overlap) * overlap;
        stiffness += social / model.range + contact(overlap);
        if offset.dot(e) <= 0.0 || distance >= model.look_ahead {
            continue;
        }
        let left = e.perp_dot(offset);
        if other.heading == Vec2::ZERO || other.heading.dot(e) < model.oncoming_angle.to_radians().cos() {
            swerve += (1.0 - distance / model.look_ahead)
                * towards.dot(e)
                * (10.0 * (left + model.keep_right)).clamp(-1.0, 1.0);
        } else if left.abs() < model.headway_width {
            headway = headway.min(distance);
        }
    }
    for &point in &around.wall_points {
        let (n, distance) = (me.position - point).normalize_and_length();
        let overlap = me.radius - distance;
        let social = repulsion(model.wall_strength, overlap, model.wall_range);
        push += social * (n - n.dot(e).min(0.0) * e) + 2.0 * contact(overlap) * overlap * n;
        compression += social + 2.0 * contact(overlap) * overlap;
        stiffness += social / model.wall_range / 2.0 + contact(overlap);
    }

    let safe_speed = ((headway - model.standstill_gap) / model.time_gap).max(model.min_speed);
    let desired = me.speed.min(safe_speed) * (e - model.sidestep * swerve * e.perp()).normalize_or_zero();
    Response { desired, max_speed: MAX_SPEED, push, compression, stiffness, ..Response::default() }
}
