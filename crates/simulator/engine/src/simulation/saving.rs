//! Checkpoints of a run.
//!
//! A back end's last digits depend on its history: the order of people, the age of its lists. So every run
//! canonicalizes its crowd at fixed steps, which wipes that history, and plain data is all that has to be saved.

use std::cmp::Reverse;

use jostle_model::{LegProgress, Person, PersonState, RouteState, Vec2};

use super::{CANONICAL_INTERVAL, SURVEY_INTERVAL, Simulation, step_at, steps_in};
use crate::device::Stepper;
use crate::saved::{Mismatch, SavedPerson, SavedRun, Sleeper, WakeUp};
use crate::turnstiles::Turnstiles;

impl Simulation {
    pub(super) fn canonicalize(&mut self) {
        if self.every(CANONICAL_INTERVAL) && self.canonical_at != self.steps {
            self.canonical_at = self.steps;
            self.crowd.canonicalize();
        }
    }

    /// A device keeps part of the run to itself, and so takes neither checkpoints nor changes from outside.
    pub fn is_on_host(&self) -> bool {
        matches!(self.crowd, Stepper::Host(_))
    }

    /// Whether this is one of the steps at which it can be saved, if those are to be about `seconds` apart.
    pub fn is_saved_every(&self, seconds: f64) -> bool {
        let least = steps_in(&self.setup, CANONICAL_INTERVAL);
        let multiple = (seconds / self.setup.settings.dt / least as f64).round().max(1.0);
        self.steps > 0 && self.steps.is_multiple_of(least.saturating_mul(multiple as u64))
    }

    /// Only at a step at which it [can be saved](Self::is_saved_every), and if it was never edited.
    pub fn save(&mut self) -> SavedRun {
        let mut saved = SavedRun {
            steps: self.steps,
            person_steps: self.person_steps,
            last_progress_step: self.last_progress,
            meters: self.meters.save(),
            turnstiles: self.turnstiles.as_ref().map_or_else(Vec::new, Turnstiles::save),
            exposure: (!self.setup.features.hazards.is_empty()).then(|| self.exposure.clone()),
            ..SavedRun::default()
        };
        self.substeps.save(&mut saved);
        self.entrances.save(&mut saved);
        self.navigator.save(&mut saved);

        let new = self
            .navigator
            .new_wake_ups()
            .into_iter()
            .map(|(time, index)| (step_at(&self.setup, time), index));
        let mut wake_ups: Vec<_> = self.wake_ups.iter().map(|wake_up| wake_up.0).chain(new).collect();
        wake_ups.sort_unstable();
        wake_ups.into_iter().for_each(|(step, index)| saved.wake_ups.push(WakeUp { step, index }));

        let mut note = |state: PersonState| {
            saved.paces.push(state.pace);
            let (mut saved_person, leg) = (saved_person(&state), state.route.leg);
            self.navigator.save_route(leg, &mut saved_person, &mut saved);
            saved.people.push(saved_person);
            state
                .resting_force
                .into_iter()
                .for_each(|force| saved.sleepers.push(Sleeper { index: state.index, force }));
        };
        self.crowd.save(&mut note);
        if saved.paces.iter().all(|&pace| pace == 1.0) {
            saved.paces = Vec::new();
        }
        SavedRun { building: self.save_building(), ..saved }
    }

    /// Another run of the same setup, which goes on from `saved`. `people` are the scenario's.
    pub fn restored(&self, mut people: Vec<Person>, saved: &SavedRun) -> Result<Self, Mismatch> {
        let later = Self::assemble(self.setup.clone(), &mut people, self.machine.clone(), false);
        let mut later = later.map_err(|_| Mismatch("options"))?;
        people.extend_from_slice(later.entrances.entrants());
        later.take_up(saved, &people).map(|()| later)
    }

