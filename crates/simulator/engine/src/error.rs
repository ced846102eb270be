//! Why a back end cannot be used.

use jostle_scenario::Setup;

pub const MOST_THREADS: usize = 4096;

#[derive(Clone, Debug, thiserror::Error)]
pub enum BackendError {
    #[error("this machine lacks the {0} back end; `jostle info` lists those that it has")]
    Missing(&'static str),
    #[error("the number of threads must be from 1 to {MOST_THREADS}")]
    ThreadCount,
    #[error("the threads could not be started: {0}")]
    Threads(String),
    /// The device cannot do what is asked of it.
    #[error("{0}")]
    Refused(String),
    #[error("the GPU failed: {0}")]
    Device(String),
}

impl BackendError {
    pub(crate) fn lacks(setup: &Setup, feature: String) -> Self {
        Self::Refused(format!("{}: the gpu back end lacks {feature}; choose another back end", setup.name))
    }
}
