//! Drives one of the engine's back ends as a walkway kernel.

use std::sync::Arc;

use jostle_model::{
    Aim, Cutoff, Dynamics, Face, Guidance, Model, Person, Physics, Replan, Router, Sample, SubStep, Vec2,
};
use jostle_reference::Reference;

use crate::{Kernel, Pedestrian, State, Walkway};

/// The walls reach this far each way, in m, which is past every goal.
const REACH: f64 = 500.0;

/// Where each person walks to.
struct Goals(Vec<Vec2>);

impl Router for Goals {
    fn steer(&self, person: &mut Sample) -> Guidance {
        Guidance::Head(Aim::at(self.0[person.index as usize] - person.position, REACH))
    }
}

struct BackEnd {
    dynamics: Box<dyn Dynamics>,
    goals: Goals,
    next: SubStep,
}

impl Kernel for BackEnd {
    fn step(&mut self) {
        self.dynamics.steer(Replan::Due, &self.goals, &mut Vec::new());
        self.dynamics.advance(self.next);
        self.next.counter += 1;
    }

    fn states(&mut self) -> Vec<State> {
        let mut states = Vec::new();
        self.dynamics.sample(&mut |s| states.push(State { position: s.position, velocity: s.velocity }));
        states
    }
}

/// The back end that `make` returns for the walkway, without a cutoff.
pub fn on_walkway(
    walkway: &Walkway,
    make: impl FnOnce(Physics, &[Person]) -> Box<dyn Dynamics>,
) -> Box<dyn Kernel> {
    let wall =
        |from: f64, y: f64| Face { can_occlude: false, ..Face::new(Vec2::new(from, y), Vec2::new(-from, y)) };
    let walls = Arc::new(vec![wall(-REACH, 0.0), wall(REACH, walkway.width)]);
    let physics = Physics {
        model: Model::Helbing1995(walkway.model),
        cutoff: Cutoff::NONE,
        walls,
        seed: 0,
        period: None,
        layout: None,
    };
    let person = |(id, pedestrian): (u32, &Pedestrian)| Person {
        velocity: pedestrian.state.velocity,
        speed: pedestrian.speed,
        ..Person::at(id, pedestrian.state.position)
    };
    let people: Vec<Person> = (0..).zip(&walkway.people).map(person).collect();
    Box::new(BackEnd {
        dynamics: make(physics, &people),
        goals: Goals(walkway.people.iter().map(|pedestrian| pedestrian.goal).collect()),
        next: SubStep { dt: walkway.dt, counter: 0, insist: true },
    })
}

/// The reference back end on the walkway.
pub fn reference(walkway: &Walkway) -> Box<dyn Kernel> {
    on_walkway(walkway, |physics, people| Box::new(Reference::new(physics, people)))
}
