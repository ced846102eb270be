//! Helbing and Molnár 1995. The shape is the person's next step.
//!
//! With `w = |r|·u` and `m = |q|/|r|`, the law is `(2b)² = |w|²·m` and `f ∝ (1 + m)/2b · w`. That takes two
//! roots where the plain form takes three.

mod unguarded;
mod wedge;

use jostle_model::SubStep;
use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Real, Vector};

use self::unguarded::{Pair, Unguarded};
use crate::columns::TILE;
use crate::euler::{Euler, Relaxation};
use crate::kernel::{Kernel, Tuned};
use crate::law::{Law, Me, Other, Response};
use crate::math::{Exponential, full_rsqrt, power};
use crate::points::{PointColumns, PointEncoding};

impl Tuned for jostle_model::Helbing1995 {
    fn kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>> {
        Box::new(Helbing1995::<L, false>::new(isa, self))
    }

    fn fast_kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>> {
        Box::new(Helbing1995::<L, true>::new(isa, self))
    }
}

#[derive(Clone, Copy)]
pub struct Helbing1995<L, const FAST: bool> {
    /// `V0/2σ · exp(−b/σ)`, of `2b`: inside the narrower of the view and the blind spot, and outside.
    inside: Exponential<L>,
    outside: Exponential<L>,
    walls: Exponential<L>,
    step_time: L,
    /// Minus one over the cosine of half the view angle.
    per_cosine: L,
    max_speed_factor: L,
    unguarded: Unguarded<L, FAST>,
    relaxation: Relaxation,
}

impl<L: Lanes, const FAST: bool> Helbing1995<L, FAST> {
    pub fn new(isa: L::Isa, model: &jostle_model::Helbing1995) -> Self {
        let (cosine, strength) = (model.view_cosine(), model.strength / model.range / 2.0);
        let weights = if cosine < 0.0 { [model.behind_weight, 1.0] } else { [1.0, model.behind_weight] };
        let [inside, outside] =
            weights.map(|weight| Exponential::new::<FAST>(isa, weight * strength, -2.0 * model.range));
        Self {
            inside,
            outside,
            walls: Exponential::new::<FAST>(isa, model.wall_strength / model.wall_range, -model.wall_range),
            step_time: L::of(isa, model.step_time),
            per_cosine: L::of(
                isa,
                -cosine
                    .abs()
                    .max(if L::Real::BITS > f32::MANTISSA_DIGITS { 1e-15 } else { 1e-7 })
                    .copysign(cosine)
                    .recip(),
            ),
            max_speed_factor: L::of(isa, model.max_speed_factor),
            unguarded: Unguarded::new(
                isa,
                weights.map(|weight| weight * strength),
                2.0 * model.range,
                cosine,
            ),
            relaxation: Relaxation { time: model.relaxation_time, noise: model.noise },
        }
    }

    #[inline(always)]
    fn rsqrt(x: L) -> L {
        if FAST { x.rsqrt_estimate() } else { full_rsqrt(x) }
    }
}

impl<L: Lanes, const FAST: bool> Law<L> for Helbing1995<L, FAST> {
    type Pair = Pair<L>;
    /// Minus the acceleration.
    type Sum = Vector<L>;
    type Integrator = Euler<L>;
    const HAS_BODIES: bool = false;
    const SHAPE_TURNS: bool = true;

    fn point_encoding(&self) -> Option<PointEncoding> {
        Some(self.unguarded.places)
    }

    #[inline(always)]
    fn meet_points(
        &self,
        me: &Me<L>,
        points: &PointColumns<L::Real>,
        slot: usize,
        pairs: &mut [Pair<L>; TILE],
        sum: &Vector<L>,
    ) -> Option<Vector<L>> {
        Some(
            *sum + points.meet(
                me.dt.isa(),
                self.unguarded.facing(me.heading * self.per_cosine),
                slot,
                pairs,
            )?,
        )
    }

    #[inline(always)]
    fn shape(&self, _: [L; 2], velocity: Vector<L>, heading: Vector<L>) -> [L; 2] {
        let stride = heading * (velocity.square().sqrt() * self.step_time);
        [stride.x, stride.y]
    }

    #[inline(always)]
    fn blank(zero: L) -> Pair<L> {
        Pair { w: Vector::new(zero, zero), scale: zero, exponent: zero }
    }

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Vector<L> {
        Vector::zero(me.dt.isa())
    }

    #[inline(always)]
    fn measure(&self, _: &Me<L>, r: Vector<L>, r_squared: L, stride: [L; 2], pair: &mut Pair<L>) {
        let q = r + Vector::new(stride[0], stride[1]);
        let q_squared = q.square();
        let per_lengths = Self::rsqrt(r_squared.mul_add(q_squared, q_squared.constant(1e-36)));
        (pair.w, pair.scale) = (q.mul_add(r_squared * per_lengths, r), q_squared * per_lengths);
    }

    #[inline(always)]
    fn prepare(&self, me: &Me<L>, other: &Other<L>, pair: &mut Pair<L>) -> bool {
        let w_squared = pair.w.dot(pair.w);
        let minor_axis_squared = w_squared.mul_add(pair.scale, w_squared.constant(1e-30));
        let per_minor_axis = Self::rsqrt(minor_axis_squared);
        let defined = other.acts & w_squared.constant(DEGENERATE).lt(minor_axis_squared);
        pair.scale = pair.scale.mul_add(per_minor_axis, per_minor_axis).keep(defined);

        // Within the narrower cone, this is below −|w|.
        let along = pair.w.dot(me.heading * self.per_cosine);
        let log_strength = along
            .mul_add(along.abs(), w_squared)
            .if_negative(self.inside.log_strength, self.outside.log_strength);
        pair.exponent = (minor_axis_squared * per_minor_axis).mul_add(self.inside.rate, log_strength);
        false
    }

    #[inline(always)]
    fn add(&self, _: &Me<L>, _: &Other<L>, pair: &Pair<L>, sum: &mut Vector<L>) {
        *sum = pair.w.mul_add(power::<L, FAST>(pair.exponent) * pair.scale, *sum);
    }

    #[inline(always)]
    fn wall(&self, _: &Me<L>, wall: &Other<L>, sum: &mut Vector<L>) {
        let per_distance = full_rsqrt(wall.distance_squared);
        let force = power::<L, FAST>(self.walls.exponent(wall.distance_squared * per_distance));
        *sum = wall.offset.mul_add((force * per_distance).keep(wall.acts), *sum);
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Vector<L>) -> Response<L> {
        Response {
            desired: me.heading * me.speed,
            max_speed: me.speed * self.max_speed_factor,
            push: Vector::zero(me.dt.isa()) - sum,
            compression: me.dt.constant(0.0),
            stiffness: me.dt.constant(0.0),
            contact_load: None,
        }
    }

    #[inline(always)]
    fn integrator(&self, isa: L::Isa, step: SubStep) -> Euler<L> {
        Euler::new(isa, self.relaxation, step)
    }
}
