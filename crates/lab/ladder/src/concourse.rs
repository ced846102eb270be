//! The workload of the default model: two streams that pass each other between two walls.

use std::sync::Arc;

use jostle_model::{
    Aim, Dynamics, Face, Guidance, Jostle2026, Model, Person, Physics, Replan, Router, Sample, SubStep, Vec2,
};
use jostle_reference::Reference;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// In people for each m², and in m.
const DENSITY: f64 = 1.5;
const WIDTH: f64 = 12.0;

const DT: f64 = 0.05;

/// The default `force_tolerance`.
const FORCE_TOLERANCE: f64 = 1e-4;

/// How far a velocity may be from the reference's after a step, in m/s.
const TOLERANCE: f64 = 1e-3;

/// Makes a back end.
pub type Make<'a> = &'a dyn Fn(Physics, &[Person]) -> Box<dyn Dynamics>;

/// Those in the lower half walk to the right.
fn heading(position: Vec2) -> Vec2 {
    if position.y < WIDTH / 2.0 { Vec2::X } else { Vec2::NEG_X }
}

struct Streams;

impl Router for Streams {
    fn steer(&self, person: &mut Sample) -> Guidance {
        Guidance::Head(Aim::along(heading(person.position), 1e9))
    }
}

pub struct Concourse {
    physics: Physics,
    people: Vec<Person>,
    /// The reference's velocities after the first step.
    expected: Vec<Vec2>,
}

/// A back end on the concourse.
pub struct Passage {
    dynamics: Box<dyn Dynamics>,
    steps: u64,
}

impl Passage {
    fn new(concourse: &Concourse, make: Make) -> Self {
        let mut dynamics = make(concourse.physics.clone(), &concourse.people);
        dynamics.steer(Replan::Everyone, &Streams, &mut Vec::new());
        let mut passage = Self { dynamics, steps: 0 };
        passage.step();
        passage
    }

    pub fn step(&mut self) {
        self.dynamics.advance(SubStep { dt: DT, counter: self.steps, insist: true });
        self.steps += 1;
    }

    /// How often its lists have been built.
    pub fn builds(&self) -> u64 {
        self.dynamics.list_statistics().map_or(0, |statistics| statistics.builds)
    }

    pub fn velocities(&mut self) -> Vec<Vec2> {
        let mut velocities = Vec::new();
        self.dynamics.sample(&mut |person| velocities.push(person.velocity));
        velocities
    }
}

impl Concourse {
    /// Its length follows from the `n` people, who are placed at random.
    pub fn new(n: usize) -> Self {
        let (length, radius) = (n as f64 / DENSITY / WIDTH, Jostle2026::RADIUS);
        let (mut random, mut people) = (Pcg64::seed_from_u64(0), Vec::<Person>::new());
        while people.len() < n {
            let position =
                Vec2::new(random.random_range(0.0..length), random.random_range(radius..WIDTH - radius));
            if people.iter().all(|other| other.position.distance_squared(position) > (2.5 * radius).powi(2)) {
                let (speed, velocity) = (random.random_range(1.1..1.7), 0.8 * heading(position));
                people.push(Person { speed, radius, velocity, ..Person::at(people.len() as u32, position) });
            }
        }
        let [left, right] = [-100.0, length + 100.0];
        let wall =
            |from, to, y| Face { can_occlude: false, ..Face::new(Vec2::new(from, y), Vec2::new(to, y)) };
        let model = Model::Jostle2026(Jostle2026::default());
        let physics = Physics {
            model,
            cutoff: model.cutoff(&people, FORCE_TOLERANCE),
            walls: Arc::new(vec![wall(left, right, 0.0), wall(right, left, WIDTH)]),
            seed: 0,
            period: None,
            layout: None,
        };
        let mut concourse = Self { physics, people, expected: Vec::new() };
        concourse.expected =
            Passage::new(&concourse, &|physics, people| Box::new(Reference::new(physics, people)))
                .velocities();
        concourse
    }

    /// A back end after its first step, which builds the lists and is checked against the reference.
    pub fn start(&self, make: Make) -> Result<Passage, String> {
        let mut passage = Passage::new(self, make);
        let found = passage.velocities();
        let is_close = |(found, expected): (&Vec2, &Vec2)| found.distance(*expected) < TOLERANCE;
        let right = found.iter().zip(&self.expected).filter(|&pair| is_close(pair)).count();
        match self.people.len() - right {
            0 => Ok(passage),
            wrong => Err(format!("jostle2026 is wrong: {wrong} velocities differ from the reference's")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_back_end_without_the_walls_is_refused() {
        let concourse = Concourse::new(200);
        assert!(concourse.start(&|physics, people| Box::new(Reference::new(physics, people))).is_ok());
        let blind = |physics| Physics { walls: Arc::new(Vec::new()), ..physics };
        assert!(
            concourse.start(&|physics, people| Box::new(Reference::new(blind(physics), people))).is_err()
        );
    }
}
