//! Helbing, Farkas and Vicsek 2000.

use jostle_model::limits::MAX_SPEED;
use jostle_model::{Helbing2000, Person, Vec2};

use crate::euler::Euler;
use crate::law::{Increment, Law, Response, Surroundings, Update, Walker, repulsion};

/// Another person or a wall point, as one person meets it.
struct Partner {
    position: Vec2,
    velocity: Vec2,
    radius: f64,
    strength: f64,
    range: f64,
    /// Its weight in the stability estimates.
    recoil: f64,
}

impl Law for Helbing2000 {
    fn respond(&self, me: &Walker, around: &Surroundings, dt: f64) -> Response {
        let people = around.others.iter().map(|other| Partner {
            position: other.person.position,
            velocity: other.person.velocity,
            radius: other.person.radius,
            strength: self.strength,
            range: self.range,
            recoil: 1.0,
        });
        let walls = around.wall_points.iter().map(|&position| Partner {
            position,
            velocity: Vec2::ZERO,
            radius: 0.0,
            strength: self.wall_strength,
            range: self.wall_range,
            recoil: 0.5,
        });

        let (desired, me) = (me.person.speed * me.heading, &me.person);
        let mut response = Response { desired, max_speed: MAX_SPEED, ..Response::default() };
        for other in people.chain(walls) {
            let (n, distance) = (me.position - other.position).normalize_and_length();
            let t = n.perp();
            let overlap = me.radius + other.radius - distance;
            let g = overlap.max(0.0);
            let social = repulsion(other.strength, overlap, other.range);
            let sliding = (other.velocity - me.velocity).dot(t);
            response.push += ((social + self.stiffness * g) * n + self.friction * g * sliding * t) / me.mass;
            response.compression += (social + self.stiffness * g) / me.mass;

            let share = other.recoil / me.mass;
            let spring = social / other.range + if g > 0.0 { self.stiffness } else { 0.0 };
            response.stiffness += share * spring;
            if g > 0.0 {
                let (radial, tangential) = (share * spring * dt * dt / 2.0, share * self.friction * g * dt);
                response.contact_load[0] += radial * n.x * n + tangential * t.x * t;
                response.contact_load[1] += radial * n.y * n + tangential * t.y * t;
            }
        }
        response
    }

    fn integrate(&self, me: &Person, response: &Response, step: Increment) -> Update {
        Euler { relaxation_time: self.relaxation_time, noise: self.noise }.step(me, response, step)
    }
}
