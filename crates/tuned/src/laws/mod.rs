//! The force laws. Each says what one neighbour and one wall add to a person's sum.

mod calibrated;
mod helbing1995;
mod helbing2000;

use std::f64::consts::LOG2_E;

pub use calibrated::Calibrated;
pub use helbing1995::Helbing1995;
pub use helbing2000::Helbing2000;
use jostle_exp::exp2::{DEGREE_3, DEGREE_4, DEGREE_9, exp2};
use jostle_model::limits::MAX_EXPONENT;
use jostle_simd::{Lanes, Real, Vector};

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

/// Fetches the other people's velocities, which few pairs need.
pub trait Velocities<L> {
    fn fetch(&self) -> Vector<L>;
}

impl<L: Lanes> Velocities<L> for Vector<L> {
    #[inline(always)]
    fn fetch(&self) -> Vector<L> {
        *self
    }
}

/// The vector form of the reference's `Response`.
pub struct Response<L> {
    pub desired_speed: L,
    pub max_speed: L,
    pub push: Vector<L>,
    /// In N, not per unit mass.
    pub squeeze: L,
    /// `None` for a law without bodies.
    pub stiffness: Option<L>,
    /// `xx`, `xy` and `yy`, or `None` without contact.
    pub contact_load: Option<[L; 3]>,
}

pub trait Law<L: Lanes>: Copy + Send + Sync + 'static {
    type Sum: Copy;
    /// A body's shape is its radius and the hardest squeeze that it has felt. Any other shape has to be
    /// kept up to date with the person's aim.
    const HAS_BODIES: bool = true;

    /// What neighbours need to know besides the position.
    #[inline(always)]
    fn shape(&self, before: [L; 2], _velocity: Vector<L>, _heading: Vector<L>) -> [L; 2] {
        before
    }

    fn begin(&self, me: &Me<L>) -> Self::Sum;
    fn person(
        &self,
        me: &Me<L>,
        other: Other<L>,
        shape: [L; 2],
        velocities: impl Velocities<L>,
        sum: &mut Self::Sum,
    );
    fn wall(&self, me: &Me<L>, wall: Other<L>, sum: &mut Self::Sum);
    fn finish(&self, me: &Me<L>, sum: Self::Sum) -> Response<L>;
}

/// `1/√x`, as good as the element type allows.
#[inline(always)]
pub fn full_rsqrt<L: Lanes>(x: L) -> L {
    x.rsqrt(L::Real::BITS - 3)
}

/// `strength · exp(x / range)`, as one multiply-add and a power of two.
#[derive(Clone, Copy)]
struct Exponential<L, const FAST: bool> {
    rate: L,
    log_strength: L,
    ceiling: L,
}

impl<L: Lanes, const FAST: bool> Exponential<L, FAST> {
    fn new(isa: L::Isa, strength: f64, range: f64) -> Self {
        let log_strength = strength.log2().max(-1e6);
        Self {
            rate: L::of(isa, LOG2_E / range),
            log_strength: L::of(isa, log_strength),
            ceiling: L::of(isa, log_strength + MAX_EXPONENT * LOG2_E),
        }
    }

    /// For an `x / range` that is never positive.
    #[inline(always)]
    fn falling(&self, x: L) -> L {
        Self::power(x.mul_add(self.rate, self.log_strength))
    }

    #[inline(always)]
    fn capped(&self, x: L) -> L {
        Self::power(x.mul_add(self.rate, self.log_strength).min(self.ceiling))
    }

    #[inline(always)]
    fn power(x: L) -> L {
        match (FAST, L::Real::BITS) {
            (true, _) => exp2(x, &DEGREE_3),
            (false, f32::MANTISSA_DIGITS) => exp2(x, &DEGREE_4),
            (false, _) => exp2(x, &DEGREE_9),
        }
    }
}
