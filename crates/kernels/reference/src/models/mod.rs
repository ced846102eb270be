//! One file for each model, with its law and its integration.

use jostle_model::{Model, with_each_model};

use crate::law::Law;

macro_rules! declare_laws {
    ($($name:ident: $kind:ident,)*) => {
        $(pub mod $name;)*

        pub fn law(model: &Model) -> &dyn Law {
            match model {
                $(Model::$kind(constants) => constants,)*
            }
        }
    };
}

with_each_model!(declare_laws);
