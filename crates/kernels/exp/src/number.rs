//! The arithmetic that the kernel lab is written against.

use std::ops::{Add, Div, Mul, Sub};

use jostle_simd::{Lanes, Real};

/// One number or a register of them. It asks for less than [`Lanes`], so that plain scalars and types
/// that watch the arithmetic can stand in.
///
/// Methods that make a number take `self` only as proof that the CPU has the instructions.
pub trait Number:
    Copy + 'static + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    type Element: Real;
    const LANES: usize;

    fn broadcast(self, value: Self::Element) -> Self;
    fn read(self, values: &[Self::Element]) -> Self;
    fn write(self, values: &mut [Self::Element]);

    /// `self · factor + term`.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn at_least(self, floor: Self) -> Self;
    fn at_most(self, ceiling: Self) -> Self;
    fn magnitude(self) -> Self;
    fn root(self) -> Self;
    /// `1/√self`, to 11 bits or more.
    fn inverse_root_estimate(self) -> Self;
    /// `yes` where `self ≤ limit`, and `no` elsewhere.
    fn if_at_most(self, limit: Self, yes: Self, no: Self) -> Self;
    /// `value` where `self > limit`, and zero elsewhere.
    fn if_above(self, limit: Self, value: Self) -> Self;
    /// The bits of the significand, moved to the top of the word and read as a number.
    fn significand_as_bits(self) -> Self;
    /// As [`Lanes::times_power_of_two`].
    fn scaled(self, biased: Self) -> Self;

    #[inline(always)]
    fn literal(self, value: f64) -> Self {
        self.broadcast(Self::Element::of(value))
    }

    /// Applies `function` to one lane after another.
    #[inline(always)]
    fn each_lane(self, function: impl Fn(Self::Element) -> Self::Element) -> Self {
        let mut lanes = [Self::Element::default(); jostle_simd::MAX_WIDTH];
        self.write(&mut lanes);
        for lane in &mut lanes[..Self::LANES] {
            *lane = function(*lane);
        }
        self.read(&lanes)
    }
}

#[inline(always)]
fn significand_as_bits<T: Real>(value: T) -> T {
    if T::BITS > 24 {
        T::of(f64::from_bits(value.wide().to_bits() << 12))
    } else {
        T::from_word(value.word() << 9)
    }
}

macro_rules! inlined {
    ($(fn $name:ident($($parameters:tt)*) $(-> $output:ty)? = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) $(-> $output)? {
            $body
        }
    )*};
}

impl<L: Lanes> Number for L {
    type Element = L::Real;
    const LANES: usize = L::WIDTH;

    inlined! {
        fn broadcast(self, value: L::Real) -> Self = L::splat(self.isa(), value);
        fn read(self, values: &[L::Real]) -> Self = L::load(self.isa(), values);
        fn write(self, values: &mut [L::Real]) = self.store(values);
        fn times_plus(self, factor: Self, term: Self) -> Self = self.mul_add(factor, term);
        fn at_least(self, floor: Self) -> Self = self.max(floor);
        fn at_most(self, ceiling: Self) -> Self = self.min(ceiling);
        fn magnitude(self) -> Self = self.abs();
        fn root(self) -> Self = self.sqrt();
        fn inverse_root_estimate(self) -> Self = self.rsqrt_estimate();
        fn if_at_most(self, limit: Self, yes: Self, no: Self) -> Self = L::select(self.le(limit), yes, no);
        fn if_above(self, limit: Self, value: Self) -> Self = value.keep(limit.lt(self));
        // The compiler turns these lanes back into one vector shift.
        fn significand_as_bits(self) -> Self = self.each_lane(significand_as_bits);
        fn scaled(self, biased: Self) -> Self = self.times_power_of_two(biased, 0);
    }
}

/// One `f32` or `f64`. With `FMA`, [`Number::times_plus`] is fused, which is very slow in code that is
/// compiled without that instruction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scalar<T, const FMA: bool>(pub T);

macro_rules! scalar {
    ($real:ident) => {
        scalar!($real: Add::add, Sub::sub, Mul::mul, Div::div);

        impl<const FMA: bool> Number for Scalar<$real, FMA> {
            type Element = $real;
            const LANES: usize = 1;

            inlined! {
                fn broadcast(self, value: $real) -> Self = Self(value);
                fn read(self, values: &[$real]) -> Self = Self(values[0]);
                fn write(self, values: &mut [$real]) = values[0] = self.0;
                fn times_plus(self, factor: Self, term: Self) -> Self =
                    if FMA { Self(self.0.mul_add(factor.0, term.0)) } else { self * factor + term };
                fn at_least(self, floor: Self) -> Self = if self.0 > floor.0 { self } else { floor };
                fn at_most(self, ceiling: Self) -> Self = if self.0 < ceiling.0 { self } else { ceiling };
                fn magnitude(self) -> Self = Self(self.0.abs());
                fn root(self) -> Self = Self(self.0.sqrt());
                fn inverse_root_estimate(self) -> Self = Self(self.0.sqrt().recip());
                fn if_at_most(self, limit: Self, yes: Self, no: Self) -> Self =
                    if self.0 <= limit.0 { yes } else { no };
                fn if_above(self, limit: Self, value: Self) -> Self =
                    if self.0 > limit.0 { value } else { Self(0.0) };
                fn significand_as_bits(self) -> Self = Self(significand_as_bits(self.0));
                fn scaled(self, biased: Self) -> Self = {
                    let exponent = biased.0.to_bits() << ($real::MANTISSA_DIGITS - 1);
                    Self($real::from_bits(self.0.to_bits().wrapping_add(exponent)))
                };
            }
        }
    };
    ($real:ident: $($operator:ident::$method:ident),*) => {$(
        impl<const FMA: bool> $operator for Scalar<$real, FMA> {
            type Output = Self;
            inlined! { fn $method(self, other: Self) -> Self = Self(self.0.$method(other.0)); }
        }
    )*};
}

scalar!(f32);
scalar!(f64);
