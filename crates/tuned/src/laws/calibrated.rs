//! The default model. The shape is the radius.

use jostle_model::limits::MAX_SPEED;
use jostle_simd::{Lanes, Vector};

use super::{Exponential, Law, Me, Other, Response, Velocities, full_rsqrt};

#[derive(Clone, Copy)]
pub struct Calibrated<L, const FAST: bool> {
    people: Exponential<L, FAST>,
    walls: Exponential<L, FAST>,
    per_range: L,
    wall_recoil_per_range: L,
    stiffness: L,
    /// The weight is `beside + lean · cos θ`.
    beside: L,
    lean: L,
    per_time_gap: L,
    standstill_gap: L,
    headway_width: L,
    min_speed: L,
}

#[derive(Clone, Copy)]
pub struct Sum<L> {
    /// Minus the acceleration: normals here point from me to the other.
    push: Vector<L>,
    squeeze: L,
    stiffness: L,
    headway: L,
}

impl<L: Lanes, const FAST: bool> Calibrated<L, FAST> {
    pub fn new(isa: L::Isa, model: &jostle_model::Calibrated) -> Self {
        let of = |value| L::of(isa, value);
        Self {
            people: Exponential::new(isa, model.strength, model.range),
            walls: Exponential::new(isa, model.wall_strength, model.wall_range),
            per_range: of(model.range.recip()),
            wall_recoil_per_range: of(0.5 / model.wall_range),
            stiffness: of(model.stiffness),
            beside: of((1.0 + model.behind_weight) / 2.0),
            lean: of((1.0 - model.behind_weight) / 2.0),
            per_time_gap: of(model.time_gap.recip()),
            standstill_gap: of(model.standstill_gap),
            headway_width: of(model.headway_width),
            min_speed: of(model.min_speed),
        }
    }
}

impl<L: Lanes, const FAST: bool> Law<L> for Calibrated<L, FAST> {
    type Sum = Sum<L>;

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Sum<L> {
        let zero = me.dt.constant(0.0);
        Sum { push: Vector::new(zero, zero), squeeze: zero, stiffness: zero, headway: me.dt.constant(1e9) }
    }

    #[inline(always)]
    fn person(&self, me: &Me<L>, other: Other<L>, shape: [L; 2], _: impl Velocities<L>, sum: &mut Sum<L>) {
        let zero = me.dt.constant(0.0);
        let per_distance = full_rsqrt(other.distance_squared);
        let distance = other.distance_squared * per_distance;
        let overlap = me.shape[0] + shape[0] - distance;
        let ahead = other.offset.dot(me.heading);

        let weight = (ahead * per_distance).mul_add(self.lean, self.beside);
        let social = (weight * self.people.capped(overlap)).keep(other.acts);
        let spring = self.stiffness.keep(other.acts & zero.lt(overlap));
        let radial = spring.mul_add(overlap, social);
        sum.push = other.offset.mul_add(radial * per_distance, sum.push);
        sum.squeeze = sum.squeeze + radial;
        sum.stiffness = social.mul_add(self.per_range, sum.stiffness + spring);

        let in_the_way =
            other.acts & zero.lt(ahead) & me.heading.cross(other.offset).abs().lt(self.headway_width);
        sum.headway = L::select(in_the_way, sum.headway.min(distance), sum.headway);
    }

    #[inline(always)]
    fn wall(&self, me: &Me<L>, wall: Other<L>, sum: &mut Sum<L>) {
        let zero = me.dt.constant(0.0);
        let per_distance = full_rsqrt(wall.distance_squared);
        let n = wall.offset * per_distance;
        let overlap = wall.distance_squared.neg_mul_add(per_distance, me.shape[0]);
        let social = self.walls.capped(overlap).keep(wall.acts);
        let spring = self.stiffness.keep(wall.acts & zero.lt(overlap));
        let steering = n - me.heading * n.dot(me.heading).max(zero);
        sum.push = steering.mul_add(social, n.mul_add((spring + spring) * overlap, sum.push));
        sum.squeeze = (spring + spring).mul_add(overlap, sum.squeeze + social);
        sum.stiffness = social.mul_add(self.wall_recoil_per_range, sum.stiffness + spring);
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Sum<L>) -> Response<L> {
        let safe_speed = ((sum.headway - self.standstill_gap) * self.per_time_gap).max(self.min_speed);
        Response {
            desired_speed: me.speed.min(safe_speed),
            max_speed: me.speed.constant(MAX_SPEED),
            push: Vector::zero(me.dt.isa()) - sum.push,
            squeeze: sum.squeeze * me.mass,
            stiffness: Some(sum.stiffness),
            contact_load: None,
        }
    }
}
