//! The default model. The shape is the radius, and the heading as the tangent of half its angle.

use jostle_model::limits::MAX_SPEED;
use jostle_model::{Jostle2026 as Model, SubStep};
use jostle_simd::{Lanes, Vector};

use crate::euler::{Euler, Relaxation};
use crate::kernel::{Kernel, Tuned};
use crate::law::{Law, Me, Other, Response};
use crate::math::{full_rsqrt, half_angle_tangent};

impl Tuned for Model {
    fn kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>> {
        Box::new(Jostle2026::<L>::new(isa, self))
    }
}

#[derive(Clone, Copy)]
pub struct Jostle2026<L> {
    reach: L,
    per_reach: L,
    /// An apparent distance is `at_contact + closeness · gap`.
    at_contact: L,
    closeness: L,
    merging: L,
    crowding_speed: L,
    crowding_loss: L,
    rear_weight: L,
    front_weight: L,
    per_headway_time: L,
    headway_gap: L,
    headway_taper: L,
    creep_speed: L,
    push_speed: L,
    /// These two are for each metre to the side.
    overtaking: L,
    /// What `swerve` has more than `overtaking`.
    more_swerve: L,
    right_bias: L,
    squeeze: L,
    people: Cushion<L>,
    walls: Cushion<L>,
    contact_stiffness: L,
    relaxation: Relaxation,
}

/// A force `strength · p²`, where `p` falls from 1 to 0 as a gap opens.
#[derive(Clone, Copy)]
struct Cushion<L> {
    strength: L,
    at_contact: L,
    per_gap: L,
    /// Its spring constant at `p` = 1, halved for a wall.
    stiffness: L,
}

#[derive(Clone, Copy)]
pub struct Pair<L> {
    radii: L,
    /// Their heading, and then how far they oppose me.
    opposition: L,
    /// The direction in which they count as ahead.
    course: Vector<L>,
    per_distance: L,
    /// A long way for someone who does not act.
    distance: L,
}

#[derive(Clone, Copy)]
pub struct Sum<L> {
    /// Minus the acceleration: normals here point from me to the other.
    push: Vector<L>,
    compression: L,
    stiffness: L,
    crowding: L,
    opposed: L,
    headway: L,
    /// To the right.
    turn: L,
    /// The least gap between my core and another's.
    room: L,
}

/// In m.
const FAR: f64 = 1e6;

/// The share of a push that someone withstands, who presses on oncomers at that speed.
#[inline(always)]
fn firmness<L: Lanes>(me: &Me<L>, pressing: L) -> L {
    let of = |value| pressing.constant(value);
    let most = me
        .speed
        .neg_mul_add(of(Model::USUAL_SPEED.recip()), of(1.0))
        .min((of(Model::SLOW) - me.speed) * of(Model::FIRMING))
        .min(of(1.0 - Model::LEAST_GIVE))
        .max(of(0.0));
    most * (pressing * of(Model::USUAL_SPEED.recip())).min(me.heading.dot(me.heading))
}

impl<L: Lanes> Cushion<L> {
    /// `space` is the distance at which it ends, and `radii` that at which usual bodies touch.
    fn new(isa: L::Isa, strength: f64, space: f64, radii: f64, recoil: f64) -> Self {
        let of = |value| L::of(isa, value);
        Self {
            strength: of(strength),
            at_contact: of(1.0 - radii / space),
            per_gap: of(space.recip()),
            stiffness: of(recoil * 2.0 * strength / space),
        }
    }

    #[inline(always)]
    fn nearness(&self, gap: L) -> L {
        gap.neg_mul_add(self.per_gap, self.at_contact).max(gap.constant(0.0)).min(gap.constant(1.0))
    }
}

