//! The equations in plain `f64`: the oracle that every other kernel is tested against.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod agent;
mod crowd;
mod euler;
mod law;
mod models;
pub mod straightforward;
pub mod walkway;

pub use crowd::Reference;
pub use law::{Law, Response, Surroundings, Walker};
pub use models::*;
