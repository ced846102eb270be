//! `routing = "quickest"`: people weigh the walk to each target against the queue in front of it.

use jostle_model::{Change, Dynamics, Sample};
use jostle_scenario::Setup;

use crate::navigation::Navigator;

/// Those slower than this share of their desired speed are queueing.
const QUEUEING: f64 = 0.5;

/// The flow through a queue is averaged over about this many intervals. Until it is known it is taken to
/// be that of an ordinary door, in 1/s.
const MEMORY: f64 = 6.0;
const USUAL_FLOW: f64 = 2.0;
const LEAST_FLOW: f64 = 0.5;
const SHORT_QUEUE: usize = 5;

/// Against dithering: each person thinks again only in one of this many intervals. A first change must
/// gain this share and these seconds, a second far more, and there is no third.
const ROUNDS: u32 = 3;
const GAINS: [(f64, f64); 2] = [(0.15, 2.0), (0.5, 10.0)];

#[derive(Clone, Default)]
struct Queue {
    flow: f64,
    flowing: bool,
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
        Self {
            round: 0,
            queues: vec![Queue { flow: USUAL_FLOW, ..Queue::default() }; setup.features.targets.len()],
            changes: Vec::new(),
        }
    }

    pub fn run(&mut self, crowd: &mut dyn Dynamics, navigator: &Navigator) {
        self.round += 1;
        for (queue, passed) in self.queues.iter_mut().zip(navigator.take_passages()) {
            // Without a queue that has reached it, a target's flow says little about what it can take.
            let flow = f64::from(passed) / Self::INTERVAL;
            if flow > queue.flow || (passed > 0 || queue.flowing) && queue.distances.len() > SHORT_QUEUE {
                queue.flow += (flow - queue.flow) / MEMORY;
            }
            queue.flowing |= passed > 0;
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
            let may_change = usize::from(changes) < GAINS.len() || distance.is_infinite();
            if may_change && (person.index + self.round).is_multiple_of(ROUNDS) {
                thinking.push((person, target, distance));
            }
        });
        self.queues.iter_mut().for_each(|queue| queue.distances.sort_by(f64::total_cmp));

        for (person, target, distance) in thinking {
            let (speed, gain) =
                (navigator.free_speed(person.index), GAINS[usize::from(self.changes_of(&person) > 0)]);
            let staying = self.queues[target].time(distance, speed);
            let others = navigator.alternatives(&person).filter(|other| other.target != target);
            let best = others
                .map(|other| (self.queues[other.target].time(other.distance, speed), other))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, other)) = best.filter(|(time, _)| time * (1.0 + gain.0) + gain.1 < staying) {
                crowd.change(person.index, Change::Redirect(other.leg));
                self.queues[other.target].joined += 1;
                self.changes.resize(self.changes.len().max(person.index as usize + 1), (0, 0));
                self.changes[person.index as usize] = (other.leg, self.changes_of(&person).saturating_add(1));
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
