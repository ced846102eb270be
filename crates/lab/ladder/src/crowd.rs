//! The seeded crowd that every kernel is run on.

use jostle_model::{Helbing1995, Vec2};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;

use crate::{Pedestrian, State, Walkway};

/// The walkway of Matti et al. is this long, in m, however many people are on it.
pub const LENGTH: f64 = 50.0;
const WIDTH: f64 = 4.0;

/// Their code uses one value, in s, for the time step and for how far the ellipse looks ahead.
const DT: f64 = 0.2;

/// Further than anyone goes in one step, so that no first step meets the wall guard of a back end.
const WALL_CLEARANCE: f64 = 0.5;

/// Further than anyone walks in a minute.
const GOAL_DISTANCE: f64 = 150.0;

/// `n` people spread over `length` metres. Every second one walks the other way.
pub fn crowd(n: usize, length: f64, seed: u64) -> Walkway {
    let mut random = Pcg64::seed_from_u64(seed);
    // Every precision starts from the same numbers.
    let single = |vector: Vec2| vector.as_vec2().as_dvec2();
    let person = |index: usize| {
        let forward = if index.is_multiple_of(2) { Vec2::X } else { Vec2::NEG_X };
        let [y, goal_y] = [(); 2].map(|()| random.random_range(WALL_CLEARANCE..WIDTH - WALL_CLEARANCE));
        let x = length * (random.random::<f64>() - 0.5);
        let speed = 1.34 + 0.26 * random.sample::<f64, _>(StandardNormal).clamp(-2.0, 2.0);
        let velocity = Vec2::from_angle(random.random_range(-0.3..0.3)).rotate(forward) * speed;
        Pedestrian {
            state: State { position: single(Vec2::new(x, y)), velocity: single(velocity) },
            goal: single(Vec2::new(x + forward.x * GOAL_DISTANCE, goal_y)),
            speed: f64::from(speed as f32),
        }
    };
    let model = Helbing1995 { step_time: DT, ..Helbing1995::default() };
    Walkway { model, dt: DT, width: WIDTH, people: (0..n).map(person).collect() }
}
