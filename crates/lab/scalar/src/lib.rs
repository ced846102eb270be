//! The scalar steps of the kernel lab, in `f64`: two from Matti et al., and the memory layouts.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.

mod layouts;
mod stdc_2_4;
mod stdc_2_5_1;
mod unvectorized;

use jostle_exp::{Exp, Limit, Number, Scalar};
use jostle_ladder::{Counter, Exact, Kernel, Observed, Rung, WHOLE, Walkway, compiled, rung};
use jostle_simd::{Isa, Portable};

use crate::layouts::Layout;
pub use crate::stdc_2_4::Stdc24;
use crate::stdc_2_5_1::Stdc251;
pub use crate::unvectorized::Unvectorized;

/// The limit form's absolute error, on a wall force up to nine times as strong as a pair's.
const LIMIT_TOLERANCE: f64 = 9.0 * Limit::ERROR;

/// The kernels of this crate, compiled for AVX2 and FMA as in the papers if this CPU has them.
pub fn rungs() -> Vec<Rung> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = jostle_simd::Avx2::detect() {
        return rungs_on::<_, true>(avx2);
    }
    rungs_on::<_, { cfg!(target_arch = "aarch64") }>(Portable)
}

fn rungs_on<I: Isa, const FMA: bool>(isa: I) -> Vec<Rung> {
    let (plain, fused) = (Scalar::<f64, false>(0.0), Scalar::<f64, FMA>(0.0));
    // The compiler is as free with these two as gcc was with the authors' C.
    let backend = if FMA { "auto+fma" } else { "auto" };
    let mut rungs = vec![
        rung!("stdc_2_4", backend, LIMIT_TOLERANCE, isa, fused, Stdc24::<_, Limit>::new),
        rung!("stdc_2_5_1", backend, LIMIT_TOLERANCE, isa, fused, Stdc251::new),
    ];
    rungs.extend(layouts("scalar", isa, Unvectorized::new(plain)));
    rungs.extend(layouts("auto", isa, plain));
    if FMA {
        rungs.extend(layouts("scalar+fma", isa, Unvectorized::new(fused)));
        rungs.extend(layouts("auto+fma", isa, fused));
    }
    rungs
}

fn layouts(backend: &'static str, isa: impl Isa, like: impl Number<Element = f64>) -> [Rung; 4] {
    fn layout<const K: usize>(name: &str, backend: &'static str, isa: impl Isa, like: impl Number) -> Rung {
        Rung::new(name, backend, Exact::TOLERANCE, move |walkway| {
            compiled(isa, Layout::<_, K>::new(like, walkway))
        })
        // An FMA counts as the two flops that it replaces, so one copy counts for every backend.
        .counted_by(counting::<K>)
    }
    [
        layout::<1>("aos", backend, isa, like),
        layout::<WHOLE>("soa", backend, isa, like),
        layout::<4>("aosoa_4", backend, isa, like),
        layout::<16>("aosoa_16", backend, isa, like),
    ]
}

fn counting<const K: usize>(walkway: &Walkway) -> Box<dyn Kernel> {
    compiled(Portable, Layout::<_, K>::new(Observed::<_, Counter>::new(Scalar::<f64, false>(0.0)), walkway))
}
