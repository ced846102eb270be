//! The ways to compute eˣ that the kernel lab compares. Each is written once, for scalars and vectors.

use std::f64::consts::LOG2_E;

use jostle_simd::Real;

use crate::Number;

/// An approximation of eˣ for `x` from [`lowest`] to 30. Below that it stays near e^lowest.
pub trait Exp: Copy + 'static {
    const NAME: &'static str;
    /// A bound on the absolute error for `x ≤ 0`, before rounding.
    const ERROR: f64;
    /// How many times the unit roundoff the arithmetic adds to that.
    const ROUNDING: f64;

    fn exp<N: Number>(x: N) -> N;

    /// A bound on the absolute error for `x ≤ 0` in the precision `T`.
    fn error<T: Real>() -> f64 {
        Self::ERROR + Self::ROUNDING * 0.5f64.powi(T::BITS as i32)
    }
}

/// Arguments are clamped here, so that even the square of a result is never subnormal.
#[inline(always)]
pub const fn lowest<T: Real>() -> f64 {
    if T::BITS > 24 { -300.0 } else { -30.0 }
}

#[inline(always)]
fn clamp<N: Number>(x: N) -> N {
    x.at_least(x.literal(lowest::<N::Element>()))
}

/// Adding this rounds to an integer and leaves it in the low bits.
#[inline(always)]
fn rounder<N: Number>(like: N) -> N {
    like.literal((3u64 << (N::Element::BITS - 2)) as f64)
}

/// The polynomial with `coefficients`, constant term first.
#[inline(always)]
fn horner<N: Number>(x: N, coefficients: &[f64]) -> N {
    let last = coefficients.len() - 1;
    let mut sum = x.literal(coefficients[last]);
    for power in (0..last).rev() {
        sum = sum.times_plus(x, x.literal(coefficients[power]));
    }
    sum
}

/// The C library's function, one lane at a time.
#[derive(Clone, Copy)]
pub struct Libm;

impl Exp for Libm {
    const NAME: &'static str = "libm";
    const ERROR: f64 = 0.0;
    const ROUNDING: f64 = 1.0;

    #[inline(always)]
    fn exp<N: Number>(x: N) -> N {
        let single = N::Element::BITS == 24;
        clamp(x).each_lane(|x| Real::of(if single { (x.wide() as f32).exp().into() } else { x.wide().exp() }))
    }
}

/// `(1 + x/4096)^4096`, by twelve squarings. They also multiply the first rounding error by 4096.
#[derive(Clone, Copy)]
pub struct Limit;

impl Exp for Limit {
    const NAME: &'static str = "limit";
    const ERROR: f64 = 6.7e-5;
    const ROUNDING: f64 = 4096.0;

    #[inline(always)]
    fn exp<N: Number>(x: N) -> N {
        let mut power = clamp(x).times_plus(x.literal(1.0 / 4096.0), x.literal(1.0));
        for _ in 0..12 {
            power = power * power;
        }
        power
    }
}

/// Adding this to `t` leaves `t` plus the exponent's bias at the top of the significand, in fixed point.
#[inline(always)]
const fn fixed_point_bias<T: Real>() -> f64 {
    if T::BITS > 24 { 4096.0 + 1023.0 } else { 512.0 + 127.0 }
}

/// Schraudolph's trick: write `x·log₂e` into the bits of a float. Its integer part becomes the exponent,
/// and its fraction `f` the significand, which stands in `1 + f` for `2^f`. The relative error is 3%.
#[derive(Clone, Copy)]
pub struct BitTrick;

impl Exp for BitTrick {
    const NAME: &'static str = "bit_trick";
    const ERROR: f64 = 0.03;
    const ROUNDING: f64 = 1024.0;

    #[inline(always)]
    fn exp<N: Number>(x: N) -> N {
        // `1 + f` is up to 6% too large. This shift shares that out between both signs.
        const CENTRE: f64 = 0.043677;
        let bias = x.literal(fixed_point_bias::<N::Element>() - CENTRE);
        clamp(x).times_plus(x.literal(LOG2_E), bias).significand_as_bits()
    }
}

