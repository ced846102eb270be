//! The exact step of a velocity that relaxes under a steady force and white noise (Ornstein-Uhlenbeck).

/// The lengths of the Euler steps that do as much in `dt`: for the acceleration, and for the noise.
pub fn exponential_steps(relaxation_time: f64, dt: f64) -> [f64; 2] {
    [relaxation_time, relaxation_time / 2.0].map(|time| -time * (-dt / time).exp_m1())
}
