//! What a build without wgpu answers.

use std::sync::Arc;

use jostle_engine::{BackendError, Device};

fn not_built() -> BackendError {
    BackendError::Refused("this build lacks the gpu back end; build jostle with `--features gpu`".into())
}

pub fn adapters() -> Result<Vec<String>, BackendError> {
    Err(not_built())
}

pub fn open() -> Result<Arc<dyn Device>, BackendError> {
    Err(not_built())
}
