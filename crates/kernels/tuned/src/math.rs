//! Roots, angles and exponentials, as accurate as the precision asks.

use std::f64::consts::LOG2_E;

use jostle_exp::exp2::{DEGREE_3, DEGREE_4, DEGREE_9, exp2_over_last};
use jostle_model::limits::MAX_EXPONENT;
use jostle_simd::{Lanes, Real, Vector};

/// The correct bits of [`full_rsqrt`].
pub const fn root_bits<L: Lanes>() -> u32 {
    L::Real::BITS - 3
}

/// `1/√x`, as good as the element type allows.
#[inline(always)]
pub fn full_rsqrt<L: Lanes>(x: L) -> L {
    x.rsqrt(root_bits::<L>())
}

/// A unit vector in one number. That of a zero vector is NaN, for which every comparison is false.
#[inline(always)]
pub fn half_angle_tangent<L: Lanes>(unit: Vector<L>) -> L {
    let (one, tiny) = (unit.x.constant(1.0), unit.x.constant(1e-12));
    let side = unit.y.if_negative(unit.y - tiny, unit.y + tiny);
    let tangent = unit.x.if_negative(one - unit.x, unit.y) / unit.x.if_negative(side, one + unit.x);
    L::select(unit.square().lt(tiny), one.constant(f64::NAN), tangent)
}

/// `strength · exp(x / range)`, as the [`power`] of one multiply-add.
#[derive(Clone, Copy)]
pub struct Exponential<L> {
    pub rate: L,
    pub log_strength: L,
    ceiling: L,
}

impl<L: Lanes> Exponential<L> {
    pub fn new<const FAST: bool>(isa: L::Isa, strength: f64, range: f64) -> Self {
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
    pub fn exponent(&self, x: L) -> L {
        x.mul_add(self.rate, self.log_strength)
    }

    #[inline(always)]
    pub fn capped_exponent(&self, x: L) -> L {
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
pub fn power<L: Lanes, const FAST: bool>(x: L) -> L {
    exp2_over_last(x, polynomial::<L, FAST>())
}
