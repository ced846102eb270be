//! Helbing and Molnár 1995. The shape is the person's next step.

use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Vector};

use super::{Exponential, Law, Me, Other, Response, Velocities, full_rsqrt};

#[derive(Clone, Copy)]
pub struct Helbing1995<L, const FAST: bool> {
    /// `V0/2σ · exp(−b/σ)`, of `2b`.
    people: Exponential<L, FAST>,
    walls: Exponential<L, FAST>,
    step_time: L,
    /// The cosine of half the view angle, squared but with its sign.
    view_edge: L,
    behind_weight: L,
    max_speed_factor: L,
}

impl<L: Lanes, const FAST: bool> Helbing1995<L, FAST> {
    pub fn new(isa: L::Isa, model: &jostle_model::Helbing1995) -> Self {
        let cosine = (model.view_angle.to_radians() / 2.0).cos();
        Self {
            people: Exponential::new(isa, model.strength / model.range / 2.0, -2.0 * model.range),
            walls: Exponential::new(isa, model.wall_strength / model.wall_range, -model.wall_range),
            step_time: L::of(isa, model.step_time),
            view_edge: L::of(isa, cosine * cosine.abs()),
            behind_weight: L::of(isa, model.behind_weight),
            max_speed_factor: L::of(isa, model.max_speed_factor),
        }
    }

    #[inline(always)]
    fn rsqrt(x: L) -> L {
        if FAST { x.rsqrt_estimate() } else { full_rsqrt(x) }
    }
}

impl<L: Lanes, const FAST: bool> Law<L> for Helbing1995<L, FAST> {
    /// Minus the acceleration: every vector here points from me to the other.
    type Sum = Vector<L>;
    const HAS_BODIES: bool = false;

    #[inline(always)]
    fn shape(&self, _: [L; 2], velocity: Vector<L>, heading: Vector<L>) -> [L; 2] {
        let stride = heading * (velocity.square().sqrt() * self.step_time);
        [stride.x, stride.y]
    }

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Vector<L> {
        Vector::zero(me.dt.isa())
    }

    #[inline(always)]
    fn person(
        &self,
        me: &Me<L>,
        other: Other<L>,
        stride: [L; 2],
        _: impl Velocities<L>,
        sum: &mut Vector<L>,
    ) {
        let (r, r_squared) = (other.offset, other.distance_squared);
        let q = r + Vector::new(stride[0], stride[1]);
        let q_squared = q.square();
        let (per_r, per_q) = (Self::rsqrt(r_squared), Self::rsqrt(q_squared));
        let (r_length, q_length) = (r_squared * per_r, q_squared * per_q);
        let u = r.mul_add(per_r, q * per_q);
        let u_squared = u.dot(u);

        let minor_axis_squared = u_squared * (r_length * q_length);
        let defined = other.acts & u_squared.constant(DEGENERATE).lt(minor_axis_squared);
        let per_minor_axis = Self::rsqrt(minor_axis_squared);
        let scale = (r_length + q_length) * per_minor_axis;

        let ahead = u.dot(me.heading);
        let in_view = (u_squared * self.view_edge).le(ahead * ahead.abs());
        let weighted = L::select(in_view, scale, scale * self.behind_weight);
        let force = self.people.falling(minor_axis_squared * per_minor_axis) * weighted;
        *sum = u.mul_add(force.keep(defined), *sum);
    }

    #[inline(always)]
    fn wall(&self, _: &Me<L>, wall: Other<L>, sum: &mut Vector<L>) {
        let per_distance = full_rsqrt(wall.distance_squared);
        let force = self.walls.falling(wall.distance_squared * per_distance);
        *sum = wall.offset.mul_add((force * per_distance).keep(wall.acts), *sum);
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Vector<L>) -> Response<L> {
        Response {
            desired_speed: me.speed,
            max_speed: me.speed * self.max_speed_factor,
            push: Vector::zero(me.dt.isa()) - sum,
            squeeze: me.dt.constant(0.0),
            stiffness: None,
            contact_load: None,
        }
    }
}
