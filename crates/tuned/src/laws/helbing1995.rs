//! Helbing and Molnár 1995. The shape is the person's next step.

use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Real, Vector};

use super::{Exponential, Law, Me, Other, Response, full_rsqrt, power};

#[derive(Clone, Copy)]
pub struct Helbing1995<L, const FAST: bool> {
    /// `V0/2σ · exp(−b/σ)`, of `2b`, in view and behind.
    ahead: Exponential<L>,
    behind: Exponential<L>,
    walls: Exponential<L>,
    step_time: L,
    /// The cosine of half the view angle, squared but with its sign.
    view_edge: L,
    max_speed_factor: L,
}

/// Every vector here points from me to the other.
#[derive(Clone, Copy)]
pub struct Pair<L> {
    u: Vector<L>,
    /// `|r| + |q|`, and then that over `2b`.
    scale: L,
    /// `|r|·|q|`, and then the exponent.
    size: L,
}

impl<L: Lanes, const FAST: bool> Helbing1995<L, FAST> {
    pub fn new(isa: L::Isa, model: &jostle_model::Helbing1995) -> Self {
        let (cosine, strength) =
            ((model.view_angle.to_radians() / 2.0).cos(), model.strength / model.range / 2.0);
        Self {
            ahead: Exponential::new(isa, strength, -2.0 * model.range),
            behind: Exponential::new(isa, model.behind_weight * strength, -2.0 * model.range),
            walls: Exponential::new(isa, model.wall_strength / model.wall_range, -model.wall_range),
            step_time: L::of(isa, model.step_time),
            view_edge: L::of(isa, cosine * cosine.abs()),
            max_speed_factor: L::of(isa, model.max_speed_factor),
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
    const HAS_BODIES: bool = false;
    const SHAPE_TURNS: bool = true;
    const LENIENT: bool = FAST || L::Real::BITS > f32::MANTISSA_DIGITS;

    #[inline(always)]
    fn shape(&self, _: [L; 2], velocity: Vector<L>, heading: Vector<L>) -> [L; 2] {
        let stride = heading * (velocity.square().sqrt() * self.step_time);
        [stride.x, stride.y]
    }

    #[inline(always)]
    fn blank(zero: L) -> Pair<L> {
        Pair { u: Vector::new(zero, zero), scale: zero, size: zero }
    }

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Vector<L> {
        Vector::zero(me.dt.isa())
    }

    #[inline(always)]
    fn measure(&self, _: &Me<L>, r: Vector<L>, r_squared: L, stride: [L; 2], pair: &mut Pair<L>) {
        let q = r + Vector::new(stride[0], stride[1]);
        let q_squared = q.square();
        let (per_r, per_q) = (Self::rsqrt(r_squared), Self::rsqrt(q_squared));
        let (r_length, q_length) = (r_squared * per_r, q_squared * per_q);
        *pair =
            Pair { u: r.mul_add(per_r, q * per_q), scale: r_length + q_length, size: r_length * q_length };
    }

    #[inline(always)]
    fn prepare(&self, me: &Me<L>, other: &Other<L>, pair: &mut Pair<L>) -> bool {
        let u_squared = pair.u.dot(pair.u);
        let minor_axis_squared = u_squared.mul_add(pair.size, u_squared.constant(1e-30));
        let per_minor_axis = Self::rsqrt(minor_axis_squared);
        let defined = other.acts & u_squared.constant(DEGENERATE).lt(minor_axis_squared);
        pair.scale = (pair.scale * per_minor_axis).keep(defined);

        let ahead = pair.u.dot(me.heading);
        let out_of_view = u_squared.neg_mul_add(self.view_edge, ahead * ahead.abs());
        let log_strength = out_of_view.if_negative(self.behind.log_strength, self.ahead.log_strength);
        pair.size = (minor_axis_squared * per_minor_axis).mul_add(self.ahead.rate, log_strength);
        false
    }

    #[inline(always)]
    fn add(&self, _: &Me<L>, _: &Other<L>, pair: &Pair<L>, sum: &mut Vector<L>) {
        *sum = pair.u.mul_add(power::<L, FAST>(pair.size) * pair.scale, *sum);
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
            squeeze: me.dt.constant(0.0),
            stiffness: me.dt.constant(0.0),
            contact_load: None,
        }
    }
}
