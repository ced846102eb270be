//! One run.

mod building;
mod edit_state;
mod edits;
mod hazards;
mod positions;
mod row_index;
mod saving;
mod step_batches;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use jostle_model::{Departure, Edit, Person, Physics, Replan, Router, Sample};
use jostle_scenario::{Attribute, Course, Scenario, Setup};

use self::edit_state::Edits;
pub use self::edits::Newcomer;
use self::row_index::RowIndex;
use crate::device::Stepper;
use crate::entrances::Entrances;
use crate::lifts::Lifts;
use crate::meters::Meters;
use crate::navigation::Navigator;
use crate::saved::Exposure;
use crate::substeps::SubSteps;
use crate::turnstiles::Turnstiles;
use crate::{Arrival, BackendError, Log, Machine, SourceCount, Stability};

/// The crowd has stalled when nobody has got any closer for this long, in s, and nothing is still to come.
const STALL_TIMEOUT: f64 = 30.0;

/// Even those who hardly move replan this often, in s.
const REPLAN_INTERVAL: f64 = 1.0;

/// The router looks at the whole crowd this often, in s.
pub(crate) const SURVEY_INTERVAL: f64 = 2.0;

/// And at each party this often.
const PARTY_INTERVAL: f64 = 0.5;

/// Lines and areas are read, doses added up and blocked sources tried again this often, in s.
const SAMPLE_INTERVAL: f64 = 0.1;

/// The crowd is made canonical this often, in s, whether or not anything is saved. Only then can a checkpoint
/// be taken.
const CANONICAL_INTERVAL: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Finished,
    Duration,
    Stalled,
    /// All who have not arrived are.
    Incapacitated,
}

pub struct Simulation {
    setup: Arc<Setup>,
    machine: Machine,
    crowd: Stepper,
    navigator: Navigator,
    substeps: SubSteps,
    entrances: Entrances,
    meters: Meters,
    lifts: Option<Lifts>,
    turnstiles: Option<Turnstiles>,
    exposure: Exposure,
    /// The step at which someone starts or has waited enough, and their index.
    wake_ups: BinaryHeap<Reverse<(u64, u32)>>,
    phases_begun: usize,
    /// Some walk for ever, so the run can only end by its duration.
    endless: bool,
    steps: u64,
    last_progress: u64,
    person_steps: u64,
    arrived: usize,
    /// The step at which the crowd was made, or last made canonical.
    canonical_at: u64,
    edits: Edits,
    rows: RowIndex,
    /// Those who left during this step.
    left: Vec<Departure>,
    pub log: Log,
}

impl Simulation {
    pub fn new(Scenario { mut setup, mut people }: Scenario, machine: Machine) -> Result<Self, BackendError> {
        setup.warnings.extend(machine.device.as_ref().and_then(|device| device.warning()));
        let mut simulation = Self::assemble(Arc::new(setup), &mut people, machine, true)?;
        drop(people);
        match simulation.crowd {
            Stepper::Host(_) => simulation.prepare(),
            Stepper::Device(..) => simulation.run_batch(0),
        }
        Ok(simulation)
    }

    /// Puts `people` on their first legs and takes out the entrants. Unless it is `filled`, the crowd is empty.
    fn assemble(
        setup: Arc<Setup>,
        people: &mut Vec<Person>,
        machine: Machine,
        filled: bool,
    ) -> Result<Self, BackendError> {
        let (settings, plan) = (setup.settings, setup.plan());
        let (navigator, edits) = (Navigator::new(setup.clone(), people), Edits::new(people));
        let cutoff = settings.model.cutoff(people, settings.force_tolerance);
        let physics = Physics {
            model: settings.model,
            cutoff,
            walls: plan.walls().clone(),
            seed: settings.seed,
            period: plan.period(),
            layout: plan.levels().map(|levels| levels.layout.clone()),
        };
        let entrances = Entrances::new(setup.clone(), people);
        let held = (0..).zip(&*people).filter(|(_, person)| person.held);
        let wake_ups = held
            .map(|(index, _)| Reverse((step_at(&setup, setup.attribute(Attribute::Start, index)), index)))
            .collect();
        let walks_for_ever = |index: usize| {
            let course = &setup.groups[setup.roster[index].group as usize].course;
            matches!(course, Course::Direction(_)) && setup.goals.get(index).is_none_or(Option::is_none)
        };
        Ok(Self {
            crowd: step_batches::crowd(
                &machine,
                &setup,
                &navigator,
                physics,
                if filled { people } else { &mut [] },
            )?,
            substeps: SubSteps::new(settings.dt, settings.model.longest_substep()),
            meters: Meters::new(setup.clone()),
            lifts: Lifts::new(&setup),
            turnstiles: Turnstiles::new(&setup),
            exposure: Exposure::default(),
            endless: (0..setup.roster.len()).any(walks_for_ever),
            setup,
            machine,
            navigator,
            entrances,
            wake_ups,
            phases_begun: 0,
            steps: 0,
            last_progress: 0,
            person_steps: 0,
            arrived: 0,
            canonical_at: 0,
            edits,
            rows: RowIndex::default(),
            left: Vec::new(),
            log: Log::default(),
        })
    }

