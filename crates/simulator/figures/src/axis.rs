//! One axis type for linear, logarithmic and named scales, so that one function draws every chart.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

#[derive(Clone, Default)]
pub struct Axis {
    /// What is measured, with its unit.
    pub label: String,
    logarithmic: bool,
    limits: Option<(f64, f64)>,
    ticks: Vec<(f64, String)>,
}

/// Either all in plain digits or all with exponents.
fn labelled(values: Vec<f64>) -> Vec<(f64, String)> {
    let plain = values.iter().all(|&value| value == 0.0 || (1e-3..=1e6).contains(&value.abs()));
    let label = |value: f64| {
        if plain {
            ((value * 1e6).round() / 1e6).to_string()
        } else {
            format!("{value:.1e}").replace(".0e", "e")
        }
    };
    values.into_iter().map(|value| (value, label(value))).collect()
}

impl Axis {
    /// Starts at zero.
    pub fn linear(label: &str) -> Self {
        Self { label: label.to_owned(), ..Self::default() }
    }

    pub fn logarithmic(label: &str) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// The names at 0, 1, 2 and so on, from the top down.
    pub fn names(label: &str, names: Vec<String>) -> Self {
        let limits = Some((names.len() as f64 - 0.4, -0.6));
        Self { limits, ticks: (0..).map(f64::from).zip(names).collect(), ..Self::linear(label) }
    }

    pub fn between(self, low: f64, high: f64) -> Self {
        Self { limits: Some((low, high)), ..self }
    }

    pub fn ticks_at(self, values: Vec<f64>) -> Self {
        Self { ticks: labelled(values), ..self }
    }

    pub fn shows(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.logarithmic)
    }

    /// `None` unless it is an axis of names, the only kind that runs downwards.
    pub fn name_count(&self) -> Option<usize> {
        self.limits.filter(|(start, end)| start > end).map(|_| self.ticks.len())
    }

    pub fn longest_tick(&self) -> usize {
        self.ticks.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0)
    }

    /// With the limits and ticks that were left open chosen to suit `values`.
    pub fn fitted(&self, values: impl Iterator<Item = f64>) -> Self {
        let (least, most) = values.fold((f64::MAX, f64::MIN), |(least, most), x| (least.min(x), most.max(x)));
        let margin = (most / least).powf(0.04).max(1.1);
        let fitting =
            if self.logarithmic { (least / margin, most * margin) } else { (0.0, 1.1 * most.max(1e-6)) };
        let (low, high) = self.limits.unwrap_or(fitting);
        let ticks =
            if self.ticks.is_empty() { labelled(self.round_values(low, high)) } else { self.ticks.clone() };
        Self { limits: Some((low, high)), ticks, ..self.clone() }
    }

    fn round_values(&self, low: f64, high: f64) -> Vec<f64> {
        let one_two_five = |powers: Range<i32>| {
            powers.flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
        };
        let powers = low.log10().floor() as i32..high.log10().ceil() as i32;
        let values: Vec<f64> = if !self.logarithmic {
            let step = one_two_five(-9..18).find(|step| (high - low) / step <= 9.0).unwrap_or(high);
            (0..=10).map(|k| ((low / step).ceil() + f64::from(k)) * step).collect()
        } else if powers.len() <= 4 {
            one_two_five(powers).collect()
        } else {
            let every = powers.len().div_ceil(11) as i32;
            powers.filter(|power| power % every == 0).map(|power| 10f64.powi(power)).collect()
        };
        values.into_iter().filter(|value| (low..=high).contains(value)).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let Range { start, end } = self.range();
        let [start, end, value] = [start, end, *value].map(|x| if self.logarithmic { x.ln() } else { x });
        first + ((value - start) / (end - start) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|&(value, _)| value).collect()
    }

    fn range(&self) -> Range<f64> {
        self.limits.map_or(0.0..1.0, |(start, end)| start..end)
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|(at, _)| at == value).map(|(_, text)| text.clone()).unwrap_or_default()
    }
}
