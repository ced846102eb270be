//! Puts the CPU's back ends through the property suite. `crates/simulator/gpu/tests` does the same for the GPU.

mod common;
#[path = "common/suite.rs"]
mod suite;

use common::{Case, each_back_end, state};
use jostle_tuned::Precision;

/// The precision in which the suite compares long runs.
const FINEST: Precision = Precision::F64;
