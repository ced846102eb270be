//! One file for each model, with its law and its integration.

use jostle_model::{Model, with_each_model};
use jostle_simd::Lanes;

use crate::kernel::{Kernel, Tuned};

macro_rules! declare_laws {
    ($($name:ident: $kind:ident,)*) => {
        $(mod $name;)*

        pub fn kernel<L: Lanes>(isa: L::Isa, model: &Model) -> Box<dyn Kernel<L>> {
            match model {
                $(Model::$kind(constants) => constants.kernel(isa),)*
            }
        }

        pub fn fast_kernel<L: Lanes>(isa: L::Isa, model: &Model) -> Box<dyn Kernel<L>> {
            match model {
                $(Model::$kind(constants) => constants.fast_kernel(isa),)*
            }
        }
    };
}

with_each_model!(declare_laws);
