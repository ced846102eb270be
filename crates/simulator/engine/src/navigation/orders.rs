//! Goals and speeds that are given during a run.

use jostle_model::{Person, RouteState, Vec2};
use jostle_scenario::Goal;

use super::Navigator;
use super::legs::Legs;

impl Navigator {
    pub(super) fn goal_of(&self, index: u32) -> Option<Vec2> {
        self.new_goals.get(&index).copied().or_else(|| *self.setup.goals.get(index as usize)?)
    }

    /// Puts a newcomer on their way.
    pub fn admit(&mut self, index: u32, person: &mut Person, goal: Goal) {
        if let Some(building) = self.setup.building() {
            self.traffic.make_room(index as usize + 1);
            self.traffic.see(index, building.fold(person.position));
        }
        person.route =
            RouteState::on_leg(self.send(index, self.setup.navmeshes.class_of(person.radius), goal));
    }

    /// Returns the leg that they must be put on.
    pub fn send(&mut self, index: u32, class: usize, goal: Goal) -> u32 {
        self.progress.end_leg(index);
        self.leave_party(index);
        let activity = match goal {
            Goal::Point(point) => {
                // A goal that is given again at every step should not be searched for again.
                if self.new_goals.insert(index, point) != Some(point) {
                    self.paths.add_goal(index);
                }
                Legs::GOAL
            }
            Goal::Target(target) => {
                let activity = self.legs.direct_activity(target);
                self.paths.add_target(target, &self.legs.destinations);
                activity
            }
        };
        self.legs.leg(activity, class)
    }

    pub fn class_on(&self, leg: u32) -> usize {
        self.legs.decode(leg).1
    }

    pub fn set_free_speed(&mut self, index: u32, speed: f64) {
        self.speeds.set(index, speed);
    }
}
