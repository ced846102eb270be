//! Checks one step of a kernel against the reference equations.
//!
//! The force jumps at the edge of the view, and turns abruptly where a person stands on another's next
//! step. No single tolerance is both tight and fair, so each person gets an allowance of their own.

use jostle_model::{Helbing1995, Vec2};
use jostle_reference::helbing1995::{pair, view_weight, wall};

use crate::{Pedestrian, State, Walkway};

/// Larger crowds are checked on an even sample, of about this many pairs.
const MOST_PAIRS: usize = 4_000_000;

/// A force as the reference has it, and how sensitive it is to error.
struct Push {
    force: Vec2,
    /// A relative error in the arithmetic moves the force by about that share of this.
    sensitivity: f64,
    /// The relative error that would put the other person across the edge of the view.
    flips_at: f64,
    /// How much the force would jump then.
    jump: f64,
}

fn push(model: &Helbing1995, r: Vec2, stride: Vec2, heading: Vec2) -> Push {
    let (q, force) = (r - stride, pair(model, r, stride));
    let u = r.normalize_or_zero() + q.normalize_or_zero();
    // Where `u` vanishes the reference gives no force, but one of full size is an error away.
    let mean_distance = (r.length() * q.length()).sqrt();
    let b = u.length() * mean_distance / 2.0;
    let size = model.strength / model.range * (-b / model.range).exp() * (r.length() + q.length())
        / (2.0 * mean_distance);
    let amplification = (2.0 / u.length()).min(1e30);
    let view_edge = model.view_cosine();
    Push {
        force: view_weight(model, heading, force) * force,
        sensitivity: size * amplification,
        flips_at: (-u.normalize_or_zero().dot(heading) - view_edge).abs() / amplification,
        jump: (1.0 - model.behind_weight) * size,
    }
}

/// What one step should do to one person.
struct Target {
    index: usize,
    state: State,
    sensitivity: f64,
    /// `flips_at` and `jump` of the pairs near the edge of the view.
    near_edge: Vec<(f64, f64)>,
}

fn heading(person: &Pedestrian) -> Vec2 {
    (person.goal - person.state.position).normalize_or_zero()
}

impl Target {
    fn new(walkway: &Walkway, strides: &[Vec2], index: usize) -> Self {
        let (model, me) = (&walkway.model, &walkway.people[index]);
        let (State { position, velocity }, heading) = (me.state, heading(me));
        let walls = [position.y, position.y - walkway.width].map(|y| wall(model, Vec2::new(0.0, y)));
        let mut acceleration = (me.speed * heading - velocity) / model.relaxation_time + walls[0] + walls[1];
        // The first term stands for the drive, and for errors of exp that are absolute.
        let mut sensitivity = model.strength / model.range + walls[0].length() + walls[1].length();
        let mut near_edge = Vec::new();
        for (other, &stride) in walkway.people.iter().zip(strides) {
            let r = position - other.state.position;
            if r != Vec2::ZERO && r != stride {
                let push = push(model, r, stride, heading);
                acceleration += push.force;
                sensitivity += push.sensitivity;
                if push.flips_at < 0.1 {
                    near_edge.push((push.flips_at, push.jump));
                }
            }
        }
        let velocity =
            (velocity + acceleration * walkway.dt).clamp_length_max(model.max_speed_factor * me.speed);
        Self {
            index,
            state: State { position: position + velocity * walkway.dt, velocity },
            sensitivity,
            near_edge,
        }
    }

    /// The largest error of the acceleration that a kernel with this `tolerance` can have.
    fn allowance(&self, tolerance: f64) -> f64 {
        let flips = self.near_edge.iter().filter(|(flips_at, _)| *flips_at < tolerance);
        tolerance * self.sensitivity + flips.map(|(_, jump)| jump).sum::<f64>()
    }
}

/// The errors of the velocities after one step, in m/s.
#[derive(Clone, Copy, Debug, Default)]
pub struct Errors {
    pub median: f64,
    pub max: f64,
}

impl Errors {
    pub fn of(mut errors: Vec<f64>) -> Self {
        errors.sort_by(f64::total_cmp);
        errors.last().map_or_else(Self::default, |&max| Self { median: errors[errors.len() / 2], max })
    }
}

/// The reference's result for one step of a walkway.
pub struct Expected {
    people: usize,
    dt: f64,
    targets: Vec<Target>,
}

impl Expected {
    pub fn new(walkway: &Walkway) -> Self {
        let n = walkway.people.len();
        let stride = |p: &Pedestrian| p.state.velocity.length() * walkway.model.step_time * heading(p);
        let strides: Vec<Vec2> = walkway.people.iter().map(stride).collect();
        // An odd spacing meets every lane. Counting down includes the last, partly filled register.
        let sample = (0..n).rev().step_by((n * n / MOST_PAIRS) | 1);
        let targets = sample.map(|index| Target::new(walkway, &strides, index)).collect();
        Self { people: n, dt: walkway.dt, targets }
    }

    /// The errors of `states`, or a description of the first person whose error is too large for a kernel
    /// whose pair forces have the relative error `tolerance`.
    pub fn compare(&self, states: &[State], tolerance: f64) -> Result<Errors, String> {
        if states.len() != self.people {
            return Err(format!("there are {} people, not {}", states.len(), self.people));
        }
        let error = |target: &Target| {
            let (found, wanted) = (states[target.index], target.state);
            let allowed = target.allowance(tolerance) * self.dt;
            let rounding = tolerance.min(f32::EPSILON.into()) * wanted.position.length();
            let error = found.velocity.distance(wanted.velocity);
            if error <= allowed && found.position.distance(wanted.position) <= allowed * self.dt + rounding {
                return Ok(error);
            }
            let (index, n) = (target.index, self.people);
            Err(format!("person {index} of {n} has {found:?}, not {wanted:?} within {allowed:.1e} m/s"))
        };
        self.targets.iter().map(error).collect::<Result<_, _>>().map(Errors::of)
    }
}
