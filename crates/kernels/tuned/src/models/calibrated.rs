//! The shape is the radius, and the heading as the tangent of half its angle.

use jostle_model::SubStep;
use jostle_model::limits::MAX_SPEED;
use jostle_simd::{Lanes, Mask, Vector};

use crate::euler::{Euler, Relaxation};
use crate::kernel::{Kernel, Tuned};
use crate::law::{Law, Me, Other, Response};
use crate::math::{Exponential, full_rsqrt, half_angle_tangent, power};

impl Tuned for jostle_model::Calibrated {
    fn kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>> {
        Box::new(Calibrated::<L>::new(isa, self))
    }
}

#[derive(Clone, Copy)]
pub struct Calibrated<L> {
    people: Exponential<L>,
    walls: Exponential<L>,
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
    look_ahead: L,
    sidestep: L,
    keep_right: L,
    fellow: L,
    relaxation: Relaxation,
}

#[derive(Clone, Copy)]
pub struct Pair<L> {
    /// The sum of the radii, and then the overlap.
    overlap: L,
    bearing: L,
    per_distance: L,
    weight: L,
    /// The distance to someone who is in the way, or else a long way.
    headway: L,
}

#[derive(Clone, Copy)]
pub struct Sum<L> {
    /// Minus the acceleration: normals here point from me to the other.
    push: Vector<L>,
    /// The magnitudes of the social forces from people, which the next two leave out.
    social: L,
    compression: L,
    stiffness: L,
    headway: L,
    /// How strongly those who come the other way turn me to the right.
    swerve: L,
}

const FAR: f64 = 1e9;

impl<L: Lanes> Calibrated<L> {
    pub fn new(isa: L::Isa, model: &jostle_model::Calibrated) -> Self {
        let of = |value| L::of(isa, value);
        Self {
            people: Exponential::new::<false>(isa, model.strength, model.range),
            walls: Exponential::new::<false>(isa, model.wall_strength, model.wall_range),
            per_range: of(model.range.recip()),
            wall_recoil_per_range: of(0.5 / model.wall_range),
            stiffness: of(model.stiffness),
            beside: of((1.0 + model.behind_weight) / 2.0),
            lean: of((1.0 - model.behind_weight) / 2.0),
            per_time_gap: of(model.time_gap.recip()),
            standstill_gap: of(model.standstill_gap),
            headway_width: of(model.headway_width),
            min_speed: of(model.min_speed),
            look_ahead: of(model.look_ahead),
            sidestep: of(model.sidestep),
            keep_right: of(model.keep_right),
            fellow: of((model.oncoming_angle.to_radians() / 2.0).tan()),
            relaxation: Relaxation { time: model.relaxation_time, noise: model.noise },
        }
    }

    /// The lanes in which the other walks roughly my way. Someone who is held has no way.
    #[inline(always)]
    fn is_fellow(&self, me: &Me<L>, bearing: L) -> L::Mask {
        (me.shape[1] - bearing)
            .abs()
            .le((me.shape[1].mul_add(bearing, bearing.constant(1.0)) * self.fellow).abs())
    }
}

impl<L: Lanes> Law<L> for Calibrated<L> {
    type Pair = Pair<L>;
    type Sum = Sum<L>;
    type Integrator = Euler<L>;
    const SHAPE_TURNS: bool = true;

    #[inline(always)]
    fn shape(&self, before: [L; 2], _: Vector<L>, heading: Vector<L>) -> [L; 2] {
        [before[0], half_angle_tangent(heading)]
    }

    #[inline(always)]
    fn blank(zero: L) -> Pair<L> {
        Pair { overlap: zero, bearing: zero, per_distance: zero, weight: zero, headway: zero }
    }

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Sum<L> {
        let zero = me.dt.constant(0.0);
        Sum {
            push: Vector::new(zero, zero),
            social: zero,
            compression: zero,
            stiffness: zero,
            headway: zero.constant(FAR),
            swerve: zero,
        }
    }

    #[inline(always)]
    fn measure(&self, me: &Me<L>, _: Vector<L>, _: L, shape: [L; 2], pair: &mut Pair<L>) {
        (pair.overlap, pair.bearing) = (me.shape[0] + shape[0], shape[1]);
    }

