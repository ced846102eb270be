//! The force laws. Each says what one neighbour and one wall add to a person's sum.

mod calibrated;
mod helbing1995;
mod helbing2000;

use std::f64::consts::LOG2_E;

pub use calibrated::Calibrated;
pub use helbing1995::Helbing1995;
pub use helbing2000::Helbing2000;
use jostle_exp::exp2::{DEGREE_3, DEGREE_4, DEGREE_9, exp2_over_last};
use jostle_model::limits::{DEGENERATE, MAX_EXPONENT};
use jostle_simd::{Lanes, Real, Vector};

use crate::pairs::{PointColumns, PointEncoding, TILE};

/// The people whose forces are being summed, one per lane.
#[derive(Clone, Copy)]
pub struct Me<L> {
    /// The law's two values, as neighbours see them. The first starts out as the radius.
    pub shape: [L; 2],
    pub velocity: Vector<L>,
    pub heading: Vector<L>,
    pub speed: L,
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
    /// Whether people are discs rather than points.
    const HAS_BODIES: bool = true;
    /// Whether [`Self::shape`] depends on the heading.
    const SHAPE_TURNS: bool = false;

    /// Whether it is pairs in contact that need [`Self::add_special`].
    const CONTACT_IS_SPECIAL: bool = false;

    /// How the law wants a [`PointColumns`] to hold places, if it can use one.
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
}

/// The correct bits of [`full_rsqrt`].
const fn root_bits<L: Lanes>() -> u32 {
    L::Real::BITS - 3
}

/// `1/√x`, as good as the element type allows.
#[inline(always)]
pub fn full_rsqrt<L: Lanes>(x: L) -> L {
    x.rsqrt(root_bits::<L>())
}

/// `strength · exp(x / range)`, as the [`power`] of one multiply-add.
#[derive(Clone, Copy)]
struct Exponential<L> {
    rate: L,
    log_strength: L,
    ceiling: L,
}

impl<L: Lanes> Exponential<L> {
    fn new<const FAST: bool>(isa: L::Isa, strength: f64, range: f64) -> Self {
        let last = *polynomial::<L, FAST>().last().unwrap_or(&1.0);
        let log_strength = (strength * last).log2().max(-1e6);
        Self {
            rate: L::of(isa, LOG2_E / range),
            log_strength: L::of(isa, log_strength),
            ceiling: L::of(isa, log_strength + MAX_EXPONENT * LOG2_E),
        }
    }

    /// For an `x / range` that is never positive.
    #[inline(always)]
    fn exponent(&self, x: L) -> L {
        x.mul_add(self.rate, self.log_strength)
    }

    #[inline(always)]
    fn capped_exponent(&self, x: L) -> L {
        self.exponent(x).min(self.ceiling)
    }
}

/// The polynomial for 2ˣ that is as close as the precision asks.
#[inline(always)]
fn polynomial<L: Lanes, const FAST: bool>() -> &'static [f64] {
    match (FAST, L::Real::BITS) {
        (true, _) => &DEGREE_3,
        (false, f32::MANTISSA_DIGITS) => &DEGREE_4,
        (false, _) => &DEGREE_9,
    }
}

/// 2ˣ, but for a factor that is part of every [`Exponential`].
#[inline(always)]
fn power<L: Lanes, const FAST: bool>(x: L) -> L {
    exp2_over_last(x, polynomial::<L, FAST>())
}
