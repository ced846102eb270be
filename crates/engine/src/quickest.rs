//! `routing = "quickest"`: people weigh the walk to each target against the queue in front of it.

use jostle_model::{Change, Dynamics, Sample};
use jostle_scenario::Setup;

use crate::navigation::Navigator;

/// Those slower than this share of their desired speed are queueing.
const QUEUEING: f64 = 0.5;

/// The flow at a target is averaged over about this many intervals, and taken to be at least this, in 1/s.
const MEMORY: f64 = 6.0;
const LEAST_FLOW: f64 = 1.0;

/// Against dithering: each person thinks again only in one of this many intervals, changes only for a gain
/// of this share and these seconds, and does so only this often.
const ROUNDS: u32 = 3;
const GAIN: (f64, f64) = (0.15, 2.0);
const MOST_CHANGES: u8 = 2;

#[derive(Clone, Default)]
struct Queue {
    flow: f64,
    /// How far each person in it still has to go, rising.
    distances: Vec<f64>,
    /// Those who have joined it during this round.
    joined: usize,
}

impl Queue {
    fn time(&self, distance: f64, speed: f64) -> f64 {
        let ahead = self.distances.partition_point(|&other| other < distance) + self.joined;
        (distance / speed).max(ahead as f64 / self.flow.max(LEAST_FLOW))
    }
}

pub struct Dispatcher {
    round: u32,
    /// By target.
    queues: Vec<Queue>,
    /// By index: the leg that someone last changed to, and how often they have changed on that stage.
    changes: Vec<(u32, u8)>,
}

impl Dispatcher {
    /// In s.
    pub const INTERVAL: f64 = 1.0;

    pub fn new(setup: &Setup) -> Self {
        Self { round: 0, queues: vec![Queue::default(); setup.features.targets.len()], changes: Vec::new() }
    }

    pub fn run(&mut self, crowd: &mut dyn Dynamics, navigator: &Navigator) {
        self.round += 1;
        for (queue, passed) in self.queues.iter_mut().zip(navigator.take_passages()) {
            queue.flow += (f64::from(passed) / Self::INTERVAL - queue.flow) / MEMORY;
            queue.distances.clear();
            queue.joined = 0;
        }
        let mut thinking = Vec::new();
        crowd.sample(&mut |person| {
            let Some((target, distance)) = navigator.heading_for(&person) else { return };
            let changes = self.changes_of(&person);
            if changes > 0 || person.velocity.length() < QUEUEING * navigator.free_speed(person.index) {
                self.queues[target].distances.push(distance);
            }
            if changes < MOST_CHANGES && (person.index + self.round).is_multiple_of(ROUNDS) {
                thinking.push((person, target, distance));
            }
        });
        self.queues.iter_mut().for_each(|queue| queue.distances.sort_by(f64::total_cmp));

        for (person, target, distance) in thinking {
            let speed = navigator.free_speed(person.index);
            let staying = self.queues[target].time(distance, speed);
            let others = navigator.alternatives(&person).filter(|other| other.target != target);
            let best = others
                .map(|other| (self.queues[other.target].time(other.distance, speed), other))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, other)) = best.filter(|(time, _)| time * (1.0 + GAIN.0) + GAIN.1 < staying) {
                crowd.change(person.index, Change::Redirect(other.leg));
                self.queues[other.target].joined += 1;
                self.changes.resize(self.changes.len().max(person.index as usize + 1), (0, 0));
                self.changes[person.index as usize] = (other.leg, self.changes_of(&person) + 1);
            }
        }
    }

    fn changes_of(&self, person: &Sample) -> u8 {
        self.changes
            .get(person.index as usize)
            .filter(|(leg, _)| *leg == person.progress.leg)
            .map_or(0, |(_, count)| *count)
    }
}