/// The bit trick with `2^f − 1`, from a polynomial of degree 5, in the place of the fraction `f`.
#[derive(Clone, Copy)]
pub struct CorrectedBitTrick;

impl Exp for CorrectedBitTrick {
    const NAME: &'static str = "bit_trick_5";
    const ERROR: f64 = 1.2e-7;
    const ROUNDING: f64 = 1024.0;

    #[inline(always)]
    fn exp<N: Number>(x: N) -> N {
        /// `2^f − 1` in powers of `f − ½`, interpolated at Chebyshev nodes.
        const SIGNIFICAND: [f64; 6] = [
            0.414213669082434,
            0.9802581540274665,
            0.33972390202507297,
            0.07849390306942614,
            0.013683975568846004,
            0.0018937540582203076,
        ];
        let centred = clamp(x).times_plus(x.literal(LOG2_E), x.literal(-0.5));
        let whole = (centred + rounder(x)) - rounder(x);
        let exponent = whole + x.literal(fixed_point_bias::<N::Element>());
        (exponent + horner(centred - whole, &SIGNIFICAND)).significand_as_bits()
    }
}

/// `2ⁿ · eʳ` with `|r| ≤ ½ ln 2`, and `eʳ` from a polynomial. `DEGREE` is 3, 5, 7, 9 or 11.
#[derive(Clone, Copy)]
pub struct Polynomial<const DEGREE: usize>;

impl<const DEGREE: usize> Polynomial<DEGREE> {
    /// The name, the error, and `(eʳ − 1 − r)/r²` interpolated at Chebyshev nodes.
    const FIT: (&'static str, f64, &'static [f64]) = match DEGREE {
        3 => ("polynomial_3", 3.2e-04, &[0.5025073742656458, 0.16716785478802204]),
        5 => (
            "polynomial_5",
            3.2e-07,
            &[0.49999748990027465, 0.16666630825186785, 0.041833804078406464, 0.008357200148445668],
        ),
        7 => (
            "polynomial_7",
            1.7e-10,
            &[
                0.5000000013457727,
                0.16666666681614256,
                0.04166646500604005,
                0.008333310934448869,
                0.0013933641031986701,
                0.00019890980869750327,
            ],
        ),
        9 => (
            "polynomial_9",
            5.6e-14,
            &[
                0.4999999999995511,
                0.16666666666662586,
                0.04166666678626573,
                0.00833333334420298,
                0.0013888839110572009,
                0.00019841224599656011,
                2.4867870179687727e-05,
                2.7617564785876086e-06,
            ],
        ),
        11 => (
            "polynomial_11",
            1.3e-17,
            &[
                0.5000000000000001,
                0.16666666666666669,
                0.041666666666624164,
                0.008333333333330065,
                0.0013888888917196719,
                0.00019841269863040545,
                2.4801521322368692e-05,
                2.7557268480310024e-06,
                2.7620075879983367e-07,
                2.5100375832561234e-08,
            ],
        ),
        _ => panic!("there is no fit of this degree"),
    };
}

impl<const DEGREE: usize> Exp for Polynomial<DEGREE> {
    const NAME: &'static str = Self::FIT.0;
    const ERROR: f64 = Self::FIT.1;
    const ROUNDING: f64 = 1.5;

    #[inline(always)]
    fn exp<N: Number>(x: N) -> N {
        // ln 2 in two parts. The first is short enough that its multiples are exact.
        const LN_2: [f64; 2] = [0.693145751953125, 1.4286068203094173e-06];
        let x = clamp(x);
        let biased = x.times_plus(x.literal(LOG2_E), rounder(x));
        let whole = biased - rounder(x);
        let r = whole.times_plus(x.literal(-LN_2[1]), whole.times_plus(x.literal(-LN_2[0]), x));
        let one = x.literal(1.0);
        horner(r, Self::FIT.2).times_plus(r, one).times_plus(r, one).scaled(biased)
    }
}

/// With FMA, within one unit in the last place in `f64`, which is what SLEEF promises.
pub type Accurate = Polynomial<11>;
