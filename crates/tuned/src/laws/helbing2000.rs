//! Helbing, Farkas and Vicsek 2000. The shape is the radius.

use jostle_model::limits::MAX_SPEED;
use jostle_simd::{Lanes, Mask, Vector};

use super::{Exponential, Law, Me, Other, Response, Velocities, full_rsqrt};

#[derive(Clone, Copy)]
pub struct Helbing2000<L, const FAST: bool> {
    people: Partner<L, FAST>,
    walls: Partner<L, FAST>,
    stiffness: L,
    friction: L,
}

/// What differs between meeting a person and meeting a wall.
#[derive(Clone, Copy)]
struct Partner<L, const FAST: bool> {
    social: Exponential<L, FAST>,
    /// Its weight in the stability estimates, and that over the range.
    recoil: L,
    recoil_per_range: L,
}

#[derive(Clone, Copy)]
pub struct Sum<L> {
    /// Minus the force: normals here point from me to the other.
    force: Vector<L>,
    squeeze: L,
    stiffness: L,
    contact_load: [L; 3],
    touching: bool,
}

impl<L: Lanes, const FAST: bool> Helbing2000<L, FAST> {
    pub fn new(isa: L::Isa, model: &jostle_model::Helbing2000) -> Self {
        let partner = |strength, range, recoil| Partner {
            social: Exponential::new(isa, strength, range),
            recoil: L::of(isa, recoil),
            recoil_per_range: L::of(isa, recoil / range),
        };
        Self {
            people: partner(model.strength, model.range, 1.0),
            walls: partner(model.wall_strength, model.wall_range, 0.5),
            stiffness: L::of(isa, model.stiffness),
            friction: L::of(isa, model.friction),
        }
    }

    #[inline(always)]
    fn meet(
        &self,
        partner: &Partner<L, FAST>,
        me: &Me<L>,
        other: Other<L>,
        radii: L,
        velocities: impl Velocities<L>,
        sum: &mut Sum<L>,
    ) {
        // The bare estimate is too coarse for a range of centimetres, even in `fast`.
        let per_distance = full_rsqrt(other.distance_squared);
        let overlap = other.distance_squared.neg_mul_add(per_distance, radii);
        let social = partner.social.capped(overlap).keep(other.acts);
        sum.force = other.offset.mul_add(social * per_distance, sum.force);
        sum.squeeze = sum.squeeze + social;
        sum.stiffness = social.mul_add(partner.recoil_per_range, sum.stiffness);

        // Decided without the root, so that a wrong guess of the branch is found out early.
        let touching = other.acts & other.distance_squared.lt(radii * radii);
        if !touching.any() {
            return;
        }
        let n = other.offset * per_distance;
        // The stiff terms magnify the last bit of the distance.
        let g = (radii - other.distance_squared.sqrt()).keep(touching);
        let grip = self.friction * g;
        let sliding = n.cross(me.velocity - velocities.fetch());
        sum.force = n.turned_mul_add(grip * sliding, n.mul_add(self.stiffness * g, sum.force));

        let spring = (self.stiffness * partner.recoil).keep(touching);
        sum.squeeze = self.stiffness.mul_add(g, sum.squeeze);
        sum.stiffness = sum.stiffness + spring;
        let radial =
            social.mul_add(partner.recoil_per_range, spring).keep(touching) * (me.dt * me.dt.constant(0.5));
        let tangential = grip * partner.recoil;
        let excess = n * (radial - tangential);
        let [xx, xy, yy] = sum.contact_load;
        sum.contact_load = [
            excess.x.mul_add(n.x, xx + tangential),
            excess.x.mul_add(n.y, xy),
            excess.y.mul_add(n.y, yy + tangential),
        ];
        sum.touching = true;
    }
}

impl<L: Lanes, const FAST: bool> Law<L> for Helbing2000<L, FAST> {
    type Sum = Sum<L>;

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Sum<L> {
        let zero = me.dt.constant(0.0);
        Sum {
            force: Vector::new(zero, zero),
            squeeze: zero,
            stiffness: zero,
            contact_load: [zero; 3],
            touching: false,
        }
    }

    #[inline(always)]
    fn person(
        &self,
        me: &Me<L>,
        other: Other<L>,
        shape: [L; 2],
        velocities: impl Velocities<L>,
        sum: &mut Sum<L>,
    ) {
        self.meet(&self.people, me, other, me.shape[0] + shape[0], velocities, sum);
    }

    #[inline(always)]
    fn wall(&self, me: &Me<L>, wall: Other<L>, sum: &mut Sum<L>) {
        self.meet(&self.walls, me, wall, me.shape[0], Vector::zero(me.dt.isa()), sum);
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Sum<L>) -> Response<L> {
        let per_mass = me.mass.constant(1.0) / me.mass;
        let ([xx, xy, yy], scale) = (sum.contact_load, me.dt * per_mass);
        Response {
            desired_speed: me.speed,
            max_speed: me.speed.constant(MAX_SPEED),
            push: sum.force * (per_mass.constant(0.0) - per_mass),
            squeeze: sum.squeeze,
            stiffness: Some(sum.stiffness * per_mass),
            contact_load: if sum.touching { Some([xx * scale, xy * scale, yy * scale]) } else { None },
        }
    }
}