impl<L: Lanes> Jostle2026<L> {
    pub fn new(isa: L::Isa, model: &Model) -> Self {
        let (of, space) = (|value| L::of(isa, value), model.personal_space / model.closeness);
        Self {
            reach: of(model.reach),
            per_reach: of(model.reach.recip()),
            at_contact: of(2.0 * Model::RADIUS * model.closeness),
            closeness: of(model.closeness),
            merging: of(model.merging),
            crowding_speed: of(model.crowding_speed),
            crowding_loss: of(model.crowding_loss),
            rear_weight: of(model.rear_weight),
            front_weight: of(1.0 - model.rear_weight),
            per_headway_time: of(model.headway_time.recip()),
            headway_gap: of(model.headway_gap),
            headway_taper: of(model.headway_taper),
            creep_speed: of(model.creep_speed),
            push_speed: of(model.push_speed),
            overtaking: of(model.overtaking / Model::DECISIVE),
            more_swerve: of((model.swerve - model.overtaking) / Model::DECISIVE),
            right_bias: of(model.right_bias),
            squeeze: of(model.squeeze),
            people: Cushion::new(isa, model.repulsion, space, 2.0 * Model::RADIUS, 1.0),
            walls: Cushion::new(isa, model.wall_repulsion, model.wall_space, Model::RADIUS, 0.5),
            contact_stiffness: of(model.contact_stiffness),
            relaxation: Relaxation { time: model.relaxation_time, noise: model.noise },
        }
    }

    /// What someone in the direction `towards` does to my desired velocity.
    #[inline(always)]
    fn heed(&self, me: &Me<L>, towards: Vector<L>, pair: &Pair<L>, sum: &mut Sum<L>) {
        let (zero, one, o) = (me.dt.constant(0.0), me.dt.constant(1.0), pair.opposition);
        let q = (pair.distance - pair.radii).mul_add(self.closeness, self.at_contact).max(zero);
        let z = q.neg_mul_add(self.per_reach, one).max(zero);
        let (ahead, left) = (towards.dot(pair.course).max(zero), q * pair.course.cross(towards));
        let weight = z * z * (ahead * ahead).mul_add(self.front_weight, self.rear_weight);
        (sum.crowding, sum.opposed) = (sum.crowding + weight, weight.mul_add(o, sum.opposed));
        let headway =
            (left * left).mul_add(self.headway_taper, o.mul_add(one.constant(Model::UNFOLLOWED), q));
        sum.headway = sum.headway.min(L::select(zero.lt(ahead), headway, self.reach));
        let side = o.mul_add(self.right_bias, left).min(one.constant(Model::DECISIVE));
        let urge = z * ahead * o.mul_add(self.more_swerve, self.overtaking);
        sum.turn = side.max(one.constant(-Model::DECISIVE)).mul_add(urge, sum.turn);
    }
}

