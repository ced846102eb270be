//! The pilot's share of a checkpoint. Legs are saved as places on a route, since their numbers may change.

use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use jostle_model::Person;

use super::Navigator;
use super::legs::Task;
use crate::saved::{Misfit, Moment, Walker};

impl Navigator {
    /// The waits that began in the last steering, as a time and an index.
    pub fn new_alarms(&self) -> Vec<(f64, u32)> {
        self.alarms.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn save(&self, moment: &mut Moment) {
        moment.passages = self.passages.iter().map(|count| count.load(Relaxed)).collect();
    }

    /// The doors must be as they were.
    pub fn restore(&mut self, moment: &Moment, people: &[Person]) -> Result<(), Misfit> {
        self.passages.iter().zip(&moment.passages).for_each(|(count, &saved)| count.store(saved, Relaxed));
        for search in moment.goal_searches.rows()? {
            if let (Some(ways), Some(goal)) = (&self.ways, self.goal_of(search.index)) {
                ways.search_again(
                    &search,
                    goal,
                    self.setup.atlas.class_of(people[search.index as usize].radius),
                );
            }
        }
        Ok(())
    }

    pub fn save_walker(&self, leg: u32, walker: &mut Walker, moment: &mut Moment) {
        self.ways.iter().for_each(|ways| ways.save_searches(walker.index, &mut moment.goal_searches));
        let (Task::Reach { stage, .. } | Task::Wait { stage, .. }, class) = self.legs.decode(leg) else {
            return;
        };
        let tasks = &self.legs.stages[stage];
        let is_on = |task| self.legs.leg(task, class) == leg;
        let choice = (0..tasks.stage.targets.len())
            .find(|&choice| is_on(tasks.reach(choice)) || is_on(tasks.wait(choice)));
        walker.stage = (stage - self.legs.first_stage(self.setup.member(walker.index).group as usize)) as u32;
        walker.waits = choice.is_some_and(|choice| is_on(tasks.wait(choice)));
        walker.choice = choice.map(|choice| choice as u32);
    }

    /// `first_leg` is the one that they started the run on.
    pub fn restored_leg(&self, first_leg: u32, walker: &Walker) -> Option<u32> {
        let (Task::Reach { stage, .. }, class) = self.legs.decode(first_leg) else { return Some(first_leg) };
        let tasks =
            &self.legs.stages[(0..walker.stage).try_fold(stage, |stage, _| self.legs.stages[stage].next)?];
        let task = match walker.choice.map(|choice| choice as usize) {
            None => tasks.any,
            Some(choice) if choice >= tasks.stage.targets.len() => return None,
            Some(choice) if walker.waits => tasks.wait(choice),
            Some(choice) => tasks.reach(choice),
        };
        Some(self.legs.leg(task, class))
    }
}
