//! The GPU back end against the CPU's. Without an adapter these tests fail.

#[path = "../../../../kernels/tuned/tests/common/case.rs"]
mod case;
mod device;
mod kernels;
mod runs;
#[path = "../../../../kernels/tuned/tests/common/suite.rs"]
mod suite;

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use case::{Case, state};
use jostle::{Backend, Options, Scenario, Simulation};
use jostle_gpu::{Gpu, GpuCrowd};
use jostle_model::Dynamics;
use jostle_tuned::Precision;

const FINEST: Precision = Precision::F32;

/// Tests that count the process's device's traffic, or destroy it, need it to themselves.
static DEVICE: RwLock<()> = RwLock::new(());

fn share_device() -> RwLockReadGuard<'static, ()> {
    DEVICE.read().unwrap_or_else(PoisonError::into_inner)
}

fn each_back_end(case: &Case, mut check: impl FnMut(&str, Precision, &mut dyn Dynamics)) {
    let _shared = share_device();
    let mut crowd = GpuCrowd::new(&Gpu::shared().unwrap(), case.physics.clone(), &case.people).unwrap();
    check(&format!("{} on the GPU", case.physics.model.name()), FINEST, &mut crowd);
    assert!(jostle_engine::DeviceCrowd::fault(&crowd).is_none());
}

fn start(text: &str, backend: Backend) -> Simulation {
    let mut options = Options::default();
    (options.backend, options.threads) = (backend, Some(1));
    Simulation::new(&Scenario::from_text(text), &options).unwrap_or_else(|error| panic!("{error}"))
}
