//! 256-bit lanes.

use std::arch::x86_64::*;

use crate::{Isa, Lanes, Mask, Pass, Record, Words};

/// Compiles a function with the features that [`Avx2::detect`] finds.
#[doc(hidden)]
#[macro_export]
macro_rules! with_avx2 {
    ($function:item) => {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,popcnt")]
        $function
    };
}
use with_avx2 as with_features;

/// Proof that this CPU has AVX2, FMA and the bit instructions that came with them.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }
}

impl Isa for Avx2 {
    type F32 = F32x8;
    type F64 = F64x4;

    #[inline(always)]
    fn run<P: Pass, R>(self, _: P, kernel: impl FnOnce() -> R) -> R {
        // SAFETY: `detect` found these features.
        unsafe { P::avx2(kernel) }
    }
}

macro_rules! mask {
    ($name:ident($register:ty): $and:ident, $or:ident, $xor:ident, $cast:ident, $movemask:ident) => {
        #[derive(Clone, Copy)]
        pub struct $name($register);

        operators!($name: BitAnd::bitand = $and, BitOr::bitor = $or);

        impl std::ops::Not for $name {
            type Output = Self;
            intrinsics! { $name: fn not(self) -> Self = Self($xor(self.0, $cast(_mm256_set1_epi32(-1)))); }
        }

        impl Mask for $name {
            intrinsics! { $name: fn bits(self) -> u32 = $movemask(self.0) as u32; }
        }
    };
}

mask!(Mask32(__m256): _mm256_and_ps, _mm256_or_ps, _mm256_xor_ps, _mm256_castsi256_ps, _mm256_movemask_ps);
mask!(Mask64(__m256d): _mm256_and_pd, _mm256_or_pd, _mm256_xor_pd, _mm256_castsi256_pd, _mm256_movemask_pd);

#[derive(Clone, Copy)]
pub struct F32x8(__m256);

operators!(F32x8: Add::add = _mm256_add_ps, Sub::sub = _mm256_sub_ps, Mul::mul = _mm256_mul_ps,
    Div::div = _mm256_div_ps);

impl F32x8 {
    intrinsics! { F32x8:
        fn integers(self) -> __m256i = _mm256_castps_si256(self.0);
        fn plus_integers(self, term: __m256i) -> Self =
            Self(_mm256_castsi256_ps(_mm256_add_epi32(self.integers(), term)));
    }
}

impl Lanes for F32x8 {
    type Real = f32;
    type Mask = Mask32;
    const WIDTH: usize = 8;
    const ESTIMATE_BITS: u32 = 11;

    common_lanes!(F32x8, Avx2: _mm256_set1_ps, _mm256_loadu_ps, _mm256_storeu_ps, _mm256_fmadd_ps, _mm256_fnmadd_ps,
        _mm256_min_ps, _mm256_max_ps, _mm256_sqrt_ps);

    #[inline(always)]
    fn select(mask: Mask32, yes: Self, no: Self) -> Self {
        // SAFETY: `yes` proves the instruction set, and a blend touches no memory.
        unsafe { Self(_mm256_blendv_ps(no.0, yes.0, mask.0)) }
    }

