//! People ahead count more, everyone keeps a time gap, and walls only steer.

use jostle_model::limits::MAX_SPEED;
use jostle_model::{Calibrated, Person, Vec2};

use crate::euler::Euler;
use crate::law::{Increment, Law, Response, Surroundings, Update, Walker, repulsion};

impl Law for Calibrated {
    fn respond(&self, me: &Walker, around: &Surroundings, _: f64) -> Response {
        let (e, me) = (me.heading, &me.person);
        let contact = |overlap: f64| if overlap > 0.0 { self.stiffness } else { 0.0 };
        let (mut push, mut compression, mut stiffness, mut headway) = (Vec2::ZERO, 0.0, 0.0, f64::INFINITY);

        let mut swerve = 0.0;
        for other in &around.others {
            let offset = other.person.position - me.position;
            let (towards, distance) = offset.normalize_and_length();
            let overlap = me.radius + other.person.radius - distance;
            let weight = self.behind_weight + (1.0 - self.behind_weight) * (1.0 + towards.dot(e)) / 2.0;
            let social = weight * repulsion(self.strength, overlap, self.range);
            push -= (social + contact(overlap) * overlap) * towards;
            compression += social + contact(overlap) * overlap;
            stiffness += social / self.range + contact(overlap);
            if offset.dot(e) <= 0.0 || distance >= self.look_ahead {
                continue;
            }
            let left = e.perp_dot(offset);
            if other.heading == Vec2::ZERO || other.heading.dot(e) < self.oncoming_angle.to_radians().cos() {
                swerve += (1.0 - distance / self.look_ahead)
                    * towards.dot(e)
                    * (10.0 * (left + self.keep_right)).clamp(-1.0, 1.0);
            } else if left.abs() < self.headway_width {
                headway = headway.min(distance);
            }
        }
        for &point in &around.wall_points {
            let (n, distance) = (me.position - point).normalize_and_length();
            let overlap = me.radius - distance;
            let social = repulsion(self.wall_strength, overlap, self.wall_range);
            push += social * (n - n.dot(e).min(0.0) * e) + 2.0 * contact(overlap) * overlap * n;
            compression += social + 2.0 * contact(overlap) * overlap;
            stiffness += social / self.wall_range / 2.0 + contact(overlap);
        }

        let safe_speed = ((headway - self.standstill_gap) / self.time_gap).max(self.min_speed);
        let desired = me.speed.min(safe_speed) * (e - self.sidestep * swerve * e.perp()).normalize_or_zero();
        Response { desired, max_speed: MAX_SPEED, push, compression, stiffness, ..Response::default() }
    }

    fn integrate(&self, me: &Person, response: &Response, step: Increment) -> Update {
        Euler { relaxation_time: self.relaxation_time, noise: self.noise }.step(me, response, step)
    }
}
