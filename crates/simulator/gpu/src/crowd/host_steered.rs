//! The contract of every back end, on the same kernels. The host's router needs the whole crowd to make a
//! round trip, so a scenario uses only `sample` of this.

use std::sync::Arc;

use jostle_model::{
    Attempt, Change, Dynamics, Person, Replan, RouteState, Router, Sample, SubStep, Walls, noise,
};

use super::{GpuCrowd, SORT, allocate};
use crate::layout::{Aim, Clock, FAR, HELD, narrow, widen};
use crate::records::Records;
use crate::shaders::Kernel;

impl GpuCrowd {
    fn edit(&mut self, new_walls: Option<Arc<dyn Walls>>, edit: impl FnOnce(&mut Vec<Records>)) {
        self.unless_faulty(|crowd| {
            let mut everyone = crowd.take_everyone()?;
            edit(&mut everyone);
            let needed = everyone.last().map_or(0, |records| records.index() as usize + 1);
            if needed > crowd.buffers.capacity || new_walls.is_some() {
                crowd.physics.walls = new_walls.unwrap_or_else(|| crowd.physics.walls.clone());
                crowd.buffers =
                    allocate(&crowd.gpu, &crowd.physics, &crowd.routes, &mut crowd.world, needed)?;
            }
            crowd.fill(&everyone, &[Kernel::Count])
        });
    }
}

impl Dynamics for GpuCrowd {
    fn steer(&mut self, replan: Replan, router: &dyn Router, left: &mut Vec<Sample>) {
        let stays = |records: &mut Records| {
            let is_due = widen(records.aim.displacement).length() >= records.status.replan_distance.into();
            if records.status.index & HELD != 0 || (replan == Replan::Due && !is_due) {
                return true;
            }
            let mut sample = records.sample();
            let Some(aim) = router.steer(&mut sample) else {
                left.push(sample);
                return false;
            };
            records.set_route(sample.route);
            records.body.speed = aim.speed.unwrap_or(sample.desired_speed) as f32;
            records.motion.heading = narrow(aim.offset.normalize_or_zero());
            records.aim = Aim { offset: narrow(aim.offset), ..Aim::default() };
            records.status.replan_distance = (aim.replan_distance as f32).min(FAR);
            true
        };
        self.edit(None, |everyone| everyone.retain_mut(stays));
    }

    fn advance(&mut self, step: SubStep) -> Attempt {
        let attempt = self.unless_faulty(|crowd| {
            let (dt, step_key, clock) = (step.dt as f32, noise::step_key(step.counter), crowd.clock);
            let (last_step, moved) = (clock.step + 1, crowd.inside());
            crowd.write_clock(Clock { last_step, moved, dt, step_key, load: 0, implicit: 0, ..clock });
            crowd.submit(&[Kernel::Advance], 1);
            crowd.read_clock()?;
            let attempt = Attempt {
                load: f32::from_bits(crowd.clock.load).into(),
                implicit: crowd.clock.implicit != 0,
            };
            if attempt.taken(&step) {
                crowd.submit(&[&[Kernel::Count][..], &SORT].concat(), 1);
            }
            Ok(attempt)
        });
        attempt.unwrap_or_default()
    }

    fn change(&mut self, index: u32, change: Change) {
        self.edit(None, |everyone| {
            let Ok(place) = everyone.binary_search_by_key(&index, Records::index) else { return };
            let records = &mut everyone[place];
            records.status.replan_distance = 0.0;
            match change {
                Change::Release => records.status.index = index,
                Change::Redirect(leg) => records.set_route(RouteState::on_leg(leg)),
            }
        });
    }

    fn insert(&mut self, index: u32, person: &Person) {
        let entrant = Records::new(index, person, self.physics.seed);
        self.edit(None, |everyone| {
            everyone.insert(everyone.partition_point(|other| other.index() < index), entrant)
        });
    }

    fn replace_walls(&mut self, walls: Arc<dyn Walls>) {
        self.edit(Some(walls), |_| {});
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.everyone = self.unless_faulty(Self::take_everyone);
        self.everyone.iter().flatten().map(Records::sample).for_each(visitor);
    }
}
