//! Approximations of the exponential, each with its domain and error.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

pub mod exp2;
