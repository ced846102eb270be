//! Picks what does the stepping.

use std::sync::Arc;

use jostle_model::{Dynamics, Person, Physics};
use jostle_reference::Reference;
use jostle_tuned::{InstructionSet, Precision, Workers};

use crate::Device;
use crate::error::{BackendError, MOST_THREADS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Reference,
    Tuned(InstructionSet),
    Gpu,
}

impl Backend {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Reference].into_iter().chain(InstructionSet::ALL.map(Self::Tuned)).chain([Self::Gpu])
    }

    /// The widest path on the CPU.
    pub fn auto() -> Self {
        Self::Tuned(InstructionSet::widest())
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Reference => "reference",
            Self::Tuned(set) => set.name(),
            Self::Gpu => "gpu",
        }
    }

    /// Whether it runs without a [`Device`].
    pub fn is_available(self) -> bool {
        match self {
            Self::Reference => true,
            Self::Tuned(set) => set.is_available(),
            Self::Gpu => false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub backend: Backend,
    pub precision: Precision,
    pub threads: usize,
    /// The calling thread becomes one of the workers, for good.
    pub joins_workers: bool,
}

impl Default for Options {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { backend: Backend::auto(), precision: Precision::F32, threads, joins_workers: false }
    }
}

/// The options that are really in use, and their threads.
#[derive(Clone)]
pub struct Machine {
    pub options: Options,
    workers: Workers,
    pub(crate) device: Option<Arc<dyn Device>>,
}

impl Machine {
    pub fn new(mut options: Options) -> Result<Self, BackendError> {
        if !options.backend.is_available() {
            return Err(BackendError::Missing(options.backend.name()));
        }
        if !(1..=MOST_THREADS).contains(&options.threads) {
            return Err(BackendError::ThreadCount);
        }
        if options.backend == Backend::Reference {
            (options.precision, options.threads) = (Precision::F64, 1);
        }
        let start = if options.joins_workers { Workers::with_caller } else { Workers::new };
        let workers = start(options.threads).map_err(|cause| BackendError::Threads(cause.to_string()))?;
        Ok(Self { options, workers, device: None })
    }

    /// A device works in `f32`, and one thread feeds it.
    pub fn on_device(options: Options, device: Arc<dyn Device>) -> Result<Self, BackendError> {
        if options.precision == Precision::F64 {
            return Err(BackendError::Refused("the gpu back end lacks the precision f64; use f32".into()));
        }
        if !(1..=MOST_THREADS).contains(&options.threads) {
            return Err(BackendError::ThreadCount);
        }
        let options = Options { backend: Backend::Gpu, precision: Precision::F32, threads: 1, ..options };
        Ok(Self { options, workers: Workers::default(), device: Some(device) })
    }

    /// Many steps of this many people are cheaper inside one call of this.
    pub fn enter<R: Send>(&self, people: usize, work: impl FnOnce() -> R + Send) -> R {
        self.workers.enter(people, work)
    }

    /// Has an idle thread do `work`. With only one, it is done at once.
    pub fn meanwhile(&self, work: impl FnOnce() + Send + 'static) {
        self.workers.spawn(Box::new(work));
    }

    pub(crate) fn crowd(
        &self,
        physics: Physics,
        people: &[Person],
    ) -> Result<Box<dyn Dynamics>, BackendError> {
        let Options { backend, precision, .. } = self.options;
        let crowd: Option<Box<dyn Dynamics>> = match backend {
            Backend::Reference => Some(Box::new(Reference::new(physics, people))),
            Backend::Tuned(set) => jostle_tuned::crowd(set, precision, physics, people, self.workers.clone()),
            Backend::Gpu => None,
        };
        crowd.ok_or(BackendError::Missing(backend.name()))
    }
}
