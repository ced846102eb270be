//! The equations of `helbing1995` with their constants worked out ahead, for any [`Number`].

use std::marker::PhantomData;

use jostle_exp::{Exp, Number};
use jostle_model::limits::DEGENERATE;

use crate::{Field, Point, Source, Table, Walkway};

/// A way to take a length and divide by it.
pub trait Roots: Copy + 'static {
    /// `√square` and `1/√square`.
    fn root_and_inverse<N: Number>(square: N) -> (N, N);

    #[inline(always)]
    fn root<N: Number>(square: N) -> N {
        Self::root_and_inverse(square).0
    }

    /// `(2b)²`, from the ways `r` and `q` to the two foci and the sum `u` of their directions.
    fn minor_axis_squared<N: Number>(r: Separation<N>, q: Separation<N>, u: Point<N>) -> N;
}

/// A square root and a division.
#[derive(Clone, Copy)]
pub struct Exact;

impl Exact {
    /// The relative error of a pair force in `f64`. Rounding grows up to 10⁵ times where `(2b)²` cancels.
    pub const TOLERANCE: f64 = 1e-11;
}

impl Roots for Exact {
    #[inline(always)]
    fn root_and_inverse<N: Number>(square: N) -> (N, N) {
        let root = square.root();
        (root, square.literal(1.0) / root)
    }

    /// Without the division, which the compiler would drop but the flop count would not.
    #[inline(always)]
    fn root<N: Number>(square: N) -> N {
        square.root()
    }

    /// The papers' `s² − |stride|²`, multiplied out. It need not wait for the divisions.
    #[inline(always)]
    fn minor_axis_squared<N: Number>(r: Separation<N>, q: Separation<N>, _: Point<N>) -> N {
        let half = r.length.times_plus(q.length, r.r.dot(q.r));
        half + half
    }
}

/// The CPU's estimate of the inverse root, and a multiplication.
#[derive(Clone, Copy)]
pub struct Estimated;

impl Roots for Estimated {
    #[inline(always)]
    fn root_and_inverse<N: Number>(square: N) -> (N, N) {
        let inverse = square.inverse_root_estimate();
        (square * inverse, inverse)
    }

    /// The papers' form cancels, and with estimated lengths it turns negative. This one cannot.
    #[inline(always)]
    fn minor_axis_squared<N: Number>(r: Separation<N>, q: Separation<N>, u: Point<N>) -> N {
        u.dot(u) * (r.length * q.length)
    }
}

/// The way `r` from the source of a force to the person who feels it.
#[derive(Clone, Copy)]
pub struct Separation<N> {
    pub r: Point<N>,
    pub length: N,
    pub inverse: N,
}

impl<N: Number> Separation<N> {
    #[inline(always)]
    pub fn new<R: Roots>(r: Point<N>) -> Self {
        let (length, inverse) = R::root_and_inverse(r.square());
        Self { r, length, inverse }
    }

