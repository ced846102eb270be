//! The one list of models. `docs/architecture.md` says how to add to it.

mod calibrated;
mod helbing1995;
mod helbing2000;
mod jostle2026;

use std::ops::Deref;

pub use self::jostle2026::Motivation;
use crate::{Cutoff, Parameter, Person, Specification};

/// Calls a macro with each model's name and type, the default model first. Every back end has a file of that
/// name, which it declares through this.
#[macro_export]
macro_rules! with_each_model {
    ($then:ident) => {
        $then! {
            jostle2026: Jostle2026,
            calibrated: Calibrated,
            helbing1995: Helbing1995,
            helbing2000: Helbing2000,
        }
    };
}

macro_rules! declare_model {
    ($($name:ident: $kind:ident,)*) => {
        $(pub use $name::$kind;)*

        /// A force model with its constants.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Model {
            $($kind($kind),)*
        }

        impl Model {
            /// The default model first.
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            /// Every model with its default constants, in the order of [`Self::NAMES`].
            pub fn all() -> [Self; Self::NAMES.len()] {
                [$(Self::$kind($kind::default())),*]
            }

            pub fn name(&self) -> &'static str {
                match self {
                    $(Self::$kind(_) => stringify!($name),)*
                }
            }

            pub fn parameters(&mut self) -> Vec<Parameter<'_>> {
                match self {
                    $(Self::$kind(constants) => constants.parameters(),)*
                }
            }
        }

        impl Deref for Model {
            type Target = dyn Specification;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$kind(constants) => constants,)*
                }
            }
        }
    };
}

with_each_model!(declare_model);

impl Model {
    /// The cutoff for the widest, lightest and fastest of `people`. `tolerance` is in m/s².
    pub fn cutoff(&self, people: &[Person], tolerance: f64) -> Cutoff {
        if tolerance == 0.0 { Cutoff::NONE } else { self.force_range(people, tolerance) }
    }
}
