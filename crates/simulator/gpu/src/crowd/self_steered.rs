//! Whole steps on the device, many to a submission. This is how a scenario runs.

use jostle_engine::{BackendError, Device, DeviceCrowd, DeviceJob, Itineraries, Maps, Stability, StepBatch};
use jostle_model::{Departure, Person, Physics, Sample, Totals};
use jostle_scenario::Setup;

use super::{GpuCrowd, SORT, allocate, everyone};
use crate::gpu::Result;
use crate::layout::{Arrival, NONE, World};
use crate::records::Records;
use crate::shaders::Kernel;
use crate::{Gpu, routing_tables};

impl Device for Gpu {
    fn crowd(&self, physics: Physics, people: &[Person], job: &DeviceJob) -> Result<Box<dyn DeviceCrowd>> {
        let mut world = World {
            dt: job.setup.settings.dt as f32,
            shortest: job.substep_range.0 as f32,
            longest: job.substep_range.1 as f32,
            replan_interval: job.replan_interval as u32,
            survey_interval: if job.maps.is_empty() { 0 } else { job.survey_interval as u32 },
            ..World::default()
        };
        let routes = routing_tables::write(job.setup, job.itineraries, &job.maps, &mut world);
        let mut crowd = GpuCrowd::empty(self, physics, routes, world, people.len())?;
        let mut everyone = everyone(people, &crowd.physics);
        for &(step, index) in &job.releases {
            everyone[index as usize].entry.release = step.try_into().unwrap_or(u32::MAX);
        }
        crowd.fill_and_steer(&everyone, &[Kernel::Start])?;
        // Compiled now, so that it does not count as stepping.
        for kernel in [Kernel::Advance, Kernel::Judge] {
            self.pipeline(kernel, &crowd.physics.model);
        }
        self.check()?;
        Ok(Box::new(crowd))
    }

    fn warning(&self) -> Option<String> {
        (self.info.device_type == wgpu::DeviceType::Cpu).then(|| {
            format!("the GPU adapter {} is software, and much slower than the CPU back ends", self.info.name)
        })
    }
}

impl GpuCrowd {
    /// The router looks for company in the sorted half, so that is filled first.
    fn fill_and_steer(&mut self, everyone: &[Records], first: &[Kernel]) -> Result<()> {
        self.fill(everyone, &[first, &[Kernel::Count], &SORT, &[Kernel::Steer]].concat())
    }

    fn take_steps(&mut self, most: u64) -> Result<()> {
        if self.inside() == 0 {
            self.idle_steps += most;
            return Ok(());
        }
        let most_attempts = self.most_attempts();
        let steps = most.min(most_attempts / u64::from(self.clock.pieces).min(most_attempts));
        let last_step = self.clock.step.checked_add(steps as u32).ok_or_else(|| {
            BackendError::Refused(format!("the gpu back end counts no more than {} steps", u32::MAX))
        })?;
        let attempt = [&[Kernel::Advance, Kernel::Judge, Kernel::Steer][..], &SORT].concat();
        // Only the device knows how many attempts the steps will take. It ignores those that are too many.
        while self.clock.step < last_step && (self.inside() > 0 || self.clock.taken > 0) {
            let expected = u64::from(last_step - self.clock.step) * u64::from(self.clock.pieces);
            self.gpu.write(&self.buffers.clock, 0, &[last_step, self.pair_allowance()]);
            self.submit(&attempt, expected.min(self.most_attempts()));
            self.read_clock()?;
        }
        Ok(())
    }

    fn fetch_arrivals(&mut self) -> Result<Vec<(u64, Departure)>> {
        let new = std::mem::replace(&mut self.fetched, self.clock.arrived as usize)..self.fetched;
        let departure = |Arrival { place, index, reached, step, peak_pressure }| {
            let (position, peak_pressure) = (place.into(), peak_pressure.into());
            let person = Sample { index, position, peak_pressure, ..Sample::default() };
            (step.into(), Departure { person, target: (reached != NONE).then_some(reached) })
        };
        Ok(self.gpu.read(&self.buffers.arrivals, new)?.into_iter().map(departure).collect())
    }
}

impl DeviceCrowd for GpuCrowd {
    fn run(&mut self, most: u64) -> Option<StepBatch> {
        self.unless_faulty(|crowd| {
            crowd.take_steps(most)?;
            let clock = crowd.clock;
            Ok(StepBatch {
                steps: u64::from(clock.step) + crowd.idle_steps,
                last_progress: clock.last_progress.into(),
                stability: Stability {
                    divided_steps: clock.divided_steps.into(),
                    most_substeps: clock.most_substeps,
                    implicit_steps: clock.implicit_steps.into(),
                },
                left: crowd.fetch_arrivals()?,
            })
        })
    }

    fn reroute(&mut self, setup: &Setup, itineraries: &Itineraries, maps: &Maps) {
        self.unless_faulty(|crowd| {
            let (everyone, capacity) = (crowd.take_everyone()?, crowd.buffers.capacity);
            crowd.routes = routing_tables::write(setup, itineraries, maps, &mut crowd.world);
            crowd.buffers = allocate(&crowd.gpu, &crowd.physics, &crowd.routes, &mut crowd.world, capacity)?;
            crowd.fill_and_steer(&everyone, &[])
        });
    }

    fn reduce(&mut self) -> Option<Totals> {
        self.unless_faulty(|crowd| {
            crowd.submit(&[Kernel::TotalPeople, Kernel::TotalGroups], 1);
            let totals: [f32; 4] = crowd.gpu.read(&crowd.buffers.totals, 0..1)?[0];
            let [speeds, forces, max_force, _] = totals.map(f64::from);
            Ok(Totals { speeds, forces, max_force })
        })
    }

    fn fault(&self) -> Option<&BackendError> {
        self.fault.as_ref()
    }
}
