//! Times contestants in turn, so that a slow spell of the machine falls on all of them.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, anyhow};
use jostle_ladder::check::{Errors, Expected};
use jostle_ladder::{Kernel, Rung, Walkway};

use crate::HEAP;

/// A contestant is sampled for at least this long, in s, before the next has its turn.
const TURN: f64 = 2e-3;
const MOST_ROUNDS: usize = 101;

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The core's clock in GHz, from a chain of dependent one-cycle instructions. It needs no hardware
/// counter, and unlike the time-stamp counter it follows the turbo.
pub fn clock() -> f64 {
    const LINKS: u32 = 200_000;
    let (mut value, term) = black_box((1u64, 3u64));
    let elapsed = seconds(|| {
        value = black_box(value);
        for _ in 0..LINKS {
            value = value.rotate_left(5).wrapping_add(term);
        }
        black_box(value);
    });
    2.0 * f64::from(LINKS) / elapsed / 1e9
}

/// Sorts `values` on the way.
pub fn median(values: &mut [f64]) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Does some work, and returns the seconds that one unit of it took.
pub type Contestant<'a> = Box<dyn FnMut() -> f64 + 'a>;

/// The time of one unit of work.
#[derive(Clone, Copy)]
pub struct Timing {
    /// The median, which compares fairly between long samples and short ones.
    pub ns: f64,
    /// The median at the median clock.
    pub cycles: f64,
    pub fastest_ns: f64,
    /// The nearest to a core that has nothing else to do, as ceilings and the model assume. It is taken at
    /// the contestant's highest clock, so that a burst of turbo cannot flatter it.
    pub fewest_cycles: f64,
}

/// Gives each contestant two turns, and more while they fit into `budget` seconds.
pub fn interleave(mut contestants: Vec<Contestant>, budget: f64) -> Vec<Timing> {
    let mut records = vec![(Vec::new(), Vec::new()); contestants.len()];
    let start = Instant::now();
    for round in 1..=MOST_ROUNDS {
        for (contestant, (samples, clocks)) in contestants.iter_mut().zip(&mut records) {
            let turn = Instant::now();
            samples.push(contestant());
            while turn.elapsed().as_secs_f64() < TURN {
                samples.push(contestant());
            }
            // Intel's cores slow down for AVX-512, and stay slow for long enough to read the clock.
            clocks.extend([clock(), clock()]);
        }
        if round >= 2 && start.elapsed().as_secs_f64() * (1.0 + 1.0 / round as f64) > budget {
            break;
        }
    }
    let timing = |(samples, clocks): &mut (Vec<f64>, Vec<f64>)| {
        let (usual_clock, highest_clock) = (median(clocks), clocks[clocks.len() - 1]);
        let (ns, fastest_ns) = (median(samples) * 1e9, samples[0] * 1e9);
        Timing { ns, cycles: ns * usual_clock, fastest_ns, fewest_cycles: fastest_ns * highest_clock }
    };
    records.iter_mut().map(timing).collect()
}

/// A kernel that has passed the check, and can be timed.
pub struct Checked<'a> {
    pub rung: &'a Rung,
    walkway: &'a Walkway,
    kernel: Box<dyn Kernel>,
    pub errors: Errors,
    /// What it holds on the heap after a step.
    pub bytes: usize,
    /// How long the checked step took, in s.
    pub first_step: f64,
}

impl<'a> Checked<'a> {
    pub fn new(rung: &'a Rung, walkway: &'a Walkway, expected: &Expected) -> Result<Self> {
        let before = HEAP.allocated();
        let mut kernel = (rung.build)(walkway);
        let start = Instant::now();
        let errors = rung.verify(&mut *kernel, expected).map_err(|reason| anyhow!(reason))?;
        let (first_step, bytes) = (start.elapsed().as_secs_f64(), HEAP.allocated().saturating_sub(before));
        Ok(Self { rung, walkway, kernel, errors, bytes, first_step })
    }

    pub fn people(&self) -> usize {
        self.walkway.people.len()
    }

    /// Its unit of work is one ordered pair. It starts afresh after 20 steps, the length of the first
    /// paper's runs, so that every kernel sees the same crowd.
    pub fn contestant(&mut self) -> Contestant<'_> {
        const RUN: usize = 20;
        let n = self.people();
        let (steps, mut taken) = ((200_000 / (n * n)).clamp(1, RUN), 0);
        Box::new(move || {
            if taken + steps > RUN {
                (self.kernel, taken) = ((self.rung.build)(self.walkway), 0);
                self.kernel.step();
            }
            taken += steps;
            seconds(|| (0..steps).for_each(|_| self.kernel.step())) / (steps * n * (n - 1)) as f64
        })
    }
}