    /// The way back, without another root.
    #[inline(always)]
    pub fn reversed(self) -> Self {
        Self { r: Point::zero(self.length) - self.r, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Law<N, R, E> {
    /// `V0/2σ`.
    pub peak: N,
    /// `−1/2σ`.
    pub decay: N,
    /// Minus the cosine of half the view angle. A person is in view if `f·e ≤ |f| · view_edge`.
    pub view_edge: N,
    pub behind_weight: N,
    wall_peak: N,
    wall_decay: N,
    width: N,
    relaxation_rate: N,
    max_speed_factor: N,
    step_time: N,
    dt: N,
    arithmetic: PhantomData<(R, E)>,
}

impl<N: Number, R: Roots, E: Exp> Law<N, R, E> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        let model = &walkway.model;
        Self {
            peak: like.literal(model.strength / (2.0 * model.range)),
            decay: like.literal(-0.5 / model.range),
            view_edge: like.literal(-model.view_cosine()),
            behind_weight: like.literal(model.behind_weight),
            wall_peak: like.literal(model.wall_strength / model.wall_range),
            wall_decay: like.literal(-model.wall_range.recip()),
            width: like.literal(walkway.width),
            relaxation_rate: like.literal(model.relaxation_time.recip()),
            max_speed_factor: like.literal(model.max_speed_factor),
            step_time: like.literal(model.step_time),
            dt: like.literal(walkway.dt),
            arithmetic: PhantomData,
        }
    }

    /// Some number, for the methods that need one to make another.
    #[inline(always)]
    pub fn like(&self) -> N {
        self.dt
    }

    /// `sum` plus the force of `source` on a person at `position` who looks along `heading`.
    #[inline(always)]
    pub fn add_pair(
        &self,
        position: Point<N>,
        heading: Point<N>,
        source: Source<N>,
        sum: Point<N>,
    ) -> Point<N> {
        self.add_force(Separation::new::<R>(position - source.position), source.stride, heading, sum)
    }

    /// The same from a known separation, in the papers' order: the force, its length, then the view.
    #[inline(always)]
    pub fn add_force(
        &self,
        way: Separation<N>,
        stride: Point<N>,
        heading: Point<N>,
        sum: Point<N>,
    ) -> Point<N> {
        let like = self.like();
        let ahead = Separation::new::<R>(way.r - stride);
        let u = ahead.r.times_plus(ahead.inverse, way.r * way.inverse);
        let minor_axis_squared = R::minor_axis_squared(way, ahead, u);
        let (minor_axis, per_minor_axis) = R::root_and_inverse(minor_axis_squared);
        let scale =
            E::exp(minor_axis * self.decay) * (self.peak * (way.length + ahead.length) * per_minor_axis);
        let force = u * minor_axis_squared.if_above(like.literal(DEGENERATE), scale);
        let edge = R::root(force.square()) * self.view_edge;
        force.times_plus(force.dot(heading).if_at_most(edge, like.literal(1.0), self.behind_weight), sum)
    }

    /// Sets the heading and the stride of one register of people.
    #[inline(always)]
    pub fn aim<const K: usize>(&self, table: &mut Table<N::Element, K>, slot: usize) {
        let like = self.like();
        let ahead =
            Separation::new::<R>(table.get(like, Field::Goal, slot) - table.get(like, Field::Position, slot));
        let heading = ahead.r * ahead.inverse;
        let speed = R::root(table.get(like, Field::Velocity, slot).square());
        table.set(Field::Heading, slot, heading);
        table.set(Field::Stride, slot, heading * (speed * self.step_time));
    }

    /// The next position and velocity of one register of people, whom the others push with `force`.
    #[inline(always)]
    fn moved<const K: usize>(
        &self,
        table: &Table<N::Element, K>,
        slot: usize,
        force: Point<N>,
    ) -> [Point<N>; 2] {
        let like = self.like();
        let (position, velocity) =
            (table.get(like, Field::Position, slot), table.get(like, Field::Velocity, slot));
        let desired_speed = table.desired_speed(like, slot);
        let walls =
            E::exp(position.1 * self.wall_decay) - E::exp((self.width - position.1) * self.wall_decay);
        let push = Point(force.0, walls.times_plus(self.wall_peak, force.1));
        let shortfall = table.get(like, Field::Heading, slot) * desired_speed - velocity;
        let wanted = shortfall.times_plus(self.relaxation_rate, push).times_plus(self.dt, velocity);
        let (_, per_speed) = R::root_and_inverse(wanted.square());
        let velocity =
            wanted * (desired_speed * self.max_speed_factor * per_speed).at_most(like.literal(1.0));
        [velocity.times_plus(self.dt, position), velocity]
    }

    /// The phase before the pair forces.
    #[inline(always)]
    pub fn aim_everyone<const K: usize>(&self, table: &mut Table<N::Element, K>) {
        for slot in (0..table.slots()).step_by(N::LANES) {
            self.aim(table, slot);
        }
    }

    /// The phase after the pair forces, which are in [`Field::Force`].
    #[inline(always)]
    pub fn move_everyone<const K: usize>(&self, table: &mut Table<N::Element, K>) {
        for slot in (0..table.slots()).step_by(N::LANES) {
            let [position, velocity] = self.moved(table, slot, table.get(self.like(), Field::Force, slot));
            table.set(Field::Position, slot, position);
            table.set(Field::Velocity, slot, velocity);
        }
    }

    /// Both phases at once for one register of people. The result goes to `next`, since others have yet
    /// to read `now`.
    #[inline(always)]
    pub fn move_and_aim<const K: usize>(
        &self,
        now: &Table<N::Element, K>,
        next: &mut Table<N::Element, K>,
        slot: usize,
        force: Point<N>,
    ) {
        let [position, velocity] = self.moved(now, slot, force);
        next.set(Field::Position, slot, position);
        next.set(Field::Velocity, slot, velocity);
        self.aim(next, slot);
    }
}
