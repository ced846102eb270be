//! `routing = "quickest"`: people weigh the walk to each target against the queue in front of it.

use jostle_model::{Dynamics, Edit};
use jostle_scenario::Setup;

use crate::navigation::{Alternative, Navigator};
use crate::saved::{self, Choices, Mismatch, SavedPerson};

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
const GAINS: [(f64, f64); 2] = [(0.3, 2.0), (0.6, 10.0)];

/// People favour the nearer target: the time to a further one seems this much longer.
const RELUCTANCE: f64 = 1.25;

/// Those who have queued for this many intervals stay where they are.
const COMMITTED_AFTER: u8 = 15;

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

/// What someone remembers of the leg that they are on.
#[derive(Clone, Copy, Default)]
struct ChoiceMemory {
    leg: u32,
    changes: u8,
    queued: u8,
}

pub struct ExitChoice {
    round: u32,
    /// By target.
    queues: Vec<Queue>,
    /// By index.
    memories: Vec<ChoiceMemory>,
}

impl ExitChoice {
    /// In s.
    pub const INTERVAL: f64 = 1.0;

    pub fn new(setup: &Setup) -> Self {
        Self {
            round: 0,
            queues: vec![Queue { flow: USUAL_FLOW, ..Queue::default() }; setup.features.targets.len()],
            memories: Vec::new(),
        }
    }

    pub fn save(&self) -> Choices {
        let mut queues = saved::Queues::default();
        for Queue { flow, flowing, distances, .. } in &self.queues {
            queues.push(saved::SavedQueue { flow: *flow, flowing: *flowing, length: distances.len() as u32 });
        }
        Choices { round: self.round, queues }
    }

    pub fn restore(&mut self, choices: &Choices) -> Result<(), Mismatch> {
        self.round = choices.round;
        for (queue, saved::SavedQueue { flow, flowing, length }) in
            self.queues.iter_mut().zip(choices.queues.rows()?)
        {
            // The next round reads only how many distances there were.
            *queue = Queue { flow, flowing, distances: vec![0.0; length as usize], joined: 0 };
        }
        Ok(())
    }

    pub fn save_memory(&self, leg: u32, saved_person: &mut SavedPerson) {
        if let Some(memory) =
            self.memories.get(saved_person.index as usize).filter(|memory| memory.leg == leg)
        {
            (saved_person.changes, saved_person.queued) = (memory.changes, memory.queued);
        }
    }

    pub fn restore_memory(&mut self, leg: u32, &SavedPerson { index, changes, queued, .. }: &SavedPerson) {
        self.memories.resize(self.memories.len().max(index as usize + 1), ChoiceMemory::default());
        self.memories[index as usize] = ChoiceMemory { leg, changes, queued };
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
            self.memories.resize(self.memories.len().max(person.index as usize + 1), ChoiceMemory::default());
            let memory = &mut self.memories[person.index as usize];
            if memory.leg != person.route.leg {
                *memory = ChoiceMemory { leg: person.route.leg, ..ChoiceMemory::default() };
            }
            let slow = person.velocity.length() < QUEUEING * person.desired_speed;
            memory.queued =
                if slow { memory.queued.saturating_add(1) } else { memory.queued.saturating_sub(1) };
            if slow || memory.changes > 0 {
                self.queues[target].distances.push(distance);
            }
            if (person.index + self.round).is_multiple_of(ROUNDS) {
                thinking.push((person, target, distance));
            }
        });
        self.queues.iter_mut().for_each(|queue| queue.distances.sort_by(f64::total_cmp));

        for (person, target, distance) in thinking {
            let memory = &mut self.memories[person.index as usize];
            let (speed, gain) = (navigator.free_speed(person.index), GAINS[usize::from(memory.changes > 0)]);
            let staying = self.queues[target].time(distance, speed);
            let others = navigator.alternatives(&person).filter(|other| other.target != target);
            let best = others
                .map(|other| {
                    let reluctance = if other.distance > distance { RELUCTANCE } else { 1.0 };
                    (reluctance * self.queues[other.target].time(other.distance, speed), other)
                })
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let open_minded = usize::from(memory.changes) < GAINS.len() && memory.queued < COMMITTED_AFTER;
            let persuades = |(time, other): &(f64, Alternative)| {
                // Nobody walks past a free exit, whatever they have decided.
                let at_hand =
                    other.distance < distance / 2.0 && *time < other.distance / speed + Self::INTERVAL;
                at_hand || open_minded && time * (1.0 + gain.0) + gain.1 < staying
            };
            if let Some((_, other)) = best.filter(|best| distance.is_infinite() || persuades(best)) {
                crowd.edit(person.index, Edit::Redirect(other.leg));
                self.queues[other.target].joined += 1;
                *memory =
                    ChoiceMemory { leg: other.leg, changes: memory.changes.saturating_add(1), queued: 0 };
            }
        }
    }
}