    intrinsics! { F32x8:
        fn abs(self) -> Self = Self(_mm256_andnot_ps(_mm256_set1_ps(-0.0), self.0));
        fn rsqrt_estimate(self) -> Self = Self(_mm256_rsqrt_ps(self.0));
        fn lt(self, other: Self) -> Mask32 = Mask32(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0));
        fn le(self, other: Self) -> Mask32 = Mask32(_mm256_cmp_ps::<_CMP_LE_OQ>(self.0, other.0));
        fn and_bits(self, other: Self) -> Self = Self(_mm256_and_ps(self.0, other.0));
        fn or_bits(self, other: Self) -> Self = Self(_mm256_or_ps(self.0, other.0));
        fn xor_bits(self, other: Self) -> Self = Self(_mm256_xor_ps(self.0, other.0));
        fn is_negative(self) -> Self::Mask = Mask32(_mm256_castsi256_ps(_mm256_srai_epi32::<31>(self.integers())));
        fn if_negative(self, yes: Self, no: Self) -> Self = Self(_mm256_blendv_ps(no.0, yes.0, self.0));
        fn keep(self, mask: Mask32) -> Self = Self(_mm256_and_ps(self.0, mask.0));
        fn times_power_of_two(self, biased: Self, zeros: i32) -> Self =
            self.plus_integers(_mm256_sll_epi32(biased.integers(), _mm_cvtsi32_si128(23 - zeros)));
        fn coordinate_offset(self, origin: Self) -> Self =
            Self(_mm256_cvtepi32_ps(_mm256_sub_epi32(self.integers(), origin.integers())));
        fn plus_coordinate(self, term: Self) -> Self = self.plus_integers(_mm256_castps_si256(term.0));
        fn displaced(self, before: Self, after: Self) -> Self =
            self.plus_integers(_mm256_sub_epi32(_mm256_cvtps_epi32(after.0), _mm256_cvtps_epi32(before.0)));
    }

    // Plain loads and a transpose beat four gather instructions on every CPU with AVX2.
    #[inline(always)]
    fn gather<'a>(_: Avx2, record: impl Fn(usize) -> &'a Record<f32>) -> [Self; 4] {
        // SAFETY: the token proves AVX2, and a record has the 16 bytes that each load takes.
        unsafe {
            let mut rows = [_mm256_setzero_ps(); 4];
            for (k, row) in rows.iter_mut().enumerate() {
                *row = _mm256_loadu2_m128(record(k + 4).as_ptr(), record(k).as_ptr());
            }
            let [a, b, c, d] = transpose_ps!(rows, _mm256_shuffle_ps);
            [Self(a), Self(b), Self(c), Self(d)]
        }
    }

    #[inline(always)]
    fn store_records([a, b, c, d]: [Self; 4], records: &mut [Record<f32>]) {
        let (low, high) = records[..8].split_at_mut(4);
        // SAFETY: the fields prove AVX2, and each half of a register goes to a record of 16 bytes.
        unsafe {
            for (k, row) in transpose_ps!([a.0, b.0, c.0, d.0], _mm256_shuffle_ps).into_iter().enumerate() {
                _mm256_storeu2_m128(high[k].as_mut_ptr(), low[k].as_mut_ptr(), row);
            }
        }
    }
}

impl Words for F32x8 {
    intrinsics! { F32x8:
        fn is_zero(self) -> Self::Mask =
            Mask32(_mm256_castsi256_ps(_mm256_cmpeq_epi32(self.integers(), _mm256_setzero_si256())));
        fn minus(self, other: Self) -> Self = Self(_mm256_castsi256_ps(_mm256_sub_epi32(self.integers(), other.integers())));
        fn push_sign(self, value: Self) -> Self =
            self.plus_integers(self.integers()).plus_integers(_mm256_srli_epi32::<31>(value.integers()));
        fn high_halves(self, other: Self) -> Self =
            Self(_mm256_castsi256_ps(_mm256_blend_epi16::<0xaa>(_mm256_srli_epi32::<16>(self.integers()), other.integers())));
        fn push_nearness(self, here: Self, there: Self, limit: Self) -> Self = {
            let offset = _mm256_sub_epi16(here.integers(), there.integers());
            let is_near = _mm256_cmpgt_epi32(limit.integers(), _mm256_madd_epi16(offset, offset));
            self.plus_integers(self.integers()).minus(Self(_mm256_castsi256_ps(is_near)))
        };
        fn shifted_left(self, bits: u32) -> Self =
            Self(_mm256_castsi256_ps(_mm256_sll_epi32(self.integers(), _mm_cvtsi32_si128(bits as i32))));
        fn bit_position(self) -> Self = {
            let exponent = _mm256_srli_epi32::<23>(Self(_mm256_cvtepi32_ps(self.integers())).abs().integers());
            Self(_mm256_castsi256_ps(_mm256_sub_epi32(exponent, _mm256_set1_epi32(127))))
        };
    }
}

