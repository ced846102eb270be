use std::fmt;
use std::str::FromStr;

use jostle_engine::Machine;

use crate::{Error, ErrorKind};

/// How a simulation is computed. Start from the default and change fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// A back end that this machine lacks is an error.
    pub backend: Backend,
    /// The reference back end always works in `f64`.
    pub precision: Precision,
    /// `None` uses every core. The results are the same on any number.
    pub threads: Option<usize>,
    /// The simulated seconds between the [checkpoints](crate::Checkpoint) that
    /// [`Simulation::record`](crate::Simulation::record) writes. They are rounded to whole ones.
    pub checkpoint_every: Option<f64>,
    /// Makes the calling thread one of the workers, for good. This is not part of the API.
    #[doc(hidden)]
    pub joins_workers: bool,
}

macro_rules! choices {
    ($(#[$doc:meta])* $name:ident, $kind:literal { $($(#[$about:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* $variant,)*
        }

        impl $name {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)* })
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                let unknown = || format!("unknown {} `{text}`; choose among {}", $kind, [$($text),*].join(", "));
                let known = Self::ALL.iter().find(|choice| choice.to_string() == text);
                known.copied().ok_or_else(|| Error::new(ErrorKind::Input, unknown()))
            }
        }
    };
}

choices! {
    /// What does the stepping.
    Backend, "back end" {
        /// The widest path that this CPU has.
        #[default]
        Auto = "auto",
        /// The plain equations, every person against every other. It is slow, and is the oracle for the rest.
        Reference = "reference",
        /// The vector kernels on any CPU.
        Portable = "portable",
        /// The vector kernels on x86 with AVX2 and FMA.
        Avx2 = "avx2",
        /// The vector kernels on x86 with AVX-512.
        Avx512 = "avx512",
        /// Compute shaders, in a build with the feature `gpu`. They always work in `f32`.
        Gpu = "gpu",
    }
}

choices! {
    /// The largest error of one pair force, relative to that force or the model's strength.
    Precision, "precision" {
        /// 3e-3.
        Fast = "fast",
        /// 3e-5.
        #[default]
        F32 = "f32",
        /// 1e-12.
        F64 = "f64",
    }
}

impl Backend {
    fn engine(self) -> jostle_engine::Backend {
        let named = jostle_engine::Backend::all().find(|backend| backend.name() == self.to_string());
        named.unwrap_or_else(jostle_engine::Backend::auto)
    }

    /// Whether this machine and this build have it.
    pub fn is_available(self) -> bool {
        self.engine().is_available() || (self == Self::Gpu && gpu_adapters().is_ok())
    }

    /// The one that [`Backend::Auto`] stands for on this machine.
    pub fn widest() -> Self {
        jostle_engine::Backend::auto().name().parse().unwrap_or(Self::Portable)
    }
}

/// A line for people to read about each GPU adapter, the one in use first, or why there is none.
pub fn gpu_adapters() -> Result<Vec<String>, Error> {
    jostle_gpu::adapters().map_err(Error::backend)
}

impl Options {
    pub(crate) fn machine(&self) -> Result<Machine, Error> {
        if let Some(every) = self.checkpoint_every.filter(|every| !(every.is_finite() && *every > 0.0)) {
            return Err(Error::refusal(format!(
                "the time between checkpoints must be above 0, but is {every}"
            )));
        }
        let machine = match self.backend {
            Backend::Gpu => jostle_gpu::open().and_then(|device| Machine::on_device(self.engine(), device)),
            _ => Machine::new(self.engine()),
        };
        machine.map_err(Error::backend)
    }

    fn engine(&self) -> jostle_engine::Options {
        let precision = match self.precision {
            Precision::Fast => jostle_engine::Precision::Fast,
            Precision::F32 => jostle_engine::Precision::F32,
            Precision::F64 => jostle_engine::Precision::F64,
        };
        let threads = self.threads.unwrap_or_else(|| jostle_engine::Options::default().threads);
        jostle_engine::Options {
            backend: self.backend.engine(),
            precision,
            threads,
            joins_workers: self.joins_workers,
        }
    }
}
