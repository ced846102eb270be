//! 512-bit lanes.

use std::arch::x86_64::*;

use crate::{Avx2, Isa, Lanes, Mask, Pass, Record, Words};

/// Compiles a function with the features that [`Avx512::detect`] finds.
#[doc(hidden)]
#[macro_export]
macro_rules! with_avx512 {
    ($function:item) => {
        #[target_feature(enable = "avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,bmi1,bmi2,popcnt")]
        $function
    };
}
use with_avx512 as with_features;

/// Proof that this CPU has AVX-512 F, DQ, BW and VL, and all that [`Avx2`] proves.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl");
        Avx2::detect().and(present.then_some(Self(())))
    }
}

impl Isa for Avx512 {
    type F32 = F32x16;
    type F64 = F64x8;

    #[inline(always)]
    fn run<P: Pass, R>(self, _: P, kernel: impl FnOnce() -> R) -> R {
        // SAFETY: `detect` found these features.
        unsafe { P::avx512(kernel) }
    }
}

impl Mask for __mmask16 {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }
}

impl Mask for __mmask8 {
    #[inline(always)]
    fn bits(self) -> u32 {
        self.into()
    }
}

#[derive(Clone, Copy)]
pub struct F32x16(__m512);

operators!(F32x16: Add::add = _mm512_add_ps, Sub::sub = _mm512_sub_ps, Mul::mul = _mm512_mul_ps,
    Div::div = _mm512_div_ps);

impl F32x16 {
    intrinsics! { F32x16:
        fn integers(self) -> __m512i = _mm512_castps_si512(self.0);
        fn plus_integers(self, term: __m512i) -> Self =
            Self(_mm512_castsi512_ps(_mm512_add_epi32(self.integers(), term)));
        fn pick(self, other: Self, lanes: __m512i, shift: i32) -> Self =
            Self(_mm512_permutex2var_ps(self.0, _mm512_add_epi32(lanes, _mm512_set1_epi32(shift)), other.0));
        fn unzip(self, other: Self) -> [Self; 2] = {
            let even = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
            [self.pick(other, even, 0), self.pick(other, even, 1)]
        };
        fn zip(self, other: Self) -> [Self; 2] = {
            let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            [self.pick(other, low, 0), self.pick(other, low, 8)]
        };
    }
}

impl Lanes for F32x16 {
    type Real = f32;
    type Mask = __mmask16;
    const WIDTH: usize = 16;
    const ESTIMATE_BITS: u32 = 14;
    const SCALES: bool = true;

    common_lanes!(F32x16, Avx512: _mm512_set1_ps, _mm512_loadu_ps, _mm512_storeu_ps, _mm512_fmadd_ps,
        _mm512_fnmadd_ps, _mm512_min_ps, _mm512_max_ps, _mm512_sqrt_ps);

    #[inline(always)]
    fn select(mask: __mmask16, yes: Self, no: Self) -> Self {
        // SAFETY: `yes` proves the instruction set, and a blend touches no memory.
        unsafe { Self(_mm512_mask_blend_ps(mask, no.0, yes.0)) }
    }

    #[inline(always)]
    fn fraction<const DOWN: bool>(self) -> Self {
        const FLOOR: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;
        const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;
        // SAFETY: `self` proves the instruction set, and no memory is touched.
        Self(unsafe {
            if DOWN { _mm512_reduce_ps::<FLOOR>(self.0) } else { _mm512_reduce_ps::<NEAREST>(self.0) }
        })
    }

    intrinsics! { F32x16:
        fn scaled(self, exponent: Self) -> Self = Self(_mm512_scalef_ps(self.0, exponent.0));
        fn abs(self) -> Self = Self(_mm512_abs_ps(self.0));
        fn rsqrt_estimate(self) -> Self = Self(_mm512_rsqrt14_ps(self.0));
        fn lt(self, other: Self) -> __mmask16 = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(self.0, other.0);
        fn le(self, other: Self) -> __mmask16 = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(self.0, other.0);
        fn and_bits(self, other: Self) -> Self = Self(_mm512_and_ps(self.0, other.0));
        fn or_bits(self, other: Self) -> Self = Self(_mm512_or_ps(self.0, other.0));
        fn xor_bits(self, other: Self) -> Self = Self(_mm512_xor_ps(self.0, other.0));
        fn is_negative(self) -> Self::Mask = _mm512_movepi32_mask(self.integers());
        fn keep(self, mask: __mmask16) -> Self = Self(_mm512_maskz_mov_ps(mask, self.0));
        fn times_power_of_two(self, biased: Self, zeros: i32) -> Self =
            self.plus_integers(_mm512_sll_epi32(biased.integers(), _mm_cvtsi32_si128(23 - zeros)));
        fn coordinate_offset(self, origin: Self) -> Self =
            Self(_mm512_cvtepi32_ps(_mm512_sub_epi32(self.integers(), origin.integers())));
        fn plus_coordinate(self, term: Self) -> Self = self.plus_integers(_mm512_castps_si512(term.0));
        fn displaced(self, before: Self, after: Self) -> Self =
            self.plus_integers(_mm512_sub_epi32(_mm512_cvtps_epi32(after.0), _mm512_cvtps_epi32(before.0)));
    }

