//! The whole step in compute shaders, on any GPU that wgpu drives. `docs/gpu.md` describes it.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

#[cfg(not(feature = "gpu"))]
mod absent;
#[cfg(feature = "gpu")]
mod adapter;
#[cfg(feature = "gpu")]
mod bindings;
#[cfg(feature = "gpu")]
mod buffers;
#[cfg(feature = "gpu")]
mod crowd;
#[cfg(feature = "gpu")]
mod gpu;
#[cfg(feature = "gpu")]
mod grid;
#[cfg(feature = "gpu")]
mod layout;
#[cfg(feature = "gpu")]
mod records;
#[cfg(feature = "gpu")]
mod routing_tables;
#[cfg(feature = "gpu")]
mod shaders;
#[cfg(feature = "gpu")]
mod tables;
#[cfg(feature = "gpu")]
mod transfer;

#[cfg(not(feature = "gpu"))]
pub use absent::{adapters, open};
#[cfg(feature = "gpu")]
pub use {
    adapter::adapters,
    crowd::GpuCrowd,
    gpu::{Gpu, Traffic, open},
};
