//! Approximations of the exponential, each with its domain and error.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

pub mod exp2;
mod number;
mod survey;
mod variants;

pub use number::{Number, Scalar};
pub use survey::{Errors, Visitor, apply, arguments, errors, visit_all};
pub use variants::{Accurate, BitTrick, CorrectedBitTrick, Exp, Libm, Limit, Polynomial, lowest};