    pub fn step(&mut self) {
        if let Stepper::Device(..) = self.crowd {
            return self.run_batch(1);
        }
        self.follow_edits();
        self.canonicalize();
        let reviews_sleep = self.every(CANONICAL_INTERVAL);
        if reviews_sleep {
            self.announce_wake_ups();
        }
        self.person_steps += self.inside() as u64;
        self.steps += 1;
        self.navigator.time = self.time();
        self.advance();
        if reviews_sleep {
            self.crowd.let_sleep(&self.navigator);
        }
        self.prepare();
    }

    /// Waking people one by one would have the lists rebuilt for each.
    fn announce_wake_ups(&mut self) {
        let until = self.steps + steps_in(&self.setup, CANONICAL_INTERVAL);
        // Those of this very step may or may not be in the heap yet, as the run was resumed or not.
        self.note_wake_ups();
        let soon = self.wake_ups.iter().filter(|wake_up| wake_up.0.0 <= until);
        self.crowd.expect_edits(&Vec::from_iter(soon.map(|wake_up| wake_up.0.1)));
    }

    fn advance(&mut self) {
        let (time, Self { crowd, substeps, turnstiles, navigator, left, .. }) = (self.time(), self);
        turnstiles.iter_mut().for_each(|turnstiles| turnstiles.watch(&mut **crowd));
        substeps.advance(&mut **crowd, |crowd| {
            turnstiles.iter_mut().for_each(|turnstiles| turnstiles.enforce(crowd, time));
            crowd.steer(Replan::Due, navigator, left);
            turnstiles.iter_mut().for_each(|turnstiles| turnstiles.watch(crowd));
        });
        turnstiles.iter_mut().for_each(|turnstiles| turnstiles.enforce(&mut **crowd, time));
    }

    /// Does all that is due at this moment, so that everyone has an aim for the next step.
    fn prepare(&mut self) {
        let doors_moved = self.move_doors();
        self.breathe();
        self.wake_up();
        self.admit();
        if self.every(SURVEY_INTERVAL) {
            self.navigator.survey(&mut *self.crowd, true);
            self.navigator.choose_targets(&mut *self.crowd);
        }
        if self.steps == 0 {
            // The first floor field is made sooner here than on a worker, whose heap has yet to grow.
            self.navigator.prepare(self.crowd.find(0).as_mut_slice());
        }
        let has_news = self.review_parties() || doors_moved;
        let due = if has_news || self.every(REPLAN_INTERVAL) { Replan::Everyone } else { Replan::Due };
        self.crowd.steer(due, &self.navigator, &mut self.left);
        self.operate_lifts();
        self.count_traffic();
        self.note_arrivals();
        self.note_progress();
        if self.every(SAMPLE_INTERVAL) {
            self.measure();
        }
    }

    fn move_doors(&mut self) -> bool {
        let begun =
            self.setup.doors.phases.partition_point(|phase| step_at(&self.setup, phase.time) <= self.steps);
        let have_moved = begun != std::mem::replace(&mut self.phases_begun, begun);
        if have_moved {
            let walls = self.navigator.begin_phase(begun - 1);
            self.lifts.iter_mut().for_each(|lifts| lifts.walls = walls.clone());
            self.crowd.replace_walls(walls);
        }
        if have_moved || (begun > 0 && self.every(REPLAN_INTERVAL)) {
            self.navigator.watch_doors(begun - 1);
        }
        have_moved
    }

    /// Returns whether it was time to.
    fn review_parties(&mut self) -> bool {
        let is_due = !self.setup.population.parties.is_empty() && self.every(PARTY_INTERVAL);
        if is_due {
            self.navigator.review_parties(&mut *self.crowd);
        }
        is_due
    }

    fn note_wake_ups(&mut self) {
        for (time, index) in self.navigator.take_wake_ups() {
            if !self.exposure.incapacitated.contains_key(&index) {
                self.wake_ups.push(Reverse((step_at(&self.setup, time), index)));
            }
        }
    }

