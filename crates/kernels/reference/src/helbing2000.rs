//! Helbing, Farkas and Vicsek 2000.

use jostle_model::limits::MAX_SPEED;
use jostle_model::{Helbing2000, Vec2};

use crate::response::repulsion;
use crate::{Response, Surroundings, Walker};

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

pub fn respond(model: &Helbing2000, me: &Walker, around: &Surroundings, dt: f64) -> Response {
    let people = around.others.iter().map(|other| Partner {
        position: other.person.position,
        velocity: other.person.velocity,
        radius: other.person.radius,
        strength: model.strength,
        range: model.range,
        recoil: 1.0,
    });
    let walls = around.wall_points.iter().map(|&position| Partner {
        position,
        velocity: Vec2::ZERO,
        radius: 0.0,
        strength: model.wall_strength,
        range: model.wall_range,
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
        response.push += ((social + model.stiffness * g) * n + model.friction * g * sliding * t) / me.mass;
        response.compression += (social + model.stiffness * g) / me.mass;

        let share = other.recoil / me.mass;
        let spring = social / other.range + if g > 0.0 { model.stiffness } else { 0.0 };
        response.stiffness += share * spring;
        if g > 0.0 {
            let (radial, tangential) = (share * spring * dt * dt / 2.0, share * model.friction * g * dt);
            response.contact_load[0] += radial * n.x * n + tangential * t.x * t;
            response.contact_load[1] += radial * n.y * n + tangential * t.y * t;
        }
    }
    response
}
