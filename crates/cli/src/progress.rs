//! The progress bar, and Ctrl-C.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use jostle::Simulation;

use crate::terminal::{complain, status};

const REDRAW: Duration = Duration::from_millis(80);
const BAR_STEPS: f64 = 1000.0;

/// How long a request to stop may wait for a step to end.
const LONGEST_STEP: Duration = Duration::from_secs(10);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static NOTICED: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C and SIGTERM only ask for a stop. If nothing notices that, the program ends as if killed.
pub fn catch_interrupts() {
    // If this fails, Ctrl-C still ends the program, and the tables still hold whole rows.
    let _ = ctrlc::set_handler(|| {
        INTERRUPTED.store(true, Ordering::Relaxed);
        std::thread::sleep(LONGEST_STEP);
        if !NOTICED.load(Ordering::Relaxed) {
            complain(format_args!(
                "error: stopped after waiting {LONGEST_STEP:?} for a step to end; the results are incomplete"
            ));
            std::process::exit(status::INTERRUPTED.into());
        }
    });
}

/// Whoever gets `true` must stop.
pub fn is_interrupted() -> bool {
    let is_asked = INTERRUPTED.load(Ordering::Relaxed);
    if is_asked {
        NOTICED.store(true, Ordering::Relaxed);
    }
    is_asked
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
