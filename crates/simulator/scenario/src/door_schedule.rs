//! Which doors are closed when. A door that is closed is a wall, so each state of the doors has its own plan.

use std::collections::HashMap;
use std::sync::Arc;

use jostle_geometry::NavMeshes;
use jostle_model::Segment;

#[derive(Clone, Debug)]
pub struct Door {
    pub line: Segment,
    pub starts_closed: bool,
    /// Rising times, at each of which it opens if closed and closes if open.
    pub changes: Vec<f64>,
}

impl Door {
    pub fn is_closed_at(&self, time: f64) -> bool {
        self.starts_closed == self.changes.partition_point(|&change| change <= time).is_multiple_of(2)
    }
}

/// The time from one change of the doors to the next.
#[derive(Clone, Copy)]
pub struct Phase {
    pub time: f64,
    /// Phases with the same doors closed have the same number.
    pub state: usize,
}

/// It holds no plan for most states: a run makes each when its time comes.
pub struct DoorSchedule {
    /// By time. Before the first, every door is open.
    pub phases: Vec<Phase>,
    /// How many different states there are.
    pub states: usize,
    doors: Vec<Door>,
    /// The states that loading needs anyway.
    made: Vec<(usize, Arc<NavMeshes>)>,
}

impl DoorSchedule {
    /// The state in which every door is open.
    pub const ALL_OPEN: usize = 0;

    /// `changes` are the rising times at which any door opens or closes.
    pub fn new(doors: &[Door], changes: Vec<f64>, all_open: Arc<NavMeshes>) -> Self {
        let mut numbers = HashMap::from([(vec![false; doors.len()], Self::ALL_OPEN)]);
        let phase = |time: f64| {
            let (closed, next) = (doors.iter().map(|door| door.is_closed_at(time)).collect(), numbers.len());
            Phase { time, state: *numbers.entry(closed).or_insert(next) }
        };
        let starts_closed = doors.iter().any(|door| door.starts_closed) && changes.first() != Some(&0.0);
        let phases: Vec<Phase> = starts_closed.then_some(0.0).into_iter().chain(changes).map(phase).collect();
        let mut schedule = Self {
            phases,
            states: numbers.len(),
            doors: doors.to_vec(),
            made: vec![(Self::ALL_OPEN, all_open)],
        };
        if let Some(&first) = schedule.phases.first().filter(|phase| phase.time == 0.0) {
            schedule.made.push((first.state, schedule.navmeshes(first)));
        }
        schedule
    }

    pub fn at_start(&self) -> &NavMeshes {
        &self.made[self.made.len() - 1].1
    }

    /// This takes as long as loading the plan did, so the caller should keep what it will need again.
    pub fn navmeshes(&self, Phase { time, state }: Phase) -> Arc<NavMeshes> {
        if let Some((_, navmeshes)) = self.made.iter().find(|(known, _)| *known == state) {
            return navmeshes.clone();
        }
        let closed: Vec<Segment> =
            self.doors.iter().filter(|door| door.is_closed_at(time)).map(|door| door.line).collect();
        let all_open = &self.made[0].1;
        Arc::new(all_open.redrawn(all_open.plan().with_walls(&closed)))
    }
}
