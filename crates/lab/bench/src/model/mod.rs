//! The performance model. It takes its µops from the loops that a kernel really runs, so it follows every
//! change to the code or the compiler.
//!
//! `trace` records the instructions of a step, `loops` finds those that run for every pair, `decode` turns
//! them into µops, and `scheduler` places those on the ports of one of the `cores`.
#![cfg_attr(
    not(all(target_arch = "x86_64", target_os = "linux")),
    allow(dead_code, reason = "only a trace makes µops")
)]

mod cores;
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod decode;
mod llvm_mca;
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod loops;
mod scheduler;
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
mod trace;

pub use cores::{Core, SKYLAKE};
pub use llvm_mca::LlvmMca;
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
pub use loops::{hot_loops, whole_run};
pub use scheduler::{mix_bound, schedule};

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
pub fn hot_loops(_: &jostle_ladder::Rung, _: usize) -> anyhow::Result<HotLoops> {
    anyhow::bail!("tracing needs Linux on x86-64")
}

#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
pub fn whole_run(_: impl FnOnce()) -> anyhow::Result<Loop> {
    anyhow::bail!("tracing needs Linux on x86-64")
}

/// With this many instructions that grow with the pairs, the others hardly show.
pub const FULL_TRACE: usize = 30_000;

/// Instructions with the same ports and latency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Add,
    Multiply,
    Fma,
    /// Also minimum and maximum.
    Compare,
    Divide32,
    Divide64,
    Root32,
    Root64,
    Estimate,
    /// Bit operations and integer additions on vectors.
    Logic,
    Shift,
    Blend,
    Shuffle,
    CrossLane,
    /// Also rounding.
    Convert,
    /// Between vector, mask and integer registers.
    Transfer,
    Load,
    Store,
    Integer,
    Branch,
    /// Done by renaming, as a copy of a register is.
    Free,
}

#[derive(Clone, Debug)]
pub struct Uop {
    pub class: Class,
    /// The size of its widest register, or of what it loads or stores.
    pub bytes: usize,
    /// It shares a slot in the front end and the reorder buffer with the µop before.
    pub fused: bool,
    /// How many µops back each input is made, counting through earlier iterations.
    pub inputs: Vec<usize>,
}

impl Uop {
    /// Whether it needs AVX-512.
    pub fn is_wide(&self) -> bool {
        self.bytes > 32
    }
}

/// One path around a loop.
#[derive(Default)]
pub struct Loop {
    /// Iterations for each ordered pair of people.
    pub per_pair: f64,
    /// In AT&T syntax, with every jump aimed at the label `top`.
    pub assembly: Vec<String>,
    pub uops: Vec<Uop>,
    pub flops: f64,
    /// Loaded and stored, spills included.
    pub bytes: f64,
    pub bytes_stored: f64,
}

/// The loops whose iterations grow with the number of pairs.
pub struct HotLoops(pub Vec<Loop>);

impl HotLoops {
    /// What a pair costs, if an iteration costs `cost`.
    pub fn per_pair(&self, cost: impl Fn(&Loop) -> f64) -> f64 {
        self.0.iter().map(|body| body.per_pair * cost(body)).sum()
    }

    pub fn flops(&self) -> f64 {
        self.per_pair(|body| body.flops)
    }
}
