//! What a model implements to run on the tuned kernels.

use jostle_model::SubStep;
use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Vector};

use crate::columns::TILE;
use crate::points::{PointColumns, PointEncoding};

/// The people whose forces are being summed, one per lane.
#[derive(Clone, Copy)]
pub struct Me<L> {
    /// The law's two values, as neighbours see them. The first starts out as the radius.
    pub shape: [L; 2],
    pub velocity: Vector<L>,
    pub heading: Vector<L>,
    pub speed: L,
    pub pace: L,
    pub mass: L,
    pub dt: L,
}

/// Another person or a wall's nearest point, one per lane.
#[derive(Clone, Copy)]
pub struct Other<L: Lanes> {
    /// From me to them.
    pub offset: Vector<L>,
    pub distance_squared: L,
    /// The lanes that count.
    pub acts: L::Mask,
}

/// The vector form of the reference's `Response`.
pub struct Response<L> {
    pub desired: Vector<L>,
    pub max_speed: L,
    pub push: Vector<L>,
    /// In N, not per unit mass.
    pub compression: L,
    pub stiffness: L,
    /// `xx`, `xy` and `yy`, or `None` without contact.
    pub contact_load: Option<[L; 3]>,
}

/// A pair goes through `measure`, `prepare` and `add`, which should each be a short chain of operations.
pub trait Law<L: Lanes>: Copy + Send + Sync + 'static {
    /// What one stage leaves for the next.
    type Pair: Copy;
    type Sum: Copy;
    type Integrator: Integrator<L>;
    /// Whether people are discs rather than points.
    const HAS_BODIES: bool = true;
    /// Whether [`Self::shape`] depends on the heading.
    const SHAPE_TURNS: bool = false;

    /// Whether a pair costs so much more than its distance that lists are [pruned](crate::diagonals). Such a law
    /// has no special terms.
    const PRUNES: bool = false;

    /// Whether it is pairs in contact that need [`Self::add_special`].
    const CONTACT_IS_SPECIAL: bool = false;

    /// How the law wants [`PointColumns`] to hold positions, if it has a fast path for all pairs.
    fn point_encoding(&self) -> Option<PointEncoding> {
        None
    }

    /// `sum` with everyone met by the block at `slot`, unless some pair needs the usual stages.
    #[inline(always)]
    fn meet_points(
        &self,
        _: &Me<L>,
        _: &PointColumns<L::Real>,
        _slot: usize,
        _: &mut [Self::Pair; TILE],
        _sum: &Self::Sum,
    ) -> Option<Self::Sum> {
        None
    }

    /// What neighbours need to know besides the position.
    #[inline(always)]
    fn shape(&self, before: [L; 2], _velocity: Vector<L>, _heading: Vector<L>) -> [L; 2] {
        before
    }

    /// Takes out the lanes in which a body meets itself. Points notice that on their own.
    #[inline(always)]
    fn distinct(distance_squared: L, lanes: L::Mask) -> L::Mask {
        if Self::HAS_BODIES {
            lanes & distance_squared.constant(DEGENERATE).lt(distance_squared)
        } else {
            lanes
        }
    }

    /// Any value, to fill a tile with.
    fn blank(zero: L) -> Self::Pair;
    fn begin(&self, me: &Me<L>) -> Self::Sum;
    fn measure(
        &self,
        me: &Me<L>,
        offset: Vector<L>,
        distance_squared: L,
        shape: [L; 2],
        pair: &mut Self::Pair,
    );
    /// Returns whether any lane needs [`Self::add_special`].
    fn prepare(&self, me: &Me<L>, other: &Other<L>, pair: &mut Self::Pair) -> bool;
    fn add(&self, me: &Me<L>, other: &Other<L>, pair: &Self::Pair, sum: &mut Self::Sum);

    /// Adds the terms that few pairs have, given the others' velocities.
    #[inline(always)]
    fn add_special(&self, _: &Me<L>, _: &Other<L>, _: &Self::Pair, _: Vector<L>, _: &mut Self::Sum) {}

    fn wall(&self, me: &Me<L>, wall: &Other<L>, sum: &mut Self::Sum);
    fn finish(&self, me: &Me<L>, sum: Self::Sum) -> Response<L>;
    fn integrator(&self, isa: L::Isa, step: SubStep) -> Self::Integrator;
}

/// Advances velocities through one sub-step. Positions then move by the new velocity times `dt`.
pub trait Integrator<L: Lanes> {
    /// The new velocity, before the wall guard. Only the `walking` lanes may change. `streams` are the keys of
    /// their noise, and `implicit` is set if any contact was taken implicitly.
    fn velocity(
        &self,
        me: &Me<L>,
        response: &Response<L>,
        streams: L,
        walking: L::Mask,
        implicit: &mut bool,
    ) -> Vector<L>;
}
