//! Measures the error of an approximation.

use std::f64::consts::LN_2;

use jostle_simd::Real;

use crate::{BitTrick, CorrectedBitTrick, Exp, Libm, Limit, Number, Polynomial, lowest};

/// Something to do with each approximation.
pub trait Visitor {
    fn visit<E: Exp>(&mut self);
}

/// Visits every approximation that makes sense in the precision `T`.
pub fn visit_all<T: Real>(visitor: &mut impl Visitor) {
    visitor.visit::<Libm>();
    visitor.visit::<Limit>();
    visitor.visit::<BitTrick>();
    visitor.visit::<CorrectedBitTrick>();
    visitor.visit::<Polynomial<3>>();
    visitor.visit::<Polynomial<5>>();
    visitor.visit::<Polynomial<7>>();
    if const { T::BITS > 24 } {
        visitor.visit::<Polynomial<9>>();
        visitor.visit::<Polynomial<11>>();
    }
}

/// `count` arguments from 0 down to [`lowest`], densest near 0 where the absolute error is largest.
pub fn arguments<T: Real>(count: usize) -> Vec<T> {
    (0..count).map(|k| T::of(lowest::<T>() * (k as f64 / count as f64).powi(2))).collect()
}

/// Writes the exponential of each whole register of `arguments` to `results`.
#[inline(always)]
pub fn apply<E: Exp, N: Number>(like: N, arguments: &[N::Element], results: &mut [N::Element]) {
    for (x, result) in arguments.chunks_exact(N::LANES).zip(results.chunks_exact_mut(N::LANES)) {
        E::exp(like.read(x)).write(result);
    }
}

/// The largest errors found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    pub absolute: f64,
    pub relative: f64,
    /// In units in the last place of the true value.
    pub ulps: f64,
}

/// How far `results` are from the exponentials of `arguments`. A NaN counts as an infinite error.
pub fn errors<T: Real>(arguments: &[T], results: &[T]) -> Errors {
    let mut worst = Errors::default();
    for (x, result) in arguments.iter().zip(results) {
        let (high, low) = precise_exp(x.wide());
        let error = ((result.wide() - high) - low).abs().min(f64::INFINITY);
        let ulp = (high.next_up() - high) * 2f64.powi((f64::MANTISSA_DIGITS - T::BITS) as i32);
        worst.absolute = worst.absolute.max(error);
        worst.relative = worst.relative.max(error / high);
        worst.ulps = worst.ulps.max(error / ulp);
    }
    worst
}

/// `a + b` and its rounding error.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// eˣ as the sum of two `f64`, precise enough to judge the last bit of one.
fn precise_exp(x: f64) -> (f64, f64) {
    const REST_OF_LN_2: f64 = 2.3190468138462996e-17;
    let whole = (x / LN_2).round();
    let (r, r_low) = two_sum(whole.mul_add(-LN_2, x), -whole * REST_OF_LN_2);
    let (mut high, mut low) = (1.0, 0.0);
    // Taylor's series from the inside: sum ← 1 + sum·r/k.
    for k in (1..=20).rev().map(f64::from) {
        let product = high * r;
        let product_low = high.mul_add(r, -product) + high * r_low + low * r;
        let quotient = product / k;
        let quotient_low = (quotient.mul_add(-k, product) + product_low) / k;
        let (sum, lost) = two_sum(1.0, quotient);
        (high, low) = two_sum(sum, lost + quotient_low);
    }
    (high * whole.exp2(), low * whole.exp2())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_yardstick_knows_e_beyond_an_f64() {
        let (high, low) = precise_exp(1.0);
        assert_eq!(high, std::f64::consts::E);
        assert!((low - 1.4456468917292502e-16).abs() < 1e-28, "{low:e}");
    }

    #[test]
    fn a_nan_is_an_infinite_error() {
        assert_eq!(errors(&[-1.0], &[f64::NAN]).absolute, f64::INFINITY);
    }
}
