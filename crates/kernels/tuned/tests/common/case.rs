//! Crowds and plans to try back ends on.

use std::sync::Arc;

use jostle_geometry::{Area, Occupancy, Plan};
use jostle_model::{
    Aim, Cutoff, Dynamics, Guidance, Model, Person, Physics, Replan, Router, Sample, Segment, SubStep, Vec2,
};
use jostle_reference::Reference;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub struct Case {
    pub physics: Physics,
    pub people: Vec<Person>,
}

/// Values that `f32` holds exactly, so that every back end starts from the same inputs.
fn draw(rng: &mut Pcg64Mcg, from: f32, to: f32) -> f64 {
    rng.random_range(from..to).into()
}

fn person(rng: &mut Pcg64Mcg, id: u32, position: Vec2) -> Person {
    Person {
        velocity: Vec2::new(draw(rng, -1.0, 1.0), draw(rng, -1.0, 1.0)),
        speed: draw(rng, 0.2, 1.8),
        radius: draw(rng, 0.18, 0.3),
        mass: draw(rng, 50.0, 100.0),
        ..Person::at(id, position)
    }
}

impl Case {
    pub const DT: f64 = 1.0 / 256.0;
    pub const LEAVING: u32 = 7;

    pub fn heading(index: u32) -> Vec2 {
        Vec2::from_angle(f64::from(index) * 2.4 + 0.3)
    }

    /// Two people in the open. The first stands still and feels nothing but the second.
    pub fn pair(mut model: Model, seed: u64, place: Vec2) -> Self {
        for parameter in model.parameters() {
            match parameter.key {
                "noise" => *parameter.value = 0.0,
                "relaxation_time" => *parameter.value = 1e6,
                _ => {}
            }
        }
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let offset = Vec2::from_angle(draw(rng, 0.0, 7.0)) * draw(rng, 0.55, 1.6).powi(2);
        let people =
            vec![Person { velocity: Vec2::ZERO, ..person(rng, 0, place) }, person(rng, 1, place + offset)];
        let walls = Arc::new(Vec::new());
        Self {
            physics: Physics { model, cutoff: Cutoff::NONE, walls, seed, period: None, layout: None },
            people,
        }
    }

    /// A hall with a pillar and thin walls, in which some people touch.
    pub fn hall(model: Model, seed: u64, count: usize, periodic: bool) -> Self {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let floor = Area::rectangle(Vec2::new(-3.0, -2.0), Vec2::new(14.0, 6.0));
        let pillar = Area::rectangle(Vec2::splat(1.0), Vec2::new(1.4, 3.0));
        let thin = [[4.0, -2.0, 6.5, 3.0], [9.0, 1.0, 12.0, 1.0]];
        let thin = thin.map(|[a, b, c, d]| Segment::new(Vec2::new(a, b), Vec2::new(c, d))).into();
        let plan = if periodic {
            Plan::periodic(&floor, pillar, thin)
        } else {
            Plan::enclosed(&floor, pillar, thin)
        };
        let (mut people, mut taken) = (Vec::new(), Occupancy::new(count, 0.3, plan.period()));
        while people.len() < count {
            let place = Vec2::new(draw(rng, -3.0, 14.0), draw(rng, -2.0, 6.0));
            let person = person(rng, 3 * people.len() as u32, place);
            let body = person.radius - 0.02;
            if plan.is_walkable(place)
                && plan.walls().nearest(place, body).is_none()
                && !taken.overlaps(place, body)
            {
                taken.add(place, body);
                people.push(person);
            }
        }
        let (walls, period) = (plan.walls().clone(), plan.period());
        Self { physics: Physics { model, cutoff: Cutoff::NONE, walls, seed, period, layout: None }, people }
    }

    pub fn reference(&self) -> Box<dyn Dynamics> {
        Box::new(Reference::new(self.physics.clone(), &self.people))
    }

    pub fn run(&self, crowd: &mut dyn Dynamics, steps: u64) -> Vec<Sample> {
        for counter in 0..steps {
            crowd.steer(Replan::Due, self, &mut Vec::new());
            crowd.advance(SubStep { dt: Self::DT, counter, insist: true });
        }
        let wrap = |position| self.physics.period.map_or(position, |period| period.wrap(position));
        state(crowd).into_iter().map(|sample| Sample { position: wrap(sample.position), ..sample }).collect()
    }

    /// The first person's acceleration, from a step so short that nothing is damped or capped.
    pub fn push_on_first(&self, crowd: &mut dyn Dynamics) -> Vec2 {
        let dt = 0.5f64.powi(20);
        crowd.steer(Replan::Due, self, &mut Vec::new());
        crowd.advance(SubStep { dt, counter: 0, insist: true });
        state(crowd)[0].velocity / dt
    }
}

impl Router for Case {
    fn steer(&self, person: &mut Sample) -> Guidance {
        match person.route.leg {
            Self::LEAVING => Guidance::Leave { target: None },
            _ => Guidance::Head(Aim::at(Self::heading(person.index) * 9.0, 0.1)),
        }
    }
}

pub fn state(crowd: &mut dyn Dynamics) -> Vec<Sample> {
    let mut samples = Vec::new();
    crowd.sample(&mut |sample| samples.push(sample));
    samples
}
