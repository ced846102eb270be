//! Runs a scenario. [`Simulation::step`] is the list of phases.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod backend;
mod device;
mod entrances;
mod error;
mod exposure;
mod lifts;
mod locator;
mod log;
mod meters;
mod navigation;
pub mod saved;
mod simulation;
mod substeps;
mod traffic;
mod turnstiles;

pub use backend::{Backend, Machine, Options};
pub use device::{Device, DeviceCrowd, DeviceJob, StepBatch};
pub use error::BackendError;
pub use jostle_tuned::Precision;
pub use locator::{Location, Locator};
pub use log::{Arrival, Crossing, Log, Reading};
pub use navigation::{Itineraries, Leg, Map, Maps, Objective, WayMaps};
pub use saved::{SourceCount, Stability};
pub use simulation::{Ending, Newcomer, Simulation};

/// A stream of random numbers that depends on nothing but its keys, so that it needs no saving.
fn random(keys: [u64; 3]) -> rand_pcg::Pcg64Mcg {
    use rand::{RngCore, SeedableRng};
    let stream = rand_pcg::Pcg64Mcg::seed_from_u64;
    stream(keys.into_iter().fold(0, |mixed, key| stream(mixed ^ key).next_u64()))
}
