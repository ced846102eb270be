//! The distributions that per-person values are drawn from.

use std::ops::RangeInclusive;

use jostle_model::Spread;
use rand::Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::syntax::Item;

/// A normal distribution is cut off at this many standard deviations, unless it has bounds of its own.
const TAILS: f64 = 3.0;

/// Bounds further out in a tail than this many standard deviations would hardly ever be met.
const FURTHEST_BOUND: f64 = 2.5;

/// Checkpoints hold it under these names.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Distribution {
    Fixed(f64),
    Uniform {
        min: f64,
        max: f64,
    },
    /// Values beyond the bounds are drawn again. With `logarithm`, `mean` and `sd` are the logarithm's.
    Normal {
        mean: f64,
        sd: f64,
        min: f64,
        max: f64,
        logarithm: bool,
    },
}

impl From<Spread> for Distribution {
    fn from(spread: Spread) -> Self {
        match spread {
            Spread::Fixed(value) => Self::Fixed(value),
            Spread::Uniform { min, max } => Self::Uniform { min, max },
            Spread::Normal { mean, sd } => {
                Self::Normal { mean, sd, min: mean - TAILS * sd, max: mean + TAILS * sd, logarithm: false }
            }
        }
    }
}

impl Distribution {
    pub fn draw(&self, rng: &mut impl Rng) -> f64 {
        match *self {
            Self::Fixed(value) => value,
            Self::Uniform { min, max } => rng.random_range(min..=max),
            Self::Normal { mean, sd, min, max, logarithm } => loop {
                let value = mean + sd * rng.sample::<f64, _>(StandardNormal);
                let value = if logarithm { value.exp() } else { value };
                if (min..=max).contains(&value) {
                    return value;
                }
            },
        }
    }

    pub(crate) fn read(item: &Item, domain: RangeInclusive<f64>) -> Result<Self> {
        if !item.is_table() {
            return item.number_in(domain).map(Self::Fixed);
        }
        let table = item.table(&["mean", "sd", "min", "max", "distribution"])?;
        let value = |key| table.read(key, |item| item.number_in(domain.clone()));
        let (mean, min, max) = (value("mean")?, value("min")?, value("max")?);
        let sd = table.read("sd", |item| item.number_in(0.0..=*domain.end()))?;
        if min.zip(max).is_some_and(|(min, max)| min > max) {
            return Err(item.error("`min` is above `max`"));
        }
        let kinds = ["uniform", "normal", "lognormal"];
        let kind = table.read("distribution", |item| item.choice("distribution", &kinds))?.map(|k| kinds[k]);
        match (kind, mean, sd, min.zip(max)) {
            (None | Some("uniform"), None, None, Some((min, max))) => Ok(Self::Uniform { min, max }),
            (None | Some("normal" | "lognormal"), Some(mean), Some(sd), _) => {
                let logarithm = kind == Some("lognormal");
                let reach = if logarithm { f64::MAX } else { TAILS * sd };
                let min = min.unwrap_or((mean - reach).max(*domain.start()));
                let max = max.unwrap_or((mean + reach).min(*domain.end()));
                Self::bounded(mean, sd, min, max, logarithm).map_err(|cause| item.error(cause))
            }
            _ => {
                Err(item
                    .error("give `min` and `max` for a uniform distribution, or `mean` and `sd` for another"))
            }
        }
    }

    fn bounded(mean: f64, sd: f64, min: f64, max: f64, logarithm: bool) -> Result<Self, &'static str> {
        if sd <= 1e-9 * mean && (min..=max).contains(&mean) {
            return Ok(Self::Fixed(mean));
        }
        if logarithm && mean == 0.0 {
            return Err("a log-normal distribution needs a mean above 0");
        }
        let variance = (sd / mean).powi(2).ln_1p();
        let (mean, sd) = if logarithm { (mean.ln() - variance / 2.0, variance.sqrt()) } else { (mean, sd) };
        let [low, high] = [min, max].map(|bound| (if logarithm { bound.ln() } else { bound } - mean) / sd);
        if high.min(FURTHEST_BOUND) - low.max(-FURTHEST_BOUND) > 0.05 {
            Ok(Self::Normal { mean, sd, min, max, logarithm })
        } else {
            Err("hardly any value of this distribution lies within its bounds")
        }
    }
}
