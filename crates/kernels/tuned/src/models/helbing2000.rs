//! Helbing, Farkas and Vicsek 2000. The shape is the radius.

use jostle_model::SubStep;
use jostle_model::limits::MAX_SPEED;
use jostle_simd::{Lanes, Mask, Vector};

use crate::euler::{Euler, Relaxation};
use crate::kernel::{Kernel, Tuned};
use crate::law::{Law, Me, Other, Response};
use crate::math::{Exponential, full_rsqrt, power};

impl Tuned for jostle_model::Helbing2000 {
    fn kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>> {
        Box::new(Helbing2000::<L>::new(isa, self))
    }
}

#[derive(Clone, Copy)]
pub struct Helbing2000<L> {
    people: Partner<L>,
    walls: Partner<L>,
    stiffness: L,
    friction: L,
    relaxation: Relaxation,
}

/// What differs between meeting a person and meeting a wall.
#[derive(Clone, Copy)]
struct Partner<L> {
    social: Exponential<L>,
    /// Its weight in the stability estimates, and that over the range.
    recoil: L,
    recoil_per_range: L,
}

#[derive(Clone, Copy)]
pub struct Pair<L> {
    radii: L,
    per_distance: L,
    exponent: L,
}

#[derive(Clone, Copy)]
pub struct Sum<L> {
    /// Minus the force: normals here point from me to the other.
    force: Vector<L>,
    /// The magnitudes of the social forces from people, which the next two leave out.
    social: L,
    compression: L,
    stiffness: L,
    contact_load: [L; 3],
    touching: bool,
}

impl<L: Lanes> Partner<L> {
    #[inline(always)]
    fn pair(&self, other: &Other<L>, radii: L) -> Pair<L> {
        let per_distance = full_rsqrt(other.distance_squared);
        Pair {
            radii,
            per_distance,
            exponent: self.social.capped_exponent(other.distance_squared.neg_mul_add(per_distance, radii)),
        }
    }
}

#[inline(always)]
fn touching<L: Lanes>(other: &Other<L>, radii: L) -> L::Mask {
    other.acts & other.distance_squared.lt(radii * radii)
}

impl<L: Lanes> Helbing2000<L> {
    pub fn new(isa: L::Isa, model: &jostle_model::Helbing2000) -> Self {
        let partner = |strength, range, recoil| Partner {
            social: Exponential::new::<false>(isa, strength, range),
            recoil: L::of(isa, recoil),
            recoil_per_range: L::of(isa, recoil / range),
        };
        Self {
            people: partner(model.strength, model.range, 1.0),
            walls: partner(model.wall_strength, model.wall_range, 0.5),
            stiffness: L::of(isa, model.stiffness),
            friction: L::of(isa, model.friction),
            relaxation: Relaxation { time: model.relaxation_time, noise: model.noise },
        }
    }

    /// Adds the social force, and returns its magnitude.
    #[inline(always)]
    fn repel(other: &Other<L>, pair: &Pair<L>, sum: &mut Sum<L>) -> L {
        let social = power::<L, false>(pair.exponent).keep(other.acts);
        sum.force = other.offset.mul_add(social * pair.per_distance, sum.force);
        social
    }

    #[inline(always)]
    fn touch(
        &self,
        partner: &Partner<L>,
        me: &Me<L>,
        other: &Other<L>,
        pair: &Pair<L>,
        velocity: Vector<L>,
        sum: &mut Sum<L>,
    ) {
        let (touching, n) = (touching(other, pair.radii), other.offset * pair.per_distance);
        // The stiff terms magnify the last bit of the distance.
        let g = (pair.radii - other.distance_squared.sqrt()).keep(touching);
        let grip = self.friction * g;
        let sliding = n.cross(me.velocity - velocity);
        sum.force = n.turned_mul_add(grip * sliding, n.mul_add(self.stiffness * g, sum.force));

        let spring = (self.stiffness * partner.recoil).keep(touching);
        sum.compression = self.stiffness.mul_add(g, sum.compression);
        sum.stiffness = sum.stiffness + spring;
        let radial =
            power::<L, false>(pair.exponent).mul_add(partner.recoil_per_range, spring).keep(touching);
        let tangential = grip * partner.recoil;
        let excess = n * (radial * (me.dt * me.dt.constant(0.5)) - tangential);
        let [xx, xy, yy] = sum.contact_load;
        sum.contact_load = [
            excess.x.mul_add(n.x, xx + tangential),
            excess.x.mul_add(n.y, xy),
            excess.y.mul_add(n.y, yy + tangential),
        ];
        sum.touching = true;
    }
}

impl<L: Lanes> Law<L> for Helbing2000<L> {
    type Pair = Pair<L>;
    type Sum = Sum<L>;
    type Integrator = Euler<L>;
    const CONTACT_IS_SPECIAL: bool = true;

    #[inline(always)]
    fn blank(zero: L) -> Pair<L> {
        Pair { radii: zero, per_distance: zero, exponent: zero }
    }

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Sum<L> {
        let zero = me.dt.constant(0.0);
        Sum {
            force: Vector::new(zero, zero),
            social: zero,
            compression: zero,
            stiffness: zero,
            contact_load: [zero; 3],
            touching: false,
        }
    }

    #[inline(always)]
    fn measure(&self, me: &Me<L>, _: Vector<L>, _: L, shape: [L; 2], pair: &mut Pair<L>) {
        pair.radii = me.shape[0] + shape[0];
    }

    #[inline(always)]
    fn prepare(&self, _: &Me<L>, other: &Other<L>, pair: &mut Pair<L>) -> bool {
        *pair = self.people.pair(other, pair.radii);
        touching(other, pair.radii).any()
    }

    #[inline(always)]
    fn add(&self, _: &Me<L>, other: &Other<L>, pair: &Pair<L>, sum: &mut Sum<L>) {
        sum.social = Self::repel(other, pair, sum) + sum.social;
    }

    #[inline(always)]
    fn add_special(
        &self,
        me: &Me<L>,
        other: &Other<L>,
        pair: &Pair<L>,
        velocity: Vector<L>,
        sum: &mut Sum<L>,
    ) {
        self.touch(&self.people, me, other, pair, velocity, sum);
    }

    #[inline(always)]
    fn wall(&self, me: &Me<L>, wall: &Other<L>, sum: &mut Sum<L>) {
        let pair = self.walls.pair(wall, me.shape[0]);
        let social = Self::repel(wall, &pair, sum);
        sum.compression = sum.compression + social;
        sum.stiffness = social.mul_add(self.walls.recoil_per_range, sum.stiffness);
        if touching(wall, pair.radii).any() {
            self.touch(&self.walls, me, wall, &pair, Vector::zero(me.dt.isa()), sum);
        }
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Sum<L>) -> Response<L> {
        let per_mass = me.mass.constant(1.0) / me.mass;
        let ([xx, xy, yy], scale) = (sum.contact_load, me.dt * per_mass);
        Response {
            desired: me.heading * me.speed,
            max_speed: me.speed.constant(MAX_SPEED),
            push: sum.force * (per_mass.constant(0.0) - per_mass),
            compression: sum.compression + sum.social,
            stiffness: sum.social.mul_add(self.people.recoil_per_range, sum.stiffness) * per_mass,
            contact_load: if sum.touching { Some([xx * scale, xy * scale, yy * scale]) } else { None },
        }
    }

    #[inline(always)]
    fn integrator(&self, isa: L::Isa, step: SubStep) -> Euler<L> {
        Euler::new(isa, self.relaxation, step)
    }
}
