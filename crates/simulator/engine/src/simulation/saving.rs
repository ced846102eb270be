//! Checkpoints of a run.
//!
//! A back end's last digits depend on its history: the order of people, the age of its lists. So every run
//! settles its crowd at fixed steps, which wipes that history, and plain data is all that has to be saved.

use std::cmp::Reverse;

use jostle_model::{Person, Progress, State, Vec2};

use super::{SETTLE, Simulation, step_at};
use crate::saved::{Alarm, Misfit, Moment, Walker};

impl Simulation {
    pub(super) fn settle(&mut self) {
        if self.every(SETTLE) && self.settled_at != self.steps {
            self.settled_at = self.steps;
            self.crowd.access().into_iter().for_each(|crowd| crowd.settle());
        }
    }

    /// Whether its back end takes checkpoints and changes from outside.
    pub fn is_accessible(&mut self) -> bool {
        self.crowd.access().is_some()
    }

    /// Whether this is one of the steps at which it can be saved, if those are to be about `seconds` apart.
    pub fn is_saved_every(&self, seconds: f64) -> bool {
        let least = super::steps_in(&self.setup, SETTLE);
        let multiple = (seconds / self.setup.settings.dt / least as f64).round().max(1.0);
        self.steps > 0 && self.steps.is_multiple_of(least.saturating_mul(multiple as u64))
    }

    /// Only at a step at which it [can be saved](Self::is_saved_every), and if it was never edited.
    pub fn save(&mut self) -> Moment {
        let mut moment = Moment {
            steps: self.steps,
            person_steps: self.person_steps,
            last_progress_step: self.last_progress,
            choices: self.dispatcher.as_ref().map(|dispatcher| dispatcher.save()),
            meters: self.meters.save(),
            ..Moment::default()
        };
        self.substeps.save(&mut moment);
        self.entrances.save(&mut moment);
        self.navigator.save(&mut moment);

        let new =
            self.navigator.new_alarms().into_iter().map(|(time, index)| (step_at(&self.setup, time), index));
        let mut alarms: Vec<_> = self.alarms.iter().map(|alarm| alarm.0).chain(new).collect();
        alarms.sort_unstable();
        alarms.into_iter().for_each(|(step, index)| moment.alarms.push(Alarm { step, index }));

        let mut note = |state: State| {
            let (mut walker, leg) = (walker(&state), state.progress.leg);
            self.navigator.save_walker(leg, &mut walker, &mut moment);
            self.dispatcher.iter().for_each(|dispatcher| dispatcher.save_mind(leg, &mut walker));
            moment.people.push(walker);
        };
        self.crowd.access().into_iter().for_each(|crowd| crowd.save(&mut note));
        moment
    }

    /// Another run of the same setup, which goes on from `moment`. `people` are the scenario's.
    pub fn restored(&self, mut people: Vec<Person>, moment: &Moment) -> Result<Self, Misfit> {
        let later = Self::assemble(self.setup.clone(), &mut people, self.machine.clone(), false);
        let mut later = later.map_err(|_| Misfit("options"))?;
        people.extend_from_slice(later.entrances.entrants());
        later.take_up(moment, &people).map(|()| later)
    }

    fn take_up(&mut self, moment: &Moment, people: &[Person]) -> Result<(), Misfit> {
        (self.steps, self.settled_at) = (moment.steps, moment.steps);
        (self.person_steps, self.last_progress) = (moment.person_steps, moment.last_progress_step);
        self.navigator.time = self.time();
        self.move_doors();
        self.substeps.restore(moment);
        self.entrances.restore(moment)?;
        self.navigator.restore(moment, people)?;
        self.meters.restore(&moment.meters)?;
        self.alarms = moment.alarms.rows()?.map(|alarm| Reverse((alarm.step, alarm.index))).collect();
        if let (Some(dispatcher), Some(choices)) = (&mut self.dispatcher, &moment.choices) {
            dispatcher.restore(choices)?;
        }

        let mut inside: Vec<(Person, State)> = Vec::new();
        for walker in moment.people.rows()? {
            let rises = inside.last().is_none_or(|(_, last)| last.index < walker.index);
            let person = *people.get(walker.index as usize).filter(|_| rises).ok_or(Misfit("people"))?;
            let leg = self.navigator.restored_leg(person.progress.leg, &walker).ok_or(Misfit("routes"))?;
            self.dispatcher.iter_mut().for_each(|dispatcher| dispatcher.restore_mind(leg, &walker));
            inside.push((person, state(&walker, leg)));
        }
        self.arrived = people.len().checked_sub(inside.len() + self.waiting()).ok_or(Misfit("people"))?;
        self.crowd.access().ok_or(Misfit("options"))?.restore(&mut inside.into_iter());
        Ok(())
    }
}

/// Without their place on the route, and what they remember of queues.
fn walker(state: &State) -> Walker {
    let State { index, position, velocity, desired_speed, held, aim, leash, strayed, peak_squeeze, progress } =
        *state;
    let [[x, y], [vx, vy], [aim_x, aim_y], [strayed_x, strayed_y]] =
        [position, velocity, aim, strayed].map(Into::into);
    let (Progress { cell, closest, .. }, (stage, choice, waits, changes, queued)) =
        (progress, Default::default());
    Walker {
        index,
        x,
        y,
        vx,
        vy,
        desired_speed,
        held,
        peak_squeeze,
        aim_x,
        aim_y,
        leash,
        strayed_x,
        strayed_y,
        stage,
        choice,
        waits,
        closest,
        cell,
        changes,
        queued,
    }
}

fn state(walker: &Walker, leg: u32) -> State {
    State {
        index: walker.index,
        position: Vec2::new(walker.x, walker.y),
        velocity: Vec2::new(walker.vx, walker.vy),
        desired_speed: walker.desired_speed,
        held: walker.held,
        aim: Vec2::new(walker.aim_x, walker.aim_y),
        leash: walker.leash,
        strayed: Vec2::new(walker.strayed_x, walker.strayed_y),
        peak_squeeze: walker.peak_squeeze,
        progress: Progress { leg, cell: walker.cell, closest: walker.closest },
    }
}
