//! The progress bar, and Ctrl-C.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use jostle::Simulation;

const REDRAW: Duration = Duration::from_millis(80);
const BAR_STEPS: f64 = 1000.0;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C only asks for a stop.
pub fn catch_interrupts() {
    // If this fails, Ctrl-C still ends the program, and the tables still hold whole rows.
    let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// It shows only on a terminal.
pub fn bar(wanted: bool, length: u64, template: &str) -> Option<ProgressBar> {
    (wanted && std::io::stderr().is_terminal()).then(|| {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
    })
}

pub struct ProgressDisplay {
    bar: Option<ProgressBar>,
    drawn: Instant,
    last_step: Option<u64>,
}

impl ProgressDisplay {
    pub fn new(wanted: bool, last_step: Option<u64>) -> Self {
        Self { bar: bar(wanted, BAR_STEPS as u64, "{bar:30} {msg}"), drawn: Instant::now(), last_step }
    }

    pub fn show(&mut self, simulation: &Simulation) {
        let Some(bar) = self.bar.as_ref().filter(|_| self.drawn.elapsed() > REDRAW) else { return };
        let (people, time) = (simulation.headcount(), simulation.time());
        let steps = self.last_step.map_or(0.0, |last| simulation.steps() as f64 / last as f64);
        let done = (people.arrived as f64 / people.total as f64).max(time / simulation.duration()).max(steps);
        bar.set_position((done * BAR_STEPS) as u64);
        bar.set_message(format!("{time:.1} s, {} inside, {} arrived", people.inside, people.arrived));
        self.drawn = Instant::now();
    }
}
