//! The contract of every back end, on the same kernels. The host's pilot needs the whole crowd to make a
//! round trip, so a scenario uses only `sample` of this.

use std::sync::Arc;

use jostle_model::{Attempt, Change, Due, Dynamics, Person, Pilot, Progress, Sample, SubStep, Walls, noise};

use super::{Crowd, SORT, allocate};
use crate::layout::{Aim, Clock, FAR, HELD, narrow, widen};
use crate::member::Member;
use crate::shaders::Kernel;

impl Crowd {
    fn edit(&mut self, new_walls: Option<Arc<dyn Walls>>, edit: impl FnOnce(&mut Vec<Member>)) {
        self.unless_faulty(|crowd| {
            let mut members = crowd.take_members()?;
            edit(&mut members);
            let needed = members.last().map_or(0, |member| member.index() as usize + 1);
            if needed > crowd.buffers.capacity || new_walls.is_some() {
                crowd.physics.walls = new_walls.unwrap_or_else(|| crowd.physics.walls.clone());
                crowd.buffers =
                    allocate(&crowd.gpu, &crowd.physics, &crowd.routes, &mut crowd.world, needed)?;
            }
            crowd.fill(&members, &[Kernel::Count])
        });
    }
}

impl Dynamics for Crowd {
    fn steer(&mut self, due: Due, pilot: &dyn Pilot, left: &mut Vec<Sample>) {
        let stays = |member: &mut Member| {
            let strayed = widen(member.aim.walked).length() >= member.note.leash.into();
            if member.note.index & HELD != 0 || (due == Due::Strayed && !strayed) {
                return true;
            }
            let mut sample = member.sample();
            let Some(aim) = pilot.steer(&mut sample) else {
                left.push(sample);
                return false;
            };
            member.set_progress(sample.progress);
            member.body.speed = aim.speed.unwrap_or(sample.desired_speed) as f32;
            member.motion.heading = narrow(aim.offset.normalize_or_zero());
            member.aim = Aim { offset: narrow(aim.offset), ..Aim::default() };
            member.note.leash = (aim.leash as f32).min(FAR);
            true
        };
        self.edit(None, |members| members.retain_mut(stays));
    }

    fn advance(&mut self, step: SubStep) -> Attempt {
        let attempt = self.unless_faulty(|crowd| {
            let (dt, tick, clock) = (step.dt as f32, noise::tick(step.counter), crowd.clock);
            let (last_step, moved) = (clock.step + 1, crowd.inside());
            crowd.write_clock(Clock { last_step, moved, dt, tick, load: 0, implicit: 0, ..clock });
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
        self.edit(None, |members| {
            let Ok(place) = members.binary_search_by_key(&index, Member::index) else { return };
            let member = &mut members[place];
            member.note.leash = 0.0;
            match change {
                Change::Release => member.note.index = index,
                Change::Redirect(leg) => member.set_progress(Progress::on_leg(leg)),
            }
        });
    }

    fn insert(&mut self, index: u32, person: &Person) {
        let entrant = Member::new(index, person, self.physics.seed);
        self.edit(None, |members| {
            members.insert(members.partition_point(|other| other.index() < index), entrant)
        });
    }

    fn replace_walls(&mut self, walls: Arc<dyn Walls>) {
        self.edit(Some(walls), |_| {});
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.members = self.unless_faulty(Self::take_members);
        self.members.iter().flatten().map(Member::sample).for_each(visitor);
    }
}
