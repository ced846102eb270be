//! The constants of the three models. `docs/models.md` has their equations.

/// The values a parameter may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub min: f64,
    pub max: f64,
}

const STRENGTH: Domain = Domain { min: 0.0, max: 1e9 };
const RANGE: Domain = Domain { min: 1e-3, max: 100.0 };
const RELAXATION: Domain = Domain { min: 1e-3, max: 1e6 };
const SHARE: Domain = Domain { min: 0.0, max: 1.0 };
const MODEST: Domain = Domain { min: 0.0, max: 100.0 };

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
            fn parameters(&mut self) -> Vec<Parameter<'_>> {
                vec![$(Parameter { key: stringify!($key), value: &mut self.$key, domain: $domain },)*]
            }
        }
    };
}

parameters! {
    /// Helbing and Molnár 1995: points with elliptical potentials.
    Helbing1995 {
        /// V0, m²/s².
        strength = 2.1, STRENGTH;
        /// σ, m.
        range = 0.3, RANGE;
        /// U0, m²/s².
        wall_strength = 10.0, STRENGTH;
        /// R, m.
        wall_range = 0.2, RANGE;
        /// How far ahead the ellipse looks, s.
        step_time = 2.0, MODEST;
        /// τ, s.
        relaxation_time = 0.5, RELAXATION;
        /// Degrees.
        view_angle = 200.0, Domain { min: 0.0, max: 360.0 };
        behind_weight = 0.5, SHARE;
        max_speed_factor = 1.3, Domain { min: 0.01, max: 100.0 };
        /// m/s^1.5.
        noise = 0.0, MODEST;
    }
}

impl Helbing1995 {
    /// Someone is in view if the cosine to them is at least this. For a full view and for none it lies beyond
    /// ±1, so that rounding does not decide about people in single file.
    pub fn view_cosine(&self) -> f64 {
        let cosine = (self.view_angle.to_radians() / 2.0).cos();
        if cosine.abs() < 1.0 { cosine } else { 2.0 * cosine }
    }
}

parameters! {
    /// Helbing, Farkas and Vicsek 2000: discs with mass, contact and friction.
    Helbing2000 {
        /// A, N.
        strength = 2000.0, STRENGTH;
        /// B, m.
        range = 0.08, RANGE;
        wall_strength = 2000.0, STRENGTH;
        wall_range = 0.08, RANGE;
        /// k, kg/s².
        stiffness = 1.2e5, STRENGTH;
        /// κ, kg/(m·s).
        friction = 2.4e5, STRENGTH;
        /// τ, s.
        relaxation_time = 0.5, RELAXATION;
        /// m/s^1.5.
        noise = 0.0, MODEST;
    }
}

parameters! {
    /// The default model: discs that keep a time gap, with forces per unit mass.
    Calibrated {
        /// A, m/s².
        strength = 0.6, STRENGTH;
        /// B, m.
        range = 0.078, RANGE;
        wall_strength = 5.3, STRENGTH;
        wall_range = 0.05, RANGE;
        /// k, 1/s².
        stiffness = 100.0, STRENGTH;
        /// τ, s.
        relaxation_time = 0.295, RELAXATION;
        /// λ.
        behind_weight = 0.67, SHARE;
        /// T, s.
        time_gap = 1.33, Domain { min: 1e-3, max: 100.0 };
        /// l, m.
        standstill_gap = 0.27, MODEST;
        /// c, m.
        headway_width = 0.15, MODEST;
        /// v_min, m/s.
        min_speed = 0.095, MODEST;
        /// D, m.
        look_ahead = 1.06, Domain { min: 0.01, max: 20.0 };
        sidestep = 1.3, MODEST;
        /// m.
        keep_right = 0.3, Domain { min: -10.0, max: 10.0 };
        /// Degrees.
        oncoming_angle = 80.0, Domain { min: 1.0, max: 179.0 };
        /// m/s^1.5.
        noise = 0.07, MODEST;
    }
}

/// A force model with its constants.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    Helbing1995(Helbing1995),
    Helbing2000(Helbing2000),
    Calibrated(Calibrated),
}

impl Model {
    /// Every model with its default constants, the default model first.
    pub fn all() -> [Self; 3] {
        [
            Self::Calibrated(Calibrated::default()),
            Self::Helbing1995(Helbing1995::default()),
            Self::Helbing2000(Helbing2000::default()),
        ]
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Helbing1995(_) => "helbing1995",
            Self::Helbing2000(_) => "helbing2000",
            Self::Calibrated(_) => "calibrated",
        }
    }

    pub fn parameters(&mut self) -> Vec<Parameter<'_>> {
        match self {
            Self::Helbing1995(model) => model.parameters(),
            Self::Helbing2000(model) => model.parameters(),
            Self::Calibrated(model) => model.parameters(),
        }
    }

    pub fn relaxation_time(&self) -> f64 {
        match self {
            Self::Helbing1995(model) => model.relaxation_time,
            Self::Helbing2000(model) => model.relaxation_time,
            Self::Calibrated(model) => model.relaxation_time,
        }
    }

    pub fn noise(&self) -> f64 {
        match self {
            Self::Helbing1995(model) => model.noise,
            Self::Helbing2000(model) => model.noise,
            Self::Calibrated(model) => model.noise,
        }
    }
}
