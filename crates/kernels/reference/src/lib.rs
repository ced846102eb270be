//! The equations in plain `f64`: the oracle that every other kernel is tested against.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

pub mod calibrated;
mod crowd;
pub mod helbing1995;
pub mod helbing2000;
mod response;
pub mod straightforward;
pub mod walkway;

pub use crowd::Reference;
pub use response::{Response, Surroundings, Walker};