    #[inline(always)]
    fn prepare(&self, me: &Me<L>, other: &Other<L>, pair: &mut Pair<L>) -> bool {
        let per_distance = full_rsqrt(other.distance_squared);
        let (distance, ahead) = (other.distance_squared * per_distance, other.offset.dot(me.heading));
        let (in_front, fellow) =
            (other.acts & ahead.constant(0.0).lt(ahead), self.is_fellow(me, pair.bearing));
        let in_the_way = in_front & fellow & me.heading.cross(other.offset).abs().lt(self.headway_width);
        pair.headway = L::select(in_the_way, distance, distance.constant(FAR));
        pair.weight = (ahead * per_distance).mul_add(self.lean, self.beside).keep(other.acts);
        (pair.per_distance, pair.overlap) = (per_distance, pair.overlap - distance);
        (in_front & !fellow).any()
    }

    #[inline(always)]
    fn add(&self, _: &Me<L>, other: &Other<L>, pair: &Pair<L>, sum: &mut Sum<L>) {
        let social = pair.weight * power::<L, false>(self.people.capped_exponent(pair.overlap));
        let spring = self.stiffness.keep(other.acts & !pair.overlap.is_negative());
        let radial = spring.mul_add(pair.overlap, social);
        sum.push = other.offset.mul_add(radial * pair.per_distance, sum.push);
        (sum.social, sum.compression, sum.stiffness) =
            (sum.social + social, sum.compression + radial, sum.stiffness + spring);
        sum.headway = sum.headway.min(pair.headway);
    }

    #[inline(always)]
    fn add_special(&self, me: &Me<L>, other: &Other<L>, pair: &Pair<L>, _: Vector<L>, sum: &mut Sum<L>) {
        let (zero, one) = (me.dt.constant(0.0), me.dt.constant(1.0));
        let (ahead, left) = (other.offset.dot(me.heading), me.heading.cross(other.offset));
        let nearness = (one - other.distance_squared * pair.per_distance / self.look_ahead).max(zero);
        let side = ((left + self.keep_right) * one.constant(10.0)).min(one).max(zero - one);
        let swerve = nearness * side * (ahead * pair.per_distance);
        sum.swerve =
            sum.swerve + swerve.keep(other.acts & zero.lt(ahead) & !self.is_fellow(me, pair.bearing));
    }

    #[inline(always)]
    fn wall(&self, me: &Me<L>, wall: &Other<L>, sum: &mut Sum<L>) {
        let zero = me.dt.constant(0.0);
        let per_distance = full_rsqrt(wall.distance_squared);
        let n = wall.offset * per_distance;
        let overlap = wall.distance_squared.neg_mul_add(per_distance, me.shape[0]);
        let social = power::<L, false>(self.walls.capped_exponent(overlap)).keep(wall.acts);
        let spring = self.stiffness.keep(wall.acts & zero.lt(overlap));
        let steering = n - me.heading * n.dot(me.heading).max(zero);
        sum.push = steering.mul_add(social, n.mul_add((spring + spring) * overlap, sum.push));
        sum.compression = (spring + spring).mul_add(overlap, sum.compression + social);
        sum.stiffness = social.mul_add(self.wall_recoil_per_range, sum.stiffness + spring);
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Sum<L>) -> Response<L> {
        let (zero, one) = (me.dt.constant(0.0), me.dt.constant(1.0));
        let safe_speed = ((sum.headway - self.standstill_gap) * self.per_time_gap).max(self.min_speed);
        let speed = L::select(sum.headway.lt(self.look_ahead), me.speed.min(safe_speed), me.speed);
        let turn = zero - self.sidestep * sum.swerve;
        Response {
            desired: me.heading.turned_mul_add(turn, me.heading)
                * (speed * full_rsqrt(turn.mul_add(turn, one))),
            max_speed: me.speed.constant(MAX_SPEED),
            push: Vector::new(zero, zero) - sum.push,
            compression: sum.compression * me.mass,
            stiffness: sum.social.mul_add(self.per_range, sum.stiffness),
            contact_load: None,
        }
    }

    #[inline(always)]
    fn integrator(&self, isa: L::Isa, step: SubStep) -> Euler<L> {
        Euler::new(isa, self.relaxation, step)
    }
}
