//! Saving, restoring and editing the reference crowd.

use jostle_model::{Access, Aim, Cutoff, Edit, Person, PersonState, Sample, Vec2};

use super::{Agent, Reference};

impl Agent {
    fn state(&self) -> PersonState {
        let Self { index, person, aim, replan_distance, peak_compression, .. } = *self;
        let Person { position, velocity, speed: desired_speed, held, route, .. } = person;
        let displacement = position - self.steered_at;
        PersonState {
            index,
            position,
            velocity,
            desired_speed,
            held,
            aim,
            replan_distance,
            displacement,
            peak_compression,
            route,
        }
    }

    fn restored(person: Person, state: PersonState) -> Self {
        let PersonState { index, position, velocity, desired_speed: speed, held, route, .. } = state;
        Self {
            steered_at: position - state.displacement,
            aim: state.aim,
            replan_distance: state.replan_distance,
            peak_compression: state.peak_compression,
            ..Self::new(index, &Person { position, velocity, speed, held, route, ..person })
        }
    }
}

impl Access for Reference {
    fn save(&mut self, visitor: &mut dyn FnMut(PersonState)) {
        self.agents.iter().map(Agent::state).for_each(visitor);
    }

    fn restore(&mut self, people: &mut dyn Iterator<Item = (Person, PersonState)>) {
        self.agents = people.map(|(person, state)| Agent::restored(person, state)).collect();
    }

    fn canonicalize(&mut self) {
        self.agents.iter_mut().for_each(|agent| *agent = Agent::restored(agent.person, agent.state()));
    }

    fn find(&mut self, index: u32) -> Option<Sample> {
        self.place_of(index).map(|place| self.agents[place].sample())
    }

    fn edit(&mut self, index: u32, edit: Edit) {
        let Some(place) = self.place_of(index) else { return };
        let agent = &mut self.agents[place];
        agent.replan_distance = 0.0;
        match edit {
            Edit::Remove => drop(self.agents.remove(place)),
            Edit::Speed(speed) => agent.person.speed = speed,
            Edit::Drive(velocity) => {
                (agent.person.held, agent.person.velocity) = (true, velocity);
                agent.steered_at = agent.person.position;
                agent.aim = Aim::along(velocity.normalize_or_zero(), 0.0).offset;
            }
        }
    }

    fn set_cutoff(&mut self, cutoff: Cutoff) {
        self.physics.cutoff = cutoff;
    }

    fn positions(&self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]]) {
        for agent in &self.agents {
            if let Some(row) = table.get_mut(rows[agent.index as usize] as usize) {
                *row = (agent.person.position + origin).into();
            }
        }
    }
}
