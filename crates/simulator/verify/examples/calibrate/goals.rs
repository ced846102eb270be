//! The figures that each motivation is fitted to. The validation page marks the same ones as fitted.

use jostle::Error;
use jostle_verify::experiments::measuring::{figures, ring_speed};
use jostle_verify::experiments::runs::{RINGS, RUNS};
use jostle_verify::{Trial, capacity, corridors, counterflow, rimea};

/// A run that does not end counts as this many tolerances off, and none counts as more.
const WORST: f64 = 8.0;

#[derive(Clone)]
pub struct Goal {
    pub name: String,
    pub value: f64,
    /// Any value in this range is right.
    pub range: (f64, f64),
    pub tolerance: f64,
}

impl Goal {
    fn between(name: String, value: f64, range: (f64, f64), tolerance: f64) -> Self {
        let (least, most) = (range.0 - WORST * tolerance, range.1 + WORST * tolerance);
        Self { name, value: if value.is_nan() { most } else { value.clamp(least, most) }, range, tolerance }
    }

    fn near(name: String, value: f64, wanted: f64, tolerance: f64) -> Self {
        Self::between(name, value, (wanted, wanted), tolerance)
    }

    /// A flow that is NaN is none.
    fn share(name: String, value: f64, wanted: f64, share: f64) -> Self {
        Self::near(name, value.max(0.0), wanted, share * wanted)
    }

    pub fn loss(&self, value: f64) -> f64 {
        ((value - value.clamp(self.range.0, self.range.1)) / self.tolerance).powi(2)
    }
}

fn experiments(trial: &Trial, is_eager: bool) -> Result<Vec<Goal>, Error> {
    let mut goals = Vec::new();
    for run in RUNS.iter().filter(|run| run.fitted && run.scenario.contains("eager") == is_eager) {
        let (found, name) = (figures(trial, run)?, |figure: &str| format!("{} {figure}", run.name));
        // Narrow doors matter most, and each motivation has few runs through one.
        let tolerance = if ["uo-180-180-070", "040_c_56_h-"].contains(&run.name) { 0.02 } else { 0.04 };
        goals.push(Goal::share(name("flow"), found.flow, run.measured[0], tolerance));
        goals.push(Goal::share(name("density"), found.density, run.measured[1], 0.055));
        goals.extend(run.front.map(|front| Goal::share(name("front"), found.front_density, front.1, 0.08)));
        goals.extend(run.corner_gap.map(|gap| Goal::share(name("gap"), found.corner_gap, gap, 0.05)));
    }
    Ok(goals)
}

fn speeds(trial: &Trial) -> Result<Vec<Goal>, Error> {
    let mut goals = Vec::new();
    for (counterflow, density, speed) in RINGS {
        let name = format!("{} {density}", if counterflow { "counterflow" } else { "one way" });
        goals.push(Goal::near(
            name,
            ring_speed(trial, counterflow, density, 50.0)?,
            speed,
            if counterflow { 0.08 } else { 0.04 },
        ));
    }
    for (density, speed, _) in corridors::CORRIDOR.into_iter().filter(|figure| figure.2) {
        let found = capacity::speed_in_width(trial, 1.8, density)?;
        goals.push(Goal::near(format!("corridor {density}"), found, speed, 0.06));
    }
    let wider = capacity::speed_in_width(trial, 6.0, 2.0)? - capacity::speed_in_width(trial, 1.8, 2.0)?;
    goals.push(Goal::near("6 m over 1.8 m".into(), wider, 0.0, 0.03));
    for (per_metre, low, high, _) in rimea::SINGLE_FILE.into_iter().filter(|figure| figure.3) {
        let (found, margin) = (rimea::single_file_speed(trial, per_metre)?, (high - low) / 20.0);
        goals.push(Goal::between(
            format!("single file {per_metre}"),
            found,
            (low + margin, high - margin),
            margin / 3.0,
        ));
    }
    // A crowd that is packed tight must still creep forwards.
    let packed = capacity::speed_in_width(trial, 1.8, 6.0)?;
    goals.push(Goal::between("corridor 6".into(), packed, (0.012, 0.15), 0.003));
    Ok(goals)
}

pub fn calm(trial: &Trial) -> Result<Vec<Goal>, Error> {
    let mut goals = [experiments(trial, false)?, speeds(trial)?].concat();
    for (width, flow, _) in
        corridors::BOTTLENECKS.into_iter().filter(|one| one.2 && (0.6..2.0).contains(&one.0))
    {
        goals.push(Goal::share(
            format!("passage {width}"),
            trial.repeated(4, |trial| corridors::bottleneck_flow(trial, width))?,
            flow,
            if width < 1.0 { 0.012 } else { 0.035 },
        ));
    }
    goals.push(Goal::between(
        "shut door".into(),
        capacity::queue_density(trial, 300, 60.0, true)?,
        (3.0, 3.8),
        0.1,
    ));
    // A passage that is only just too narrow for two must still pass more than a narrower one.
    let flow =
        |width| trial.repeated(4, |trial| Ok(capacity::door_figures(trial, width, capacity::THICK_WALL)?[0]));
    goals.push(Goal::between(
        "rise from 0.6 to 0.8 m".into(),
        (flow(0.8)? - flow(0.6)?) / 0.2,
        (1.2, 2.5),
        0.15,
    ));
    for (width, count, longest) in [(1.0, 100, 190.0), (2.0, 200, 200.0)] {
        let [time, nearest] = counterflow::swap_figures(trial, width, count)?;
        goals.push(Goal::between(format!("nearest {width}"), nearest, (0.23, 1.0), 0.005));
        goals.push(Goal::between(format!("swap {width}"), time, (0.0, longest), 20.0));
    }
    goals.push(Goal::between(
        "second exit".into(),
        trial.repeated(4, |trial| Ok(rimea::two_room_peaks(trial)?[1]))?,
        (0.0, 0.85),
        0.04,
    ));
    goals.push(Goal::between("two-way door".into(), counterflow::door_time(trial)?, (0.0, 100.0), 20.0));
    Ok(goals)
}

pub fn eager(trial: &Trial) -> Result<Vec<Goal>, Error> {
    let mut goals = experiments(trial, true)?;
    // Between the measured gate of 0.5 m and the gap of 2.4 m, the flow is taken to rise evenly.
    let [narrow, wide] = [1.16, 6.07];
    for width in [0.8, 1.2] {
        let wanted = narrow + (wide - narrow) * (width - 0.5) / (2.4 - 0.5);
        let [flow, _] = capacity::door_figures(trial, width, 0.0)?;
        goals.push(Goal::share(format!("door {width}"), flow, wanted, 0.08));
    }
    Ok(goals)
}

pub fn design(trial: &Trial) -> Result<Vec<Goal>, Error> {
    let mut goals = Vec::new();
    for width in capacity::DESIGN_WIDTHS {
        for thickness in [0.0, 0.3] {
            let [flow, density] = capacity::door_figures(trial, width, thickness)?;
            goals.push(Goal::share(
                format!("door {width}, {thickness}"),
                flow,
                capacity::design_flow(width),
                0.05,
            ));
            goals.push(Goal::between(format!("queue {width}, {thickness}"), density, (2.2, 3.6), 0.3));
        }
    }
    for density in [0.5, 1.0, 2.0, 3.0] {
        let speed = capacity::speed_in_width(trial, 2.4, density)?;
        goals.push(Goal::near(format!("corridor {density}"), speed, capacity::design_speed(density), 0.06));
    }
    Ok(goals)
}