    #[inline(always)]
    fn gather<'a>(_: Avx512, record: impl Fn(usize) -> &'a Record<f32>) -> [Self; 4] {
        // SAFETY: the token proves AVX-512, and a record has the 16 bytes that each load takes.
        unsafe {
            let mut rows = [_mm512_setzero_ps(); 4];
            for (k, row) in rows.iter_mut().enumerate() {
                let low = _mm256_loadu2_m128(record(k + 4).as_ptr(), record(k).as_ptr());
                let high = _mm256_loadu2_m128(record(k + 12).as_ptr(), record(k + 8).as_ptr());
                *row = _mm512_insertf32x8::<1>(_mm512_castps256_ps512(low), high);
            }
            let [a, b, c, d] = transpose_ps!(rows, _mm512_shuffle_ps);
            [Self(a), Self(b), Self(c), Self(d)]
        }
    }

    #[inline(always)]
    fn load_records(isa: Avx512, records: &[Record<f32>]) -> [Self; 4] {
        let values = records[..16].as_flattened();
        let (a, b) = (Self::load(isa, values), Self::load(isa, &values[16..]));
        let (c, d) = (Self::load(isa, &values[32..]), Self::load(isa, &values[48..]));
        let ([even_ab, odd_ab], [even_cd, odd_cd]) = (a.unzip(b), c.unzip(d));
        let ([first, third], [second, fourth]) = (even_ab.unzip(even_cd), odd_ab.unzip(odd_cd));
        [first, second, third, fourth]
    }

    #[inline(always)]
    fn store_records([first, second, third, fourth]: [Self; 4], records: &mut [Record<f32>]) {
        let ([even_ab, even_cd], [odd_ab, odd_cd]) = (first.zip(third), second.zip(fourth));
        let ([a, b], [c, d]) = (even_ab.zip(odd_ab), even_cd.zip(odd_cd));
        for (row, values) in
            [a, b, c, d].into_iter().zip(records[..16].as_flattened_mut().chunks_exact_mut(16))
        {
            row.store(values);
        }
    }
}

impl Words for F32x16 {
    intrinsics! { F32x16:
        fn is_zero(self) -> Self::Mask = _mm512_testn_epi32_mask(self.integers(), self.integers());
        fn minus(self, other: Self) -> Self = Self(_mm512_castsi512_ps(_mm512_sub_epi32(self.integers(), other.integers())));
        fn push_sign(self, value: Self) -> Self =
            self.plus_integers(self.integers()).plus_integers(_mm512_srli_epi32::<31>(value.integers()));
        fn high_halves(self, other: Self) -> Self =
            Self(_mm512_castsi512_ps(_mm512_srli_epi32::<16>(self.integers())))
                .or_bits(other.and_bits(Self::word(self.isa(), 0xffff_0000)));
        fn push_nearness(self, here: Self, there: Self, limit: Self) -> Self = {
            let offset = _mm512_sub_epi16(here.integers(), there.integers());
            self.push_sign(Self(_mm512_castsi512_ps(_mm512_madd_epi16(offset, offset))).minus(limit))
        };
        fn shifted_left(self, bits: u32) -> Self =
            Self(_mm512_castsi512_ps(_mm512_sll_epi32(self.integers(), _mm_cvtsi32_si128(bits as i32))));
        fn bit_position(self) -> Self = {
            let exponent = _mm512_srli_epi32::<23>(Self(_mm512_cvtepi32_ps(self.integers())).abs().integers());
            Self(_mm512_castsi512_ps(_mm512_sub_epi32(exponent, _mm512_set1_epi32(127))))
        };
    }
}

#[derive(Clone, Copy)]
pub struct F64x8(__m512d);

