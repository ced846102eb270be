//! Declares a model's constants, which are the keys of `[parameters]`.

/// The values a parameter may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub min: f64,
    pub max: f64,
}

pub const STRENGTH: Domain = Domain { min: 0.0, max: 1e9 };
pub const RANGE: Domain = Domain { min: 1e-3, max: 100.0 };
pub const RELAXATION: Domain = Domain { min: 1e-3, max: 1e6 };
pub const SHARE: Domain = Domain { min: 0.0, max: 1.0 };
pub const MODEST: Domain = Domain { min: 0.0, max: 100.0 };

/// One key of `[parameters]`.
pub struct Parameter<'a> {
    pub key: &'static str,
    pub value: &'a mut f64,
    pub domain: Domain,
}

macro_rules! parameters {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $key:ident = $default:expr, $domain:expr;)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name {
            $($(#[$about])* pub $key: f64,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($key: $default,)* }
            }
        }

        impl $name {
            pub(crate) fn parameters(&mut self) -> Vec<$crate::parameters::Parameter<'_>> {
                vec![$($crate::parameters::Parameter { key: stringify!($key), value: &mut self.$key, domain: $domain },)*]
            }
        }
    };
}

pub(crate) use parameters;
