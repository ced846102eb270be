//! Lanes for every CPU: SSE2 on older x86, NEON on ARM, and scalar code elsewhere.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use bytemuck::cast;
use wide::{f32x8, f64x4, i16x16, i32x8, i64x4, u32x8, u64x4};

use crate::{Isa, Lanes, Mask, Pass, Record, Words};

/// The instruction set that the build's target always has.
#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Isa for Portable {
    type F32 = F32x8;
    type F64 = F64x4;

    #[inline(always)]
    fn run<P: Pass, R>(self, _: P, kernel: impl FnOnce() -> R) -> R {
        P::portable(kernel)
    }
}

macro_rules! inlined {
    ($(fn $name:ident($($parameters:tt)*) -> $output:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) -> $output {
            $body
        }
    )*};
}

macro_rules! forward {
    ($name:ident: $($operator:ident::$method:ident),*) => {$(
        impl $operator for $name {
            type Output = Self;
            inlined! { fn $method(self, other: Self) -> Self = Self(self.0.$method(other.0)); }
        }
    )*};
}

macro_rules! lanes {
    ($name:ident, $mask:ident, $inner:ident, $real:ty, $width:literal, { $($rest:tt)* }) => {
        #[derive(Clone, Copy)]
        pub struct $name($inner);

        #[derive(Clone, Copy)]
        pub struct $mask($inner);

        forward!($name: Add::add, Sub::sub, Mul::mul, Div::div);
        forward!($mask: BitAnd::bitand, BitOr::bitor);

        impl Not for $mask {
            type Output = Self;
            inlined! { fn not(self) -> Self = Self(!self.0); }
        }

        impl Mask for $mask {
            inlined! { fn bits(self) -> u32 = self.0.to_bitmask(); }
        }

        impl Lanes for $name {
            type Real = $real;
            type Isa = Portable;
            type Mask = $mask;
            const WIDTH: usize = $width;
            // Estimates differ widely between CPUs, so this form divides.
            const ESTIMATE_BITS: u32 = <$real>::MANTISSA_DIGITS - 1;

            inlined! {
                fn isa(self) -> Portable = Portable;
                fn splat(_: Portable, value: $real) -> Self = Self($inner::splat(value));
                fn load(_: Portable, values: &[$real]) -> Self =
                    Self($inner::from_array(*values.first_chunk().expect("a register of values")));
                fn store(self, values: &mut [$real]) -> () = values[..$width].copy_from_slice(&self.0.to_array());
                fn mul_add(self, factor: Self, term: Self) -> Self = self * factor + term;
                fn neg_mul_add(self, factor: Self, term: Self) -> Self = term - self * factor;
                fn min(self, other: Self) -> Self = Self(self.0.fast_min(other.0));
                fn max(self, other: Self) -> Self = Self(self.0.fast_max(other.0));
                fn abs(self) -> Self = Self(self.0.abs());
                fn sqrt(self) -> Self = Self(self.0.sqrt());
                fn rsqrt_estimate(self) -> Self = Self($inner::ONE / self.0.sqrt());
                fn lt(self, other: Self) -> $mask = $mask(self.0.simd_lt(other.0));
                fn le(self, other: Self) -> $mask = $mask(self.0.simd_le(other.0));
                fn select(mask: $mask, yes: Self, no: Self) -> Self = Self((mask.0 & yes.0) | (!mask.0 & no.0));
                fn keep(self, mask: $mask) -> Self = Self(self.0 & mask.0);
                fn and_bits(self, other: Self) -> Self = Self(self.0 & other.0);
                fn or_bits(self, other: Self) -> Self = Self(self.0 | other.0);
                fn xor_bits(self, other: Self) -> Self = Self(self.0 ^ other.0);
                $($rest)*
            }

            #[inline(always)]
            fn gather<'a>(_: Portable, record: impl Fn(usize) -> &'a Record<$real>) -> [Self; 4] {
                let mut fields = [[0.0; $width]; 4];
                for lane in 0..$width {
                    for (field, value) in fields.iter_mut().zip(*record(lane)) {
                        field[lane] = value;
                    }
                }
                cast::<_, [$inner; 4]>(fields).map(Self)
            }

            #[inline(always)]
            fn store_records(fields: [Self; 4], records: &mut [Record<$real>]) {
                let [a, b, c, d] = fields.map(|field| field.0.to_array());
                for (lane, record) in records[..$width].iter_mut().enumerate() {
                    *record = [a[lane], b[lane], c[lane], d[lane]];
                }
            }
        }
    };
}

lanes!(F32x8, Mask32, f32x8, f32, 8, {
    fn is_negative(self) -> Mask32 = Mask32(cast(cast::<_, i32x8>(self.0) >> 31));
    fn times_power_of_two(self, biased: Self, zeros: i32) -> Self =
        Self(cast(cast::<_, i32x8>(self.0) + (cast::<_, i32x8>(biased.0) << (23 - zeros))));
    fn coordinate_offset(self, origin: Self) -> Self =
        Self(f32x8::from_i32x8(cast::<_, i32x8>(self.0) - cast::<_, i32x8>(origin.0)));
    fn plus_coordinate(self, term: Self) -> Self = Self(cast(cast::<_, i32x8>(self.0) + cast::<_, i32x8>(term.0)));
    fn displaced(self, before: Self, after: Self) -> Self =
        Self(cast(cast::<_, i32x8>(self.0) + after.0.fast_round_int() - before.0.fast_round_int()));
});

lanes!(F64x4, Mask64, f64x4, f64, 4, {
    fn is_negative(self) -> Mask64 = Mask64(cast(cast::<_, i64x4>(self.0).simd_lt(i64x4::splat(0))));
    fn times_power_of_two(self, biased: Self, zeros: i32) -> Self =
        Self(cast(cast::<_, u64x4>(self.0) + (cast::<_, u64x4>(biased.0) << (52 - zeros))));
    fn coordinate_offset(self, origin: Self) -> Self = self - origin;
    fn plus_coordinate(self, term: Self) -> Self = self + term;
    fn displaced(self, before: Self, after: Self) -> Self = self + (after - before);
});

impl Words for F32x8 {
    inlined! {
        fn is_zero(self) -> Mask32 = Mask32(cast(cast::<_, i32x8>(self.0).simd_eq(i32x8::splat(0))));
        fn minus(self, other: Self) -> Self = Self(cast(cast::<_, u32x8>(self.0) - cast::<_, u32x8>(other.0)));
        fn push_sign(self, value: Self) -> Self =
            Self(cast((cast::<_, u32x8>(self.0) << 1) | (cast::<_, u32x8>(value.0) >> 31)));
        fn high_halves(self, other: Self) -> Self =
            Self(cast((cast::<_, u32x8>(self.0) >> 16) | (cast::<_, u32x8>(other.0) & u32x8::splat(0xffff_0000))));
        fn push_nearness(self, here: Self, there: Self, limit: Self) -> Self = {
            let offset = cast::<_, i16x16>(here.0) - cast::<_, i16x16>(there.0);
            self.push_sign(Self(cast(offset.dot(offset))).minus(limit))
        };
        fn shifted_left(self, bits: u32) -> Self = Self(cast(cast::<_, u32x8>(self.0) << bits));
        fn bit_position(self) -> Self =
            Self(cast((cast::<_, u32x8>(f32x8::from_i32x8(cast(self.0)).abs()) >> 23) - u32x8::splat(127)));
    }
}