#[derive(Clone, Copy)]
pub struct F64x4(__m256d);

operators!(F64x4: Add::add = _mm256_add_pd, Sub::sub = _mm256_sub_pd, Mul::mul = _mm256_mul_pd,
    Div::div = _mm256_div_pd);

impl F64x4 {
    intrinsics! { F64x4:
        fn transpose(self, b: Self, c: Self, d: Self) -> [Self; 4] = {
            let (even_ab, odd_ab) = (_mm256_unpacklo_pd(self.0, b.0), _mm256_unpackhi_pd(self.0, b.0));
            let (even_cd, odd_cd) = (_mm256_unpacklo_pd(c.0, d.0), _mm256_unpackhi_pd(c.0, d.0));
            [
                Self(_mm256_permute2f128_pd::<0x20>(even_ab, even_cd)),
                Self(_mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd)),
                Self(_mm256_permute2f128_pd::<0x31>(even_ab, even_cd)),
                Self(_mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd)),
            ]
        };
    }
}

impl Lanes for F64x4 {
    type Real = f64;
    type Mask = Mask64;
    const WIDTH: usize = 4;
    // AVX2 has no estimate for doubles.
    const ESTIMATE_BITS: u32 = 52;

    common_lanes!(F64x4, Avx2: _mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd, _mm256_fmadd_pd, _mm256_fnmadd_pd,
        _mm256_min_pd, _mm256_max_pd, _mm256_sqrt_pd);
    plain_coordinates!();

    #[inline(always)]
    fn select(mask: Mask64, yes: Self, no: Self) -> Self {
        // SAFETY: `yes` proves the instruction set, and a blend touches no memory.
        unsafe { Self(_mm256_blendv_pd(no.0, yes.0, mask.0)) }
    }

    intrinsics! { F64x4:
        fn abs(self) -> Self = Self(_mm256_andnot_pd(_mm256_set1_pd(-0.0), self.0));
        fn rsqrt_estimate(self) -> Self = Self(_mm256_div_pd(_mm256_set1_pd(1.0), _mm256_sqrt_pd(self.0)));
        fn lt(self, other: Self) -> Mask64 = Mask64(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0));
        fn le(self, other: Self) -> Mask64 = Mask64(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0));
        fn and_bits(self, other: Self) -> Self = Self(_mm256_and_pd(self.0, other.0));
        fn or_bits(self, other: Self) -> Self = Self(_mm256_or_pd(self.0, other.0));
        fn xor_bits(self, other: Self) -> Self = Self(_mm256_xor_pd(self.0, other.0));
        fn is_negative(self) -> Self::Mask =
            Mask64(_mm256_castsi256_pd(_mm256_cmpgt_epi64(_mm256_setzero_si256(), _mm256_castpd_si256(self.0))));
        fn keep(self, mask: Mask64) -> Self = Self(_mm256_and_pd(self.0, mask.0));
        fn times_power_of_two(self, biased: Self, zeros: i32) -> Self = {
            let exponent = _mm256_sll_epi64(_mm256_castpd_si256(biased.0), _mm_cvtsi32_si128(52 - zeros));
            Self(_mm256_castsi256_pd(_mm256_add_epi64(_mm256_castpd_si256(self.0), exponent)))
        };
    }

    #[inline(always)]
    fn gather<'a>(isa: Avx2, record: impl Fn(usize) -> &'a Record<f64>) -> [Self; 4] {
        let (a, b) = (Self::load(isa, record(0)), Self::load(isa, record(1)));
        a.transpose(b, Self::load(isa, record(2)), Self::load(isa, record(3)))
    }

    #[inline(always)]
    fn store_records([a, b, c, d]: [Self; 4], records: &mut [Record<f64>]) {
        for (row, record) in a.transpose(b, c, d).into_iter().zip(&mut records[..4]) {
            row.store(record);
        }
    }
}