impl<L: Lanes> Law<L> for Jostle2026<L> {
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
        Pair {
            radii: zero,
            opposition: zero,
            course: Vector::new(zero, zero),
            per_distance: zero,
            distance: zero,
        }
    }

    #[inline(always)]
    fn begin(&self, me: &Me<L>) -> Sum<L> {
        let zero = me.dt.constant(0.0);
        Sum {
            push: Vector::new(zero, zero),
            compression: zero,
            stiffness: zero,
            crowding: zero.constant(Model::TINY),
            opposed: zero,
            headway: self.reach,
            turn: zero,
            room: zero.constant(MAX_SPEED * Model::BRAKING_TIME),
        }
    }

    #[inline(always)]
    fn measure(&self, me: &Me<L>, _: Vector<L>, _: L, shape: [L; 2], pair: &mut Pair<L>) {
        (pair.radii, pair.opposition) = (me.shape[0] + shape[0], shape[1]);
    }

    #[inline(always)]
    fn prepare(&self, me: &Me<L>, other: &Other<L>, pair: &mut Pair<L>) -> bool {
        let (zero, one) = (me.dt.constant(0.0), me.dt.constant(1.0));
        // Someone who stands has no tangent, and counts as coming head-on. Their heading then has no weight.
        let walks = pair.opposition.le(pair.opposition);
        let tangent = pair.opposition.keep(walks);
        let twice = one.constant(2.0) / tangent.mul_add(tangent, one);
        let (theirs, back) =
            (Vector::new(twice - one, twice * tangent), Vector::new(zero, zero) - me.heading);
        pair.opposition = L::select(walks, theirs.dot(back).max(zero), one);
        pair.course =
            (theirs + back).mul_add(pair.opposition.neg_mul_add(self.merging, self.merging), me.heading);
        pair.per_distance = full_rsqrt(other.distance_squared);
        pair.distance = L::select(other.acts, other.distance_squared * pair.per_distance, one.constant(FAR));
        false
    }

    #[inline(always)]
    fn add(&self, me: &Me<L>, other: &Other<L>, pair: &Pair<L>, sum: &mut Sum<L>) {
        let towards = other.offset * pair.per_distance;
        self.heed(me, towards, pair, sum);
        let yielding = pair.radii.min(me.dt.constant(2.0 * Model::RADIUS));
        let gap = (pair.opposition * self.squeeze).mul_add(yielding, pair.distance - pair.radii);
        let (p, spring) = (self.people.nearness(gap), self.contact_stiffness.keep(gap.is_negative()));
        sum.push = towards.mul_add(spring.neg_mul_add(gap, p * p * self.people.strength), sum.push);
        sum.compression = spring.neg_mul_add(gap, sum.compression);
        sum.stiffness = p.mul_add(self.people.stiffness, sum.stiffness + spring);
        let room = yielding.mul_add(gap.constant(1.0 - Model::CORE), pair.distance - pair.radii);
        let escape = gap.constant(Model::ESCAPE * Model::BRAKING_TIME);
        sum.room = sum.room.min(L::select(room.lt(gap.constant(-Model::OVERRUN)), escape, room));
    }

    #[inline(always)]
    fn wall(&self, me: &Me<L>, wall: &Other<L>, sum: &mut Sum<L>) {
        let (zero, per_distance) = (me.dt.constant(0.0), full_rsqrt(wall.distance_squared));
        let gap =
            L::select(wall.acts, wall.distance_squared * per_distance - me.shape[0], zero.constant(FAR));
        let (p, spring) = (self.walls.nearness(gap), self.contact_stiffness.keep(gap.is_negative()));
        let (n, contact) = (wall.offset * per_distance, spring * gap * zero.constant(-2.0));
        let steering = n - me.heading * n.dot(me.heading).max(zero);
        sum.push = steering.mul_add(p * p * self.walls.strength, n.mul_add(contact, sum.push));
        sum.compression = sum.compression + contact;
        sum.stiffness = p.mul_add(self.walls.stiffness, sum.stiffness + spring);
    }

    #[inline(always)]
    fn finish(&self, me: &Me<L>, sum: Sum<L>) -> Response<L> {
        let (zero, one) = (me.dt.constant(0.0), me.dt.constant(1.0));
        let in_crowd = self.crowding_speed * full_rsqrt(sum.crowding) - self.crowding_loss;
        let release = one.constant(Model::RELEASE) / (self.reach - sum.headway + one.constant(Model::TINY));
        let behind = (sum.headway - self.headway_gap) * (self.per_headway_time + release);
        let pressing = self.push_speed * sum.opposed / sum.crowding;
        let least = self.creep_speed / (one + sum.crowding) + pressing;
        let (speed, turn) = ((me.pace * in_crowd.min(behind).max(least)).min(me.speed), zero - sum.turn);
        Response {
            desired: me.heading.turned_mul_add(turn, me.heading)
                * (speed * full_rsqrt(turn.mul_add(turn, one))),
            max_speed: (sum.room * one.constant(Model::BRAKING_TIME.recip()))
                .max(one.constant(Model::SHUFFLE)),
            push: sum.push * (firmness(me, pressing) - one),
            compression: sum.compression * me.mass,
            stiffness: sum.stiffness,
            contact_load: None,
        }
    }

    #[inline(always)]
    fn integrator(&self, isa: L::Isa, step: SubStep) -> Euler<L> {
        Euler::exponential(isa, self.relaxation, step)
    }
}
