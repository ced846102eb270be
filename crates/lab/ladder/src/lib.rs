//! What the steps of the kernel lab share: the crowd, its storage, the equations, and the check against
//! the reference. `docs/kernel-lab.md` walks up the ladder.
//!
//! Generic code here is `#[inline(always)]`, for the reason that `jostle-simd` gives.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod back_end;
#[cfg(feature = "criterion")]
pub mod benchmark;
pub mod check;
mod concourse;
mod crowd;
mod flops;
mod law;
mod observed;
mod point;
mod rung;
mod table;

pub use back_end::{on_walkway, reference};
pub use concourse::{Concourse, Make, Passage};
pub use crowd::{LENGTH, crowd};
pub use flops::{Counter, Flops};
pub use jostle_reference::walkway::{Kernel, Pedestrian, State, Walkway};
pub use law::{Estimated, Exact, Law, Roots, Separation};
pub use observed::{Observed, Observer};
pub use point::{Point, lane_sum};
pub use rung::{Rung, Step, compiled, straightforward_rungs};
pub use table::{Field, Placement, Source, Sources, Table, WHOLE};
