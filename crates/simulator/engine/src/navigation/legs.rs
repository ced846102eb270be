//! Every route, cut into numbered legs. One number says what a person is doing and how wide they are.

use std::collections::HashMap;

use jostle_model::Vec2;
use jostle_scenario::{Course, Setup, Stage};
use rand::Rng;

#[derive(Clone, Copy, Debug)]
pub enum Activity {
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

/// A stage's activities. One reaches any of its targets, and each target has one to reach it and one to wait
/// in it.
pub struct StageActivities {
    pub stage: Stage,
    pub any: usize,
    /// The number of the next stage.
    pub next: Option<usize>,
    /// Where the sequence that deals out the shares starts, and its stride.
    deal: (f64, f64),
}

impl StageActivities {
    pub fn reach(&self, choice: usize) -> usize {
        self.any + 1 + 2 * choice
    }

    pub fn wait(&self, choice: usize) -> usize {
        self.reach(choice) + 1
    }

    /// The activity with which a person begins this stage. An irrational stride meets the shares to within a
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

/// Where a group's course begins.
#[derive(Clone, Copy)]
enum Beginning {
    Stage(usize),
    /// It has no stages, only this.
    Activity(usize),
}

pub struct Legs {
    classes: usize,
    activities: Vec<Activity>,
    pub stages: Vec<StageActivities>,
    /// Sets of targets, each of which has one map for each class.
    pub destinations: Vec<Vec<usize>>,
    /// By group.
    beginnings: Vec<Beginning>,
    /// For each target that someone was sent to during the run, the activity that leads there.
    direct_activities: HashMap<usize, usize>,
}

impl Legs {
    pub const GOAL: usize = 0;

    pub fn new(setup: &Setup) -> Self {
        let (mut activities, mut stages, mut destinations) = (vec![Activity::Goal], Vec::new(), Vec::new());
        let mut known = HashMap::new();
        let mut destination = |targets: &[usize]| {
            *known.entry(targets.to_vec()).or_insert_with(|| {
                destinations.push(targets.to_vec());
                destinations.len() - 1
            })
        };
        let mut begin = |course: &Course| match course {
            Course::Direction(direction) => {
                activities.push(Activity::Walk(*direction));
                Beginning::Activity(activities.len() - 1)
            }
            Course::Route(route) if route.is_empty() => Beginning::Activity(Self::GOAL),
            Course::Route(route) => {
                for (position, given) in route.iter().enumerate() {
                    let (stage, any) = (stages.len(), activities.len());
                    activities.push(Activity::Reach { stage, destination: destination(&given.targets) });
                    for &target in &given.targets {
                        activities.extend([
                            Activity::Reach { stage, destination: destination(&[target]) },
                            Activity::Wait { stage, target },
                        ]);
                    }
                    // Low-discrepancy sequence, from the metallic means.
                    let stride =
                        ((position as f64 + 1.0).powi(2) + 4.0).sqrt() / 2.0 + (position as f64 + 1.0) / 2.0;
                    let deal = (crate::random([setup.settings.seed, stage as u64, 0]).random(), stride);
                    stages.push(StageActivities {
                        stage: given.clone(),
                        any,
                        next: (position + 1 < route.len()).then_some(stage + 1),
                        deal,
                    });
                }
                Beginning::Stage(stages.len() - route.len())
            }
        };
        let beginnings = setup.groups.iter().map(|group| begin(&group.course)).collect();
        Self {
            classes: setup.navmeshes.classes(),
            activities,
            stages,
            destinations,
            beginnings,
            direct_activities: HashMap::new(),
        }
    }

    /// The activity of a route that has only this target.
    pub fn direct_activity(&mut self, target: usize) -> usize {
        *self.direct_activities.entry(target).or_insert_with(|| {
            let (stage, any, targets) = (self.stages.len(), self.activities.len(), vec![target]);
            let destination =
                self.destinations.iter().position(|known| *known == targets).unwrap_or_else(|| {
                    self.destinations.push(targets.clone());
                    self.destinations.len() - 1
                });
            let reach = Activity::Reach { stage, destination };
            self.activities.extend([reach, reach, Activity::Wait { stage, target }]);
            let stage = Stage { targets, shares: None, wait: None };
            self.stages.push(StageActivities { stage, any, next: None, deal: (0.0, 0.0) });
            any
        })
    }

    pub fn first_stage(&self, group: usize) -> usize {
        if let Beginning::Stage(stage) = self.beginnings[group] { stage } else { 0 }
    }

    pub fn first_activity(&self, group: usize, index: u32) -> usize {
        match self.beginnings[group] {
            Beginning::Stage(stage) => self.stages[stage].first(index),
            Beginning::Activity(activity) => activity,
        }
    }

    pub fn leg(&self, activity: usize, class: usize) -> u32 {
        (activity * self.classes + class) as u32
    }

    /// A leg's activity and class.
    #[inline]
    pub fn decode(&self, leg: u32) -> (Activity, usize) {
        let classes = self.classes as u32;
        (self.activities[(leg / classes) as usize], (leg % classes) as usize)
    }
}
