//! Saving, restoring and editing the reference crowd.

use jostle_model::{Access, Aim, Cutoff, Edit, Person, Sample, State, Vec2};

use super::{Member, Reference};

impl Member {
    fn state(&self) -> State {
        let Self { index, person, aim, leash, peak_squeeze, .. } = *self;
        let Person { position, velocity, speed: desired_speed, held, progress, .. } = person;
        let strayed = position - self.steered_at;
        State { index, position, velocity, desired_speed, held, aim, leash, strayed, peak_squeeze, progress }
    }

    fn restored(person: Person, state: State) -> Self {
        let State { index, position, velocity, desired_speed: speed, held, progress, .. } = state;
        Self {
            steered_at: position - state.strayed,
            aim: state.aim,
            leash: state.leash,
            peak_squeeze: state.peak_squeeze,
            ..Self::new(index, &Person { position, velocity, speed, held, progress, ..person })
        }
    }
}

impl Access for Reference {
    fn save(&mut self, visitor: &mut dyn FnMut(State)) {
        self.members.iter().map(Member::state).for_each(visitor);
    }

    fn restore(&mut self, people: &mut dyn Iterator<Item = (Person, State)>) {
        self.members = people.map(|(person, state)| Member::restored(person, state)).collect();
    }

    fn settle(&mut self) {
        self.members.iter_mut().for_each(|member| *member = Member::restored(member.person, member.state()));
    }

    fn find(&mut self, index: u32) -> Option<Sample> {
        self.place_of(index).map(|place| self.members[place].sample())
    }

    fn edit(&mut self, index: u32, edit: Edit) {
        let Some(place) = self.place_of(index) else { return };
        let member = &mut self.members[place];
        member.leash = 0.0;
        match edit {
            Edit::Remove => drop(self.members.remove(place)),
            Edit::Speed(speed) => member.person.speed = speed,
            Edit::Drive(velocity) => {
                (member.person.held, member.person.velocity) = (true, velocity);
                member.steered_at = member.person.position;
                member.aim = Aim::along(velocity.normalize_or_zero(), 0.0).offset;
            }
        }
    }

    fn set_cutoff(&mut self, cutoff: Cutoff) {
        self.physics.cutoff = cutoff;
    }

    fn positions(&self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]]) {
        for member in &self.members {
            if let Some(row) = table.get_mut(rows[member.index as usize] as usize) {
                *row = (member.person.position + origin).into();
            }
        }
    }
}
