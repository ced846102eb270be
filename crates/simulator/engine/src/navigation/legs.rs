//! Every route, cut into numbered legs. One number says what a person is doing and how wide they are.

use std::collections::HashMap;

use jostle_model::Vec2;
use jostle_scenario::{Course, Setup, Stage};
use rand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Task {
    Walk(Vec2),
    Goal,
    /// Get to the nearest target of a destination.
    Reach {
        stage: usize,
        destination: usize,
    },
    Wait {
        stage: usize,
        target: usize,
    },
}

/// A stage's tasks. One reaches any of its targets, and each target has one to reach it and one to wait in it.
pub struct StageTasks {
    pub stage: Stage,
    pub any: usize,
    /// The number of the next stage.
    pub next: Option<usize>,
    /// Where the sequence that deals out the shares starts, and its stride.
    deal: (f64, f64),
}

impl StageTasks {
    pub fn reach(&self, choice: usize) -> usize {
        self.any + 1 + 2 * choice
    }

    pub fn wait(&self, choice: usize) -> usize {
        self.reach(choice) + 1
    }

    /// The task with which a person begins this stage. An irrational stride meets the shares to within a
    /// few people, where random draws would miss them by dozens.
    pub fn first(&self, index: u32) -> usize {
        let Some(shares) = &self.stage.shares else { return self.any };
        let mut left = (self.deal.0 + f64::from(index) * self.deal.1).fract();
        let choice = shares.iter().position(|share| {
            left -= share;
            left < 0.0
        });
        self.reach(choice.or(shares.iter().rposition(|&share| share > 0.0)).unwrap_or(0))
    }
}

pub struct Legs {
    classes: usize,
    tasks: Vec<Task>,
    pub stages: Vec<StageTasks>,
    /// Sets of targets, each of which has one field for each class.
    pub destinations: Vec<Vec<usize>>,
    /// For each group, its first stage, or else its only task.
    beginnings: Vec<Result<usize, usize>>,
    /// For each target that someone was sent to during the run, the task that leads there.
    direct_tasks: HashMap<usize, usize>,
}

impl Legs {
    pub const GOAL: usize = 0;

    pub fn new(setup: &Setup) -> Self {
        let (mut tasks, mut stages, mut destinations) = (vec![Task::Goal], Vec::new(), Vec::new());
        let mut known = HashMap::new();
        let mut destination = |targets: &[usize]| {
            *known.entry(targets.to_vec()).or_insert_with(|| {
                destinations.push(targets.to_vec());
                destinations.len() - 1
            })
        };
        let mut begin = |course: &Course| match course {
            Course::Direction(direction) => {
                tasks.push(Task::Walk(*direction));
                Err(tasks.len() - 1)
            }
            Course::Route(route) if route.is_empty() => Err(Self::GOAL),
            Course::Route(route) => {
                for (position, given) in route.iter().enumerate() {
                    let (stage, any) = (stages.len(), tasks.len());
                    tasks.push(Task::Reach { stage, destination: destination(&given.targets) });
                    for &target in &given.targets {
                        tasks.extend([
                            Task::Reach { stage, destination: destination(&[target]) },
                            Task::Wait { stage, target },
                        ]);
                    }
                    // These roots are as far from any fraction as numbers get.
                    let stride =
                        ((position as f64 + 1.0).powi(2) + 4.0).sqrt() / 2.0 + (position as f64 + 1.0) / 2.0;
                    let deal = (crate::random([setup.settings.seed, stage as u64, 0]).random(), stride);
                    stages.push(StageTasks {
                        stage: given.clone(),
                        any,
                        next: (position + 1 < route.len()).then_some(stage + 1),
                        deal,
                    });
                }
                Ok(stages.len() - route.len())
            }
        };
        let beginnings = setup.groups.iter().map(|group| begin(&group.course)).collect();
        Self {
            classes: setup.navmeshes.classes(),
            tasks,
            stages,
            destinations,
            beginnings,
            direct_tasks: HashMap::new(),
        }
    }

    /// The task of a route that has only this target.
    pub fn direct_task(&mut self, target: usize) -> usize {
        *self.direct_tasks.entry(target).or_insert_with(|| {
            let (stage, any, targets) = (self.stages.len(), self.tasks.len(), vec![target]);
            let destination =
                self.destinations.iter().position(|known| *known == targets).unwrap_or_else(|| {
                    self.destinations.push(targets.clone());
                    self.destinations.len() - 1
                });
            let reach = Task::Reach { stage, destination };
            self.tasks.extend([reach, reach, Task::Wait { stage, target }]);
            let stage = Stage { targets, shares: None, wait: None };
            self.stages.push(StageTasks { stage, any, next: None, deal: (0.0, 0.0) });
            any
        })
    }

    pub fn first_stage(&self, group: usize) -> usize {
        self.beginnings[group].unwrap_or(0)
    }

    pub fn first_task(&self, group: usize, index: u32) -> usize {
        self.beginnings[group].map_or_else(|task| task, |stage| self.stages[stage].first(index))
    }

    pub fn leg(&self, task: usize, class: usize) -> u32 {
        (task * self.classes + class) as u32
    }

    /// A leg's task and class.
    pub fn decode(&self, leg: u32) -> (Task, usize) {
        let classes = self.classes as u32;
        (self.tasks[(leg / classes) as usize], (leg % classes) as usize)
    }
}
