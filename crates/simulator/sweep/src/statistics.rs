//! The mean of a sample, its uncertainty and its upper tail.

use statrs::distribution::{ContinuousCDF, StudentsT};

const CONFIDENCE: f64 = 0.95;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    pub mean: f64,
    /// This and the interval need two values.
    pub sd: Option<f64>,
    /// Of the mean, by Student's t.
    pub interval: Option<[f64; 2]>,
    pub min: f64,
    /// Interpolated between the two nearest values.
    pub percentile_95: f64,
    pub max: f64,
}

impl Statistics {
    pub fn of(mut values: Vec<f64>) -> Option<Self> {
        values.sort_by(f64::total_cmp);
        let (min, max, count) = (*values.first()?, *values.last()?, values.len() as f64);
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let sd = (count > 1.0).then(|| (squares / (count - 1.0)).sqrt());
        let interval = sd.zip(StudentsT::new(0.0, 1.0, count - 1.0).ok()).map(|(sd, student)| {
            let half = student.inverse_cdf(0.5 + CONFIDENCE / 2.0) * sd / count.sqrt();
            [mean - half, mean + half]
        });
        let rank = 0.95 * (count - 1.0);
        let (below, above) = (values[rank as usize], values[rank.ceil() as usize]);
        Some(Self { mean, sd, interval, min, percentile_95: below + rank.fract() * (above - below), max })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_values_agree_with_the_t_table() {
        let found = Statistics::of(vec![14.0, 10.0, 12.0, 18.0, 16.0]).unwrap();
        let [low, high] = found.interval.unwrap();
        assert_eq!((found.mean, found.sd, found.min, found.max), (14.0, Some(10f64.sqrt()), 10.0, 18.0));
        assert!((found.percentile_95 - 17.6).abs() < 1e-12 && (low + high - 28.0).abs() < 1e-12);
        assert!((high - 14.0 - 2.776_445 * 2f64.sqrt()).abs() < 1e-5);
    }

    #[test]
    fn one_value_has_no_interval_and_none_has_no_mean() {
        let found = Statistics::of(vec![3.0]).unwrap();
        assert_eq!((found.mean, found.percentile_95, found.sd, found.interval), (3.0, 3.0, None, None));
        assert_eq!(Statistics::of(Vec::new()), None);
    }
}
