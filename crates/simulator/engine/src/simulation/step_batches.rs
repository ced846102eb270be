//! Many steps at a time, for a crowd that steers itself.

use std::cmp::Reverse;
use std::sync::Arc;

use jostle_model::{Person, Physics, Totals};
use jostle_scenario::{Attribute, Setup};

use super::{
    REPLAN_INTERVAL, SAMPLE_INTERVAL, STALL_TIMEOUT, SURVEY_INTERVAL, Simulation, step_at, steps_in,
};
use crate::device::{Stepper, check_features};
use crate::navigation::Navigator;
use crate::substeps::SubSteps;
use crate::{BackendError, DeviceJob, Machine};

/// The crowd on the machine's device if it has one, and else on the CPU.
pub(super) fn crowd(
    machine: &Machine,
    setup: &Arc<Setup>,
    navigator: &Navigator,
    physics: Physics,
    people: &mut [Person],
) -> Result<Stepper, BackendError> {
    let Some(device) = &machine.device else { return machine.crowd(physics, people).map(Stepper::Host) };
    check_features(setup)?;
    let itineraries = navigator.itineraries(people)?;
    let held = (0..).zip(&*people).filter(|(_, person)| person.held);
    let job = DeviceJob {
        setup,
        substep_range: SubSteps::new(setup.settings.dt, physics.model.longest_substep()).range(),
        replan_interval: steps_in(setup, REPLAN_INTERVAL),
        survey_interval: steps_in(setup, SURVEY_INTERVAL),
        releases: held
            .map(|(index, _)| (step_at(setup, setup.attribute(Attribute::Start, index)), index))
            .collect(),
        itineraries: &itineraries,
        maps: navigator.maps(&itineraries),
    };
    Ok(Stepper::Device(device.crowd(physics, people, &job)?, itineraries))
}

impl Simulation {
    /// Takes one step or, on a device, up to `most`. It passes neither a reading nor the end of the run.
    pub fn stride(&mut self, most: u64) {
        if let Stepper::Host(_) = self.crowd {
            return self.step();
        }
        let (features, sample_steps) = (&self.setup.features, steps_in(&self.setup, SAMPLE_INTERVAL));
        let mut stop = self.last_step().min(self.last_progress + step_at(&self.setup, STALL_TIMEOUT));
        if !(features.measuring_lines.is_empty() && features.measuring_areas.is_empty()) {
            stop = stop.min((self.steps + 1).next_multiple_of(sample_steps));
        }
        if self.may_be_blocked() {
            stop = stop.min((self.steps + 1).next_multiple_of(steps_in(&self.setup, SURVEY_INTERVAL)));
        }
        self.run_batch(most.min(stop.saturating_sub(self.steps)).max(1));
    }

    /// Lets the device take up to `most` steps, and books what happened in them.
    pub(super) fn run_batch(&mut self, most: u64) {
        let Stepper::Device(crowd, _) = &mut self.crowd else { return };
        let Some(mut batch) = crowd.run(most) else { return };
        batch.left.sort_unstable_by_key(|(step, _)| *step);
        for together in batch.left.chunk_by(|a, b| a.0 == b.0) {
            self.pass_to(together[0].0);
            self.left.extend(together.iter().map(|(_, departure)| departure));
            self.note_arrivals();
        }
        self.pass_to(batch.steps);
        self.substeps.stability = batch.stability;
        self.last_progress = self.last_progress.max(batch.last_progress);
        while let Some(&Reverse((step, _))) = self.wake_ups.peek().filter(|wake_up| wake_up.0.0 <= self.steps)
        {
            self.wake_ups.pop();
            self.last_progress = self.last_progress.max(step);
        }
        self.note_progress();
        if self.steps > 0 && self.every(SURVEY_INTERVAL) && self.may_be_blocked() {
            self.navigator.time = self.time();
            if let Stepper::Device(crowd, itineraries) = &mut self.crowd
                && self.navigator.survey(&mut **crowd, false)
            {
                crowd.reroute(&self.setup, itineraries, &self.navigator.maps(itineraries));
            }
        }
        if self.every(SAMPLE_INTERVAL) {
            self.measure();
        }
    }

    /// A survey brings the whole crowd back from the device, so it is taken only while anyone may stand.
    fn may_be_blocked(&self) -> bool {
        self.setup.map_budget.has_fields && (!self.wake_ups.is_empty() || self.navigator.knows_of_standers())
    }

    fn pass_to(&mut self, step: u64) {
        self.person_steps += self.inside() as u64 * (step - self.steps);
        self.steps = step;
    }

    /// Over everyone who is inside.
    pub fn totals(&mut self) -> Totals {
        match &mut self.crowd {
            Stepper::Host(crowd) => crowd.totals(),
            Stepper::Device(crowd, _) => crowd.reduce().unwrap_or_default(),
        }
    }

    /// Why the device cannot go on, if it cannot.
    pub fn fault(&self) -> Option<&BackendError> {
        if let Stepper::Device(crowd, _) = &self.crowd { crowd.fault() } else { None }
    }
}
