//! The measured runs. Their figures were computed from the trajectories that Forschungszentrum Jülich
//! publishes, or are from the tables of PedestrianDynamics/jupedsim-dakota-calibration.

/// The lower left and the upper right corner.
pub type Rectangle = [f64; 4];

#[derive(Clone, Copy)]
pub struct Run {
    pub name: &'static str,
    pub scenario: &'static str,
    /// Whether the model is fitted to it.
    pub fitted: bool,
    /// The `y` of the line at which people are counted.
    pub line: f64,
    pub area: Rectangle,
    /// The flow over the line, and the density and speed in the area.
    pub measured: [f64; 3],
    /// The area just before the constriction, and its density.
    pub front: Option<(Rectangle, f64)>,
    /// Nine in ten pass within this distance of the inner corner, which is the origin.
    pub corner_gap: Option<f64>,
}

impl Run {
    const fn front(self, area: Rectangle, density: f64) -> Self {
        Self { front: Some((area, density)), ..self }
    }

    const fn corner_gap(self, gap: f64) -> Self {
        Self { corner_gap: Some(gap), ..self }
    }
}

macro_rules! run {
    ($name:literal, $fitted:expr, $line:expr, $area:expr, $measured:expr) => {
        Run {
            name: $name,
            scenario: include_str!(concat!("../../../../../scenarios/experiments/", $name, ".toml")),
            fitted: $fitted,
            line: $line,
            area: $area,
            measured: $measured,
            front: None,
            corner_gap: None,
        }
    };
}

const FIT: bool = true;
const TEST: bool = false;

#[rustfmt::skip]
pub const RUNS: &[Run] = &[
    run!("uo-180-180-070", FIT, -4.05, [0.0, -2.0, 1.8, 2.0], [1.62, 2.73, 0.34]).front([0.2, -3.8, 1.6, -2.4], 3.59),
    run!("uo-180-180-120", FIT, -4.05, [0.0, -2.0, 1.8, 2.0], [2.32, 2.05, 0.65]).front([0.2, -3.8, 1.6, -2.4], 2.34),
    run!("uo-180-180-180", FIT, -4.05, [0.0, -2.0, 1.8, 2.0], [2.85, 1.67, 0.96]).front([0.2, -3.8, 1.6, -2.4], 2.02),
    run!("uo-240-240-160", TEST, -4.05, [0.0, -2.0, 2.4, 2.0], [3.09, 2.11, 0.63]).front([0.5, -3.8, 1.9, -2.4], 2.47),
    run!("uo-300-300-200", FIT, -4.05, [0.0, -2.0, 3.0, 2.0], [3.82, 2.28, 0.59]).front([0.8, -3.8, 2.2, -2.4], 2.63),
    run!("uo-300-300-300", FIT, -4.05, [0.0, -2.0, 3.0, 2.0], [4.94, 1.81, 0.93]).front([0.8, -3.8, 2.2, -2.4], 2.04),
    run!("ao-240", FIT, 0.0, [-0.5, 0.6, 2.3, 2.6], [6.07, 5.57, 0.32]),
    run!("ao-300", FIT, 0.0, [-0.5, 0.6, 2.3, 2.6], [7.17, 5.07, 0.36]),
    run!("ao-440", TEST, 0.0, [-0.5, 0.6, 2.3, 2.6], [10.87, 4.03, 0.55]),
    run!("ao-500", FIT, 0.0, [-0.5, 0.6, 2.3, 2.6], [13.82, 4.09, 0.62]),
    run!("eo-240-240-240", TEST, 0.0, [0.0, -2.4, 2.0, 0.0], [3.49, 2.06, 0.71]).corner_gap(1.81),
    run!("eo-300-150-300", FIT, 0.0, [0.0, -3.0, 2.0, 0.0], [3.11, 1.04, 1.05]).corner_gap(1.94),
    run!("eo-300-300-300", FIT, 0.0, [0.0, -3.0, 2.0, 0.0], [4.21, 2.01, 0.71]).corner_gap(2.42),
    run!("ko-240-080-240", TEST, 1.0, [0.5, -2.4, 2.5, 0.0], [3.54, 0.83, 0.94]).front([-2.4, -2.4, 0.0, 0.0], 0.83),
    run!("ko-240-150-240", FIT, 1.0, [0.5, -2.4, 2.5, 0.0], [3.84, 2.1, 0.37]).front([-2.4, -2.4, 0.0, 0.0], 2.26),
    run!("bo-360-090-090", FIT, 0.0, [0.0, -2.0, 3.6, 2.0], [3.91, 0.87, 1.25]),
    run!("bo-360-160-160", TEST, 0.0, [0.0, -2.0, 3.6, 2.0], [4.53, 1.88, 0.69]),
    run!("bot-360-250-250", FIT, 0.0, [0.0, -2.0, 3.6, 2.0], [4.72, 2.51, 0.57]),
    run!("030_c_56_h0", TEST, -0.6, [-2.75, 0.5, 2.75, 2.5], [1.21, 2.1, 0.13]).front([-0.4, 0.5, 0.4, 1.3], 7.38),
    run!("040_c_56_h-", FIT, -0.6, [-2.75, 0.5, 2.75, 2.5], [1.16, 2.34, 0.1]).front([-0.4, 0.5, 0.4, 1.3], 7.37),
    run!("120_c_12_h-", FIT, -0.6, [-0.55, 0.5, 0.55, 2.5], [1.0, 2.61, 0.37]),
];

pub const RING: &str = include_str!("../../../../../scenarios/experiments/ring.toml");

/// Whether it is in counterflow, the density and the speed. The model is fitted to all of them.
pub const RINGS: [(bool, f64, f64); 9] = [
    (false, 1.5, 1.01),
    (false, 2.0, 0.66),
    (false, 2.5, 0.48),
    (false, 3.0, 0.34),
    (true, 1.0, 1.17),
    (true, 1.5, 0.88),
    (true, 2.0, 0.68),
    (true, 2.5, 0.51),
    (true, 3.0, 0.42),
];
