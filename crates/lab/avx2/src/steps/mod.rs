//! The steps, from the first to the last.

mod aosoa_registers;
mod aosoa_shuffle;
mod permutations;
mod vectorize_1;
mod vectorize_2;
mod vectorize_2_5_1;
mod vectorize_3;
mod vectorize_4;

use jostle_exp::{Accurate, CorrectedBitTrick};
use jostle_ladder::{Exact, Placement, Rung, rung};
use jostle_simd::{Avx2, Isa, Lanes};

use self::aosoa_registers::OneAtATime;
use self::aosoa_shuffle::{Aosoa, FourAtOnce};
use self::vectorize_1::{Matrix, Textbook};
use self::vectorize_2::WithEstimates;
use self::vectorize_2_5_1::Vectorize251;
use self::vectorize_3::Vectorize3;
use self::vectorize_4::Vectorize4;

/// Three estimated roots of 11 bits each, and the limit form of exp.
const ESTIMATE_TOLERANCE: f64 = 3e-3;

/// From `aosoa_registers`, only the exp changes. The corrected bit trick has half the polynomial and no
/// second part of ln 2, so the chain that every force waits for is shorter and needs fewer constants.
type FastExp<N> = Aosoa<N, CorrectedBitTrick, OneAtATime>;

/// The kernels of this crate, or none if this CPU lacks AVX2.
pub fn rungs() -> Vec<Rung> {
    let Some(isa) = Avx2::detect() else { return Vec::new() };
    let (single, double) = (<Avx2 as Isa>::F32::of(isa, 0.0), <Avx2 as Isa>::F64::of(isa, 0.0));
    vec![
        rung!("vectorize_1", "avx2", 1e-3, isa, single, Matrix::<_, Textbook>::new),
        rung!("vectorize_2", "avx2", ESTIMATE_TOLERANCE, isa, single, Matrix::<_, WithEstimates>::new),
        rung!("vectorize_3", "avx2", ESTIMATE_TOLERANCE, isa, single, Vectorize3::new),
        rung!("vectorize_2_5_1", "avx2", ESTIMATE_TOLERANCE, isa, single, Vectorize251::new),
        vectorize_4(isa, Placement::Apart),
        rung!("aosoa_shuffle", "avx2", Exact::TOLERANCE, isa, double, Aosoa::<_, Accurate, FourAtOnce>::new),
        rung!(
            "aosoa_registers",
            "avx2",
            Exact::TOLERANCE,
            isa,
            double,
            Aosoa::<_, Accurate, OneAtATime>::new
        ),
        rung!("aosoa_fast_exp", "avx2", 3e-7, isa, double, FastExp::new),
    ]
}

/// `vectorize_4` with its columns placed as the aliasing study wants them.
pub fn placed_vectorize_4(placement: Placement) -> Option<Rung> {
    Avx2::detect().map(|isa| vectorize_4(isa, placement))
}

fn vectorize_4(isa: Avx2, placement: Placement) -> Rung {
    let single = <Avx2 as Isa>::F32::of(isa, 0.0);
    rung!("vectorize_4", "avx2", ESTIMATE_TOLERANCE, isa, single, |like, walkway| {
        Vectorize4::new(like, walkway, placement)
    })
}