    fn take_up(&mut self, saved: &SavedRun, people: &[Person]) -> Result<(), Mismatch> {
        (self.steps, self.canonical_at) = (saved.steps, saved.steps);
        (self.person_steps, self.last_progress) = (saved.person_steps, saved.last_progress_step);
        self.navigator.time = self.time();
        self.move_doors();
        self.substeps.restore(saved);
        self.entrances.restore(saved)?;
        self.navigator.restore(saved, people)?;
        self.navigator
            .see_smoke(self.time_at(self.steps - self.steps % steps_in(&self.setup, SURVEY_INTERVAL)));
        self.meters.restore(&saved.meters)?;
        self.turnstiles.iter_mut().try_for_each(|turnstiles| turnstiles.restore(&saved.turnstiles))?;
        saved.exposure.iter().try_for_each(|exposure| self.exposure.restore(exposure, people.len()))?;
        self.exposure.incapacitated.keys().for_each(|&index| self.navigator.set_free_speed(index, 0.0));
        self.restore_building(saved.building.as_ref())?;
        self.wake_ups =
            saved.wake_ups.rows()?.map(|wake_up| Reverse((wake_up.step, wake_up.index))).collect();

        let mut inside: Vec<(Person, PersonState)> = Vec::new();
        let mut sleepers = saved.sleepers.rows()?.peekable();
        for saved_person in saved.people.rows()? {
            let rises = inside.last().is_none_or(|(_, last)| last.index < saved_person.index);
            let person =
                *people.get(saved_person.index as usize).filter(|_| rises).ok_or(Mismatch("people"))?;
            let leg =
                self.navigator.restored_leg(person.route.leg, &saved_person).ok_or(Mismatch("routes"))?;
            let pace = if saved.paces.is_empty() { Some(&1.0) } else { saved.paces.get(inside.len()) };
            let force =
                sleepers.next_if(|sleeper| sleeper.index == saved_person.index).map(|sleeper| sleeper.force);
            inside.push((person, state(&saved_person, leg, *pace.ok_or(Mismatch("tables"))?, force)));
        }
        self.arrived = people.len().checked_sub(inside.len() + self.waiting()).ok_or(Mismatch("people"))?;
        self.crowd.restore(&mut inside.into_iter());
        Ok(())
    }
}

/// Without what the router knows of them.
fn saved_person(state: &PersonState) -> SavedPerson {
    let PersonState {
        index,
        position,
        velocity,
        desired_speed,
        held,
        aim,
        replan_distance,
        pace: _,
        displacement,
        peak_compression,
        resting_force: _,
        route,
    } = *state;
    let [[x, y], [vx, vy], [aim_x, aim_y], [displacement_x, displacement_y]] =
        [position, velocity, aim, displacement].map(Into::into);
    let (RouteState { cell, progress, .. }, (stage, choice, waits, setbacks, alone)) =
        (route, Default::default());
    SavedPerson {
        index,
        x,
        y,
        vx,
        vy,
        desired_speed,
        held,
        peak_compression,
        aim_x,
        aim_y,
        replan_distance,
        displacement_x,
        displacement_y,
        stage,
        choice,
        waits,
        closest: progress.stored(),
        cell,
        setbacks,
        alone,
    }
}

fn state(saved_person: &SavedPerson, leg: u32, pace: f64, resting_force: Option<f64>) -> PersonState {
    PersonState {
        index: saved_person.index,
        position: Vec2::new(saved_person.x, saved_person.y),
        velocity: Vec2::new(saved_person.vx, saved_person.vy),
        desired_speed: saved_person.desired_speed,
        held: saved_person.held,
        aim: Vec2::new(saved_person.aim_x, saved_person.aim_y),
        replan_distance: saved_person.replan_distance,
        pace,
        displacement: Vec2::new(saved_person.displacement_x, saved_person.displacement_y),
        peak_compression: saved_person.peak_compression,
        resting_force,
        route: RouteState {
            leg,
            cell: saved_person.cell,
            progress: LegProgress::from_stored(saved_person.closest),
        },
    }
}
