//! The hand-vectorised steps of the kernel lab: five in `f32` from Matti et al., and three in `f64` from
//! the paper on layouts and registers. On other architectures the crate is empty of kernels.
//!
//! Each operation on a `Number` is one AVX2 instruction. The kernels are generic only so that the same
//! code can run on numbers that count flops.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.

#[cfg(target_arch = "x86_64")]
mod steps;

#[cfg(target_arch = "x86_64")]
pub use steps::{placed_vectorize_4, rungs};

#[cfg(not(target_arch = "x86_64"))]
pub fn rungs() -> Vec<jostle_ladder::Rung> {
    Vec::new()
}

#[cfg(not(target_arch = "x86_64"))]
pub fn placed_vectorize_4(_: jostle_ladder::Placement) -> Option<jostle_ladder::Rung> {
    None
}