    fn wake_up(&mut self) {
        self.note_wake_ups();
        while let Some(&Reverse((_, index))) =
            self.wake_ups.peek().filter(|wake_up| wake_up.0.0 <= self.steps)
        {
            self.wake_ups.pop();
            if !self.edits.driven.contains_key(&index) && !self.is_in_lift(index) {
                self.crowd.edit(index, Edit::Release);
            }
        }
    }

    fn admit(&mut self) {
        if self.every(SAMPLE_INTERVAL) {
            self.entrances.admit(self.time(), &mut *self.crowd);
        }
    }

    fn note_arrivals(&mut self) {
        let time = self.time();
        self.left.sort_unstable_by_key(|departure| departure.person.index);
        self.arrived += self.left.len();
        for Departure { person, target } in self.left.drain(..) {
            self.meters.follow(&person, time, &mut self.log);
            let Sample { index, peak_pressure, .. } = person;
            let start = self
                .entrances
                .entry_time(index)
                .unwrap_or_else(|| self.setup.attribute(Attribute::Start, index));
            self.rows.strike(index);
            self.navigator.traffic.state.leave(index, time);
            self.log.arrivals.push(Arrival {
                index,
                target: target.map(|target| target as usize),
                start,
                time,
                peak_pressure,
            });
        }
    }

    fn note_progress(&mut self) {
        let more_to_come = self.turnstiles.as_mut().is_some_and(Turnstiles::take_holding)
            || !self.wake_ups.is_empty()
            || self.entrances.has_more_to_come()
            || !self.edits.driven.is_empty()
            || self.lifts.as_ref().is_some_and(Lifts::are_busy)
            || self.awaits_incapacitation();
        if self.navigator.take_progress() || more_to_come || self.endless {
            self.last_progress = self.steps;
        }
    }

    /// Reads the measuring lines and areas. A run that stops between two readings should take a last one.
    pub fn measure(&mut self) {
        self.meters.read(self.time(), &mut *self.crowd, &mut self.log);
    }

    fn every(&self, seconds: f64) -> bool {
        self.steps.is_multiple_of(steps_in(&self.setup, seconds))
    }

    /// Why the run is over, if it is.
    pub fn ending(&self) -> Option<Ending> {
        if self.arrived == self.total() {
            Some(Ending::Finished)
        } else if self.arrived + self.incapacitated().len() == self.total() {
            Some(Ending::Incapacitated)
        } else if self.has_stalled() {
            Some(Ending::Stalled)
        } else {
            (self.steps >= self.last_step()).then_some(Ending::Duration)
        }
    }

    /// Doors that go on opening and closing as they have, to no avail, are nothing to wait for.
    fn has_stalled(&self) -> bool {
        let is_over = |since: u64| self.steps >= since + step_at(&self.setup, STALL_TIMEOUT);
        let last_news =
            || self.setup.doors.last_news(self.last_progress as f64 * self.setup.settings.dt, STALL_TIMEOUT);
        is_over(self.last_progress) && is_over(step_at(&self.setup, last_news()))
    }

    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The step at which the scenario's duration is up.
    pub fn last_step(&self) -> u64 {
        step_at(&self.setup, self.setup.settings.duration)
    }

    /// Rounded to a nanosecond, so that it prints as a user would write it.
    pub fn time(&self) -> f64 {
        self.time_at(self.steps)
    }

    fn time_at(&self, step: u64) -> f64 {
        (step as f64 * self.setup.settings.dt * 1e9).round() / 1e9
    }

    pub fn person_steps(&self) -> u64 {
        self.person_steps
    }

    pub fn arrived(&self) -> usize {
        self.arrived
    }

    /// Those whom a source has yet to release.
    pub fn waiting(&self) -> usize {
        self.entrances.waiting()
    }

    pub fn inside(&self) -> usize {
        self.total() - self.arrived - self.waiting()
    }

    /// Those who were removed from outside do not count.
    pub fn total(&self) -> usize {
        self.setup.roster.len() + self.edits.added - self.edits.removed
    }

    pub fn sources(&self) -> &[SourceCount] {
        &self.entrances.counts
    }

    pub fn stability(&self) -> Stability {
        self.substeps.stability
    }
}

/// The whole number of steps that comes nearest to an interval, and at least one.
fn steps_in(setup: &Setup, seconds: f64) -> u64 {
    ((seconds / setup.settings.dt).round() as u64).max(1)
}

/// The first step at which `time` has come.
fn step_at(setup: &Setup, time: f64) -> u64 {
    (time / setup.settings.dt - 1e-6).ceil() as u64
}
