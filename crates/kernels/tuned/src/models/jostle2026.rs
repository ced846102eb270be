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
    numbers: Numbers<L>,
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

/// The numbers that a pair needs. Unlike literals, each can be an instruction's operand without a load of its own.
#[derive(Clone, Copy)]
struct Numbers<L> {
    one: L,
    two: L,
    far: L,
    unfollowed: L,
    sides: [L; 2],
    most_yielding: L,
    soft_share: L,
    overrun: L,
    escape: L,
}

#[derive(Clone, Copy)]
pub struct Pair<L> {
    radii: L,
    /// How far they oppose me. Until that is worked out, it is 1 for someone who stands and else 0.
    opposition: L,
    /// Their heading, and then the unit vector to them.
    direction: Vector<L>,
    /// The gap between the bodies. It is a long way to someone who does not act.
    apart: L,
    /// That unit vector along our shared course, and to its left.
    ahead: L,
    left: L,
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
    fn nearness(&self, gap: L, one: L) -> L {
        gap.neg_mul_add(self.per_gap, self.at_contact).max(gap.constant(0.0)).min(one)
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
            numbers: Numbers {
                one: of(1.0),
                two: of(2.0),
                far: of(FAR),
                unfollowed: of(Model::UNFOLLOWED),
                sides: [-Model::DECISIVE, Model::DECISIVE].map(of),
                most_yielding: of(2.0 * Model::RADIUS),
                soft_share: of(1.0 - Model::CORE),
                overrun: of(-Model::OVERRUN),
                escape: of(Model::ESCAPE * Model::BRAKING_TIME),
            },
        }
    }

    /// What someone does to my desired velocity.
    #[inline(always)]
    fn heed(&self, &Pair { opposition: o, apart, ahead, left, .. }: &Pair<L>, sum: &mut Sum<L>) {
        let (zero, numbers) = (o.constant(0.0), &self.numbers);
        let q = apart.mul_add(self.closeness, self.at_contact).max(zero);
        let (z, left) = (q.neg_mul_add(self.per_reach, numbers.one).max(zero), q * left);
        let weight = z * z * (ahead * ahead).mul_add(self.front_weight, self.rear_weight);
        (sum.crowding, sum.opposed) = (sum.crowding + weight, weight.mul_add(o, sum.opposed));
        let headway = (left * left).mul_add(self.headway_taper, o.mul_add(numbers.unfollowed, q));
        sum.headway = L::select(ahead.le(zero), self.reach, headway).min(sum.headway);
        let side = o.mul_add(self.right_bias, left).min(numbers.sides[1]).max(numbers.sides[0]);
        sum.turn = side.mul_add(z * ahead * o.mul_add(self.more_swerve, self.overtaking), sum.turn);
    }
}

impl<L: Lanes> Law<L> for Jostle2026<L> {
    type Pair = Pair<L>;
    type Sum = Sum<L>;
    type Integrator = Euler<L>;
    const SHAPE_TURNS: bool = true;
    const PRUNES: bool = true;

    #[inline(always)]
    fn shape(&self, before: [L; 2], _: Vector<L>, heading: Vector<L>) -> [L; 2] {
        [before[0], half_angle_tangent(heading)]
    }

    #[inline(always)]
    fn blank(zero: L) -> Pair<L> {
        Pair {
            radii: zero,
            opposition: zero,
            apart: zero,
            direction: Vector::new(zero, zero),
            ahead: zero,
            left: zero,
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
        let Numbers { one, two, .. } = self.numbers;
        // Someone who stands has no tangent, and counts as coming head-on. Their heading then has no weight.
        let walks = shape[1].le(shape[1]);
        let tangent = shape[1].keep(walks);
        let twice = two / tangent.mul_add(tangent, one);
        (pair.radii, pair.opposition) = (me.shape[0] + shape[0], one.keep(!walks));
        pair.direction = Vector::new(twice - one, twice * tangent);
    }

    #[inline(always)]
    fn prepare(&self, me: &Me<L>, other: &Other<L>, pair: &mut Pair<L>) -> bool {
        let (zero, theirs, per_distance) =
            (me.dt.constant(0.0), pair.direction, full_rsqrt(other.distance_squared));
        let against = theirs.x.neg_mul_add(me.heading.x, theirs.y.neg_mul_add(me.heading.y, zero));
        pair.opposition = against.max(pair.opposition);
        let share = pair.opposition.neg_mul_add(self.merging, self.merging);
        let (course, towards) =
            ((theirs - me.heading).mul_add(share, me.heading), other.offset * per_distance);
        pair.apart =
            L::select(other.acts, other.distance_squared * per_distance - pair.radii, self.numbers.far);
        (pair.direction, pair.ahead, pair.left) =
            (towards, towards.dot(course).max(zero), course.cross(towards));
        false
    }

    #[inline(always)]
    fn add(&self, _: &Me<L>, _: &Other<L>, pair: &Pair<L>, sum: &mut Sum<L>) {
        let (&Pair { radii, opposition, apart, direction: towards, .. }, numbers) = (pair, &self.numbers);
        let yielding = radii.min(numbers.most_yielding);
        let gap = (opposition * self.squeeze).mul_add(yielding, apart);
        let (p, spring) =
            (self.people.nearness(gap, numbers.one), self.contact_stiffness.keep(gap.is_negative()));
        let room = yielding.mul_add(numbers.soft_share, apart);
        self.heed(pair, sum);
        sum.push = towards.mul_add(spring.neg_mul_add(gap, p * p * self.people.strength), sum.push);
        sum.compression = spring.neg_mul_add(gap, sum.compression);
        sum.stiffness = p.mul_add(self.people.stiffness, sum.stiffness + spring);
        sum.room = L::select(room.lt(numbers.overrun), numbers.escape, room).min(sum.room);
    }

    #[inline(always)]
    fn wall(&self, me: &Me<L>, wall: &Other<L>, sum: &mut Sum<L>) {
        let (zero, per_distance) = (me.dt.constant(0.0), full_rsqrt(wall.distance_squared));
        let gap =
            L::select(wall.acts, wall.distance_squared * per_distance - me.shape[0], zero.constant(FAR));
        let (p, spring) =
            (self.walls.nearness(gap, self.numbers.one), self.contact_stiffness.keep(gap.is_negative()));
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
        let rests = (me.speed + sum.stiffness).le(zero)
            & me.velocity.dot(me.velocity).lt(one.constant(Model::SHUFFLE * Model::SHUFFLE));
        Response {
            desired: me.heading.turned_mul_add(turn, me.heading)
                * (speed * full_rsqrt(turn.mul_add(turn, one))),
            max_speed: (sum.room * one.constant(Model::BRAKING_TIME.recip()))
                .max(one.constant(Model::SHUFFLE))
                .keep(!rests),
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
