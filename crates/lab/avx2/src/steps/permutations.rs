//! The four orders of a register of doubles in which each lane visits every position.

use std::arch::x86_64::*;

use jostle_exp::Number;
use jostle_ladder::Point;
use jostle_simd::Avx2;

/// Applies a permutation of `__m256d`. The compiler removes the trip through memory.
macro_rules! permutation {
    ($(#[$doc:meta])* $name:ident = |$lanes:ident| $permuted:expr) => {
        $(#[$doc])*
        #[inline(always)]
        fn $name<N: Number<Element = f64>>(_: Avx2, mut point: Point<N>) -> Point<N> {
            const { assert!(N::LANES == 4) };
            for number in [&mut point.0, &mut point.1] {
                let mut values = [0.0; 4];
                number.write(&mut values);
                // SAFETY: the token proves AVX, and `values` is the size of a register.
                unsafe {
                    let $lanes = _mm256_loadu_pd(values.as_ptr());
                    _mm256_storeu_pd(values.as_mut_ptr(), $permuted);
                }
                *number = number.read(&values);
            }
            point
        }
    };
}

permutation! {
    /// `abcd` to `badc`, within each half.
    swap_neighbours = |lanes| _mm256_permute_pd::<0b0101>(lanes)
}

permutation! {
    /// `abcd` to `cdab`. This one crosses the halves, and is the slow one.
    swap_halves = |lanes| _mm256_permute2f128_pd::<0x01>(lanes, lanes)
}

/// `abcd`, `badc`, `cdab` and `dcba`, with one crossing.
#[inline(always)]
pub fn permuted<N: Number<Element = f64>>(isa: Avx2, point: Point<N>) -> [Point<N>; 4] {
    let crossed = swap_halves(isa, point);
    [point, swap_neighbours(isa, point), crossed, swap_neighbours(isa, crossed)]
}

/// The sum of four vectors in the orders of [`permuted`], in the first order. It too crosses once.
#[inline(always)]
pub fn gathered<N: Number<Element = f64>>(isa: Avx2, [a, b, c, d]: [Point<N>; 4]) -> Point<N> {
    a + swap_neighbours(isa, b) + swap_halves(isa, c + swap_neighbours(isa, d))
}
