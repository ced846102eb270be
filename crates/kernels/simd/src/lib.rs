//! A small lanes trait, with AVX2 and AVX-512 on `std::arch` and a portable form on `wide`.
//!
//! Generic code over [`Lanes`] is `#[inline(always)]` and runs inside [`Isa::run`], whose [`Pass`] has the one function
//! per instruction set that carries `#[target_feature]`. A vector can only be made from an [`Isa`] token,
//! and a token only by a checked constructor, so kernels are safe code.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.

#[cfg(target_arch = "x86_64")]
#[macro_use]
mod x86;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod hints;
mod lanes;
mod pass;
mod portable;
mod real;
mod vector;

pub use hints::{in_register, prefetch, prefetch_line};
pub use lanes::{Isa, Lanes, MAX_WIDTH, Mask, Words};
pub use pass::Pass;
pub use portable::Portable;
pub use real::{Real, Record};
pub use vector::Vector;
#[cfg(target_arch = "x86_64")]
pub use {avx2::Avx2, avx512::Avx512};