operators!(F64x8: Add::add = _mm512_add_pd, Sub::sub = _mm512_sub_pd, Mul::mul = _mm512_mul_pd,
    Div::div = _mm512_div_pd);

impl F64x8 {
    // Transposes the 4 × 4 matrix in each half of four registers.
    intrinsics! { F64x8:
        fn transpose(self, b: __m512d, c: __m512d, d: __m512d) -> [__m512d; 4] = {
            let (even_ab, odd_ab) = (_mm512_unpacklo_pd(self.0, b), _mm512_unpackhi_pd(self.0, b));
            let (even_cd, odd_cd) = (_mm512_unpacklo_pd(c, d), _mm512_unpackhi_pd(c, d));
            let first = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
            let second = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
            [
                _mm512_permutex2var_pd(even_ab, first, even_cd),
                _mm512_permutex2var_pd(odd_ab, first, odd_cd),
                _mm512_permutex2var_pd(even_ab, second, even_cd),
                _mm512_permutex2var_pd(odd_ab, second, odd_cd),
            ]
        };
    }
}

impl Lanes for F64x8 {
    type Real = f64;
    type Mask = __mmask8;
    const WIDTH: usize = 8;
    const ESTIMATE_BITS: u32 = 14;

    common_lanes!(F64x8, Avx512: _mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd, _mm512_fmadd_pd,
        _mm512_fnmadd_pd, _mm512_min_pd, _mm512_max_pd, _mm512_sqrt_pd);
    plain_coordinates!();

    #[inline(always)]
    fn select(mask: __mmask8, yes: Self, no: Self) -> Self {
        // SAFETY: `yes` proves the instruction set, and a blend touches no memory.
        unsafe { Self(_mm512_mask_blend_pd(mask, no.0, yes.0)) }
    }

    intrinsics! { F64x8:
        fn abs(self) -> Self = Self(_mm512_abs_pd(self.0));
        fn rsqrt_estimate(self) -> Self = Self(_mm512_rsqrt14_pd(self.0));
        fn lt(self, other: Self) -> __mmask8 = _mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0);
        fn le(self, other: Self) -> __mmask8 = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0);
        fn and_bits(self, other: Self) -> Self = Self(_mm512_and_pd(self.0, other.0));
        fn or_bits(self, other: Self) -> Self = Self(_mm512_or_pd(self.0, other.0));
        fn xor_bits(self, other: Self) -> Self = Self(_mm512_xor_pd(self.0, other.0));
        fn is_negative(self) -> Self::Mask = _mm512_movepi64_mask(_mm512_castpd_si512(self.0));
        fn keep(self, mask: __mmask8) -> Self = Self(_mm512_maskz_mov_pd(mask, self.0));
        fn times_power_of_two(self, biased: Self, zeros: i32) -> Self = {
            let exponent = _mm512_sll_epi64(_mm512_castpd_si512(biased.0), _mm_cvtsi32_si128(52 - zeros));
            Self(_mm512_castsi512_pd(_mm512_add_epi64(_mm512_castpd_si512(self.0), exponent)))
        };
    }

    #[inline(always)]
    fn gather<'a>(_: Avx512, record: impl Fn(usize) -> &'a Record<f64>) -> [Self; 4] {
        // SAFETY: the token proves AVX-512, and a record has the 32 bytes that each load takes.
        unsafe {
            let mut rows = [_mm512_setzero_pd(); 4];
            for (k, row) in rows.iter_mut().enumerate() {
                let low = _mm512_castpd256_pd512(_mm256_loadu_pd(record(k).as_ptr()));
                *row = _mm512_insertf64x4::<1>(low, _mm256_loadu_pd(record(k + 4).as_ptr()));
            }
            let [a, b, c, d] = Self(rows[0]).transpose(rows[1], rows[2], rows[3]);
            [Self(a), Self(b), Self(c), Self(d)]
        }
    }

    #[inline(always)]
    fn store_records([a, b, c, d]: [Self; 4], records: &mut [Record<f64>]) {
        let records = &mut records[..8];
        for (k, row) in a.transpose(b.0, c.0, d.0).into_iter().enumerate() {
            // SAFETY: the fields prove AVX-512, and each half of a register goes to a record of 32 bytes.
            unsafe {
                _mm256_storeu_pd(records[k].as_mut_ptr(), _mm512_castpd512_pd256(row));
                _mm256_storeu_pd(records[k + 4].as_mut_ptr(), _mm512_extractf64x4_pd::<1>(row));
            }
        }
    }
}
