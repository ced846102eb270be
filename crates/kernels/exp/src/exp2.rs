//! 2ˣ for the production kernels, which fold log₂e into their constants.
//!
//! The tables are minimax polynomials for 2ˣ on ±½, constant term first, fitted by the Remez algorithm.
#![allow(clippy::approx_constant, reason = "the linear terms are near ln 2, but must not be replaced by it")]

use jostle_simd::{Lanes, Real};

/// Relative error 7.5e-05.
pub const DEGREE_3: [f64; 4] =
    [0.99992807365278, 0.6932609841873569, 0.2426111228572731, 0.055171674896168005];

/// Relative error 2.6e-06.
pub const DEGREE_4: [f64; 5] =
    [0.9999992614444924, 0.693121814888958, 0.2402474486569872, 0.055917859894234846, 0.009570100539898506];

/// Relative error 1.3e-14.
pub const DEGREE_9: [f64; 10] = [
    1.0000000000000127,
    0.693147180559871,
    0.24022650695649653,
    0.055504108668685534,
    0.009618129192067422,
    0.0013333557617615072,
    0.0001540343494794676,
    1.5252984833398526e-05,
    1.3259405636122428e-06,
    1.015033757667177e-07,
];

/// 2ˣ for `x` up to 100, over the last coefficient, which a caller folds into `x`. The polynomial then starts
/// with an addition, and multipliers are what the kernels are short of.
///
/// Results stop falling at 2⁻⁶⁰ in `f32` and 2⁻⁴⁰⁰ in `f64`, so that neither they nor the products made from
/// them are ever subnormal.
#[inline(always)]
pub fn exp2_over_last<L: Lanes>(x: L, coefficients: &[f64]) -> L {
    let terms = coefficients.len();
    let x = x.max(x.constant(if L::Real::BITS > 24 { -400.0 } else { -60.0 }));
    // Adding this rounds to an integer and leaves it in the low bits.
    let bias = x.constant((3u64 << (L::Real::BITS - 2)) as f64);
    let biased = x + bias;
    let fraction = if L::SCALES { x.fraction::<false>() } else { x - (biased - bias) };
    let last = coefficients[terms - 1];
    let mut power = fraction + x.constant(coefficients[terms - 2] / last);
    for &coefficient in coefficients[..terms - 2].iter().rev() {
        power = power.mul_add(fraction, x.constant(coefficient / last));
    }
    if L::SCALES { power.scaled(x - fraction) } else { power.times_power_of_two(biased, 0) }
}

/// [`DEGREE_3`], moved to the range from 0 to 1.
const DEGREE_3_FROM_ZERO: [f64; 4] =
    [0.9999252188261298, 0.6958335439473093, 0.22606714398182076, 0.07802453089700002];

/// An `f32` near this is a fixed-point number with [`FRACTION_BITS`] bits after the point.
const FIXED_POINT: f64 = 1536.0;
const FRACTION_BITS: i32 = 13;

const fn origin<L: Lanes>() -> f64 {
    if L::SCALES { 0.0 } else { FIXED_POINT }
}

/// What a caller adds to `x` for [`exp2_of_biased`], as part of a constant that it adds anyway.
pub fn bias<L: Lanes>() -> f64 {
    origin::<L>() + DEGREE_3_FROM_ZERO[3].log2()
}

/// 2ˣ in `f32` for `x` up to 100, given `x +` [`bias`], with a relative error of 2e-4. The sum has done the
/// rounding, which saves one more operation. Results stop falling at about 2⁻⁶⁰.
#[inline(always)]
pub fn exp2_of_biased<L: Lanes>(biased: L) -> L {
    let [constant, linear, square, last] = DEGREE_3_FROM_ZERO;
    let biased = biased.constant(origin::<L>() - 64.0).max(biased);
    let whole = biased.and_bits(L::splat(biased.isa(), L::Real::from_word(u32::MAX << FRACTION_BITS)));
    let fraction = if L::SCALES { biased.fraction::<true>() } else { biased - whole };
    let power = (fraction + biased.constant(square / last))
        .mul_add(fraction, biased.constant(linear / last))
        .mul_add(fraction, biased.constant(constant / last));
    if L::SCALES { power.scaled(biased) } else { power.times_power_of_two(whole, FRACTION_BITS) }
}
