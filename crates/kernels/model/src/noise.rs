//! Counter-based noise: a person's random numbers depend on the seed, their id and the sub-step alone.

/// Half the width of a uniform distribution with unit variance.
const HALF_WIDTH: f64 = 1.732_050_807_568_877_2;

/// What the values of [`draw`] are multiplied by to have unit variance.
pub const UNIT: f64 = HALF_WIDTH / 32768.0;

/// The key of one person's stream.
pub fn stream(seed: u64, id: u32) -> u32 {
    mix(mix(id ^ mix(seed as u32)).wrapping_add((seed >> 32) as u32))
}

/// The key of one sub-step.
pub fn step_key(counter: u64) -> u32 {
    stream(counter, 0x9e37_79b9)
}

/// Two independent values, uniform within ±32768 and exact in `f32`.
#[inline(always)]
pub fn draw(stream: u32, step_key: u32) -> [f32; 2] {
    let bits = mix(stream ^ step_key);
    [(bits & 0xffff) as i32 as f32 - 32767.5, (bits >> 16) as i32 as f32 - 32767.5]
}

/// A bijective multiply-xorshift hash, with the constants of Chris Wellons's `lowbias32`.
#[inline(always)]
fn mix(x: u32) -> u32 {
    let x = (x ^ (x >> 16)).wrapping_mul(0x7feb_352d);
    let x = (x ^ (x >> 15)).wrapping_mul(0x846c_a68b);
    x ^ (x >> 16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_are_white_with_unit_variance() {
        let n = 200_000;
        let value = |id, step, axis: usize| f64::from(draw(stream(1, id), step_key(step))[axis]) * UNIT;
        let mean = |f: &dyn Fn(u64) -> f64| (0..n).map(f).sum::<f64>() / n as f64;
        assert!(mean(&|t| value(0, t, 0)).abs() < 0.01);
        assert!((mean(&|t| value(0, t, 1).powi(2)) - 1.0).abs() < 0.01);
        assert!(mean(&|t| value(0, t, 0) * value(0, t, 1)).abs() < 0.01, "axes");
        assert!(mean(&|t| value(0, t, 0) * value(0, t + 1, 0)).abs() < 0.01, "steps");
        assert!(mean(&|t| value(0, t, 0) * value(1, t, 0)).abs() < 0.01, "people");
    }
}
