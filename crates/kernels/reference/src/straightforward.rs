//! The foot of the kernel lab's ladder: one loop for each term of the model, and every pair force stored
//! in an n × n matrix before it is summed.

use std::ops::{Add, Div, Mul, Sub};

use jostle_model::limits::DEGENERATE;
use jostle_model::{Helbing1995, Model, Person, Vec2};

use crate::walkway::{Kernel, Pedestrian, State, Walkway};

/// `f32`, `f64`, or a type that counts their operations.
pub trait Float:
    Copy + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn of(value: f64) -> Self;
    fn wide(self) -> f64;
    fn sqrt(self) -> Self;
    /// eˣ, kept so far above zero that its square is a normal number: underflow is slow.
    fn exp(self) -> Self;
}

macro_rules! float {
    ($real:ident, $lowest_exponent:literal) => {
        impl Float for $real {
            fn of(value: f64) -> Self {
                value as $real
            }

            fn wide(self) -> f64 {
                self.into()
            }

            fn sqrt(self) -> Self {
                self.sqrt()
            }

            fn exp(self) -> Self {
                if self > $lowest_exponent { self } else { $lowest_exponent }.exp()
            }
        }
    };
}

float!(f32, -30.0);
float!(f64, -300.0);

fn length<T: Float>([x, y]: [T; 2]) -> T {
    (x * x + y * y).sqrt()
}

/// The x and the y of many vectors, in one array each.
struct Vectors<T> {
    x: Vec<T>,
    y: Vec<T>,
}

impl<T: Float> Vectors<T> {
    fn new(vectors: impl Iterator<Item = Vec2>) -> Self {
        let (x, y) = vectors.map(|vector| (T::of(vector.x), T::of(vector.y))).unzip();
        Self { x, y }
    }

    fn get(&self, index: usize) -> [T; 2] {
        [self.x[index], self.y[index]]
    }

    fn set(&mut self, index: usize, vector: [T; 2]) {
        [self.x[index], self.y[index]] = vector;
    }

    fn wide(&self, index: usize) -> Vec2 {
        self.get(index).map(T::wide).into()
    }
}

/// With `CUTOFF`, a pair that is far apart costs only the test of its distance and a zero in the matrix.
pub struct Straightforward<T, const CUTOFF: bool> {
    model: Helbing1995,
    dt: T,
    width: T,
    cutoff_squared: T,
    position: Vectors<T>,
    velocity: Vectors<T>,
    goal: Vectors<T>,
    heading: Vectors<T>,
    desired_speed: Vec<T>,
    speed: Vec<T>,
    acceleration: Vectors<T>,
    /// Row α holds the forces on α.
    repulsion: Vectors<T>,
}

impl<T: Float, const CUTOFF: bool> Straightforward<T, CUTOFF> {
    /// The acceleration below which `CUTOFF` drops a pair, in m/s².
    pub const FORCE_TOLERANCE: f64 = 1e-4;

    pub fn new(walkway: &Walkway) -> Self {
        let (people, n) = (&walkway.people, walkway.people.len());
        let column = |vector: fn(&Pedestrian) -> Vec2| Vectors::new(people.iter().map(vector));
        let movers: Vec<Person> = people
            .iter()
            .map(|p| Person { velocity: p.state.velocity, speed: p.speed, ..Person::at(0, Vec2::ZERO) })
            .collect();
        let cutoff = Model::Helbing1995(walkway.model).cutoff(&movers, Self::FORCE_TOLERANCE);
        Self {
            model: walkway.model,
            dt: T::of(walkway.dt),
            width: T::of(walkway.width),
            cutoff_squared: T::of(cutoff.people.powi(2)),
            position: column(|p| p.state.position),
            velocity: column(|p| p.state.velocity),
            goal: column(|p| p.goal),
            heading: column(|_| Vec2::ZERO),
            desired_speed: people.iter().map(|p| T::of(p.speed)).collect(),
            speed: people.iter().map(|p| T::of(p.state.velocity.length())).collect(),
            acceleration: column(|_| Vec2::ZERO),
            repulsion: Vectors::new(std::iter::repeat_n(Vec2::NAN, n * n)),
        }
    }

    fn aim(&mut self) {
        for alpha in 0..self.speed.len() {
            let ([x, y], [goal_x, goal_y]) = (self.position.get(alpha), self.goal.get(alpha));
            let ahead = [goal_x - x, goal_y - y];
            let distance = length(ahead);
            let arrived = distance == T::of(0.0);
            self.heading.set(alpha, if arrived { ahead } else { ahead.map(|part| part / distance) });
        }
    }

    fn drive(&mut self) {
        let relaxation_time = T::of(self.model.relaxation_time);
        for (alpha, &speed) in self.desired_speed.iter().enumerate() {
            let (heading, velocity) = (self.heading.get(alpha), self.velocity.get(alpha));
            self.acceleration
                .set(alpha, [0, 1].map(|k| (speed * heading[k] - velocity[k]) / relaxation_time));
        }
    }

    fn repel_people(&mut self) {
        let (model, n, zero) = (&self.model, self.speed.len(), T::of(0.0));
        let [peak, decay, step_time] =
            [model.strength / model.range, -1.0 / model.range, model.step_time].map(T::of);
        let view_edge = T::of(model.view_cosine());
        let (behind_weight, cutoff_squared) = (T::of(model.behind_weight), self.cutoff_squared);
        // Slices of one known length spare the inner loop its bounds checks.
        let (x, y, speed) = (&self.position.x[..n], &self.position.y[..n], &self.speed[..n]);
        let (heading_x, heading_y) = (&self.heading.x[..n], &self.heading.y[..n]);

        let force = |alpha: usize, beta: usize| {
            let r = [x[alpha] - x[beta], y[alpha] - y[beta]];
            if alpha == beta || (CUTOFF && r[0] * r[0] + r[1] * r[1] > cutoff_squared) {
                return [zero; 2];
            }
            let stride = speed[beta] * step_time;
            let q = [r[0] - stride * heading_x[beta], r[1] - stride * heading_y[beta]];
            let (r_length, q_length) = (length(r), length(q));
            let u = [0, 1].map(|k| r[k] / r_length + q[k] / q_length);
            let minor_axis_squared = (u[0] * u[0] + u[1] * u[1]) * r_length * q_length;
            // False for NaN too, which two people on one spot give.
            let defined = minor_axis_squared > T::of(DEGENERATE);
            if !defined {
                return [zero; 2];
            }
            let b = minor_axis_squared.sqrt() / T::of(2.0);
            let scale = peak * (b * decay).exp() * (r_length + q_length) / (T::of(4.0) * b);
            let force = u.map(|part| part * scale);
            let towards = zero - (force[0] * heading_x[alpha] + force[1] * heading_y[alpha]);
            let weight = if towards >= length(force) * view_edge { T::of(1.0) } else { behind_weight };
            force.map(|part| part * weight)
        };
        for alpha in 0..n {
            let row_x = &mut self.repulsion.x[alpha * n..][..n];
            let row_y = &mut self.repulsion.y[alpha * n..][..n];
            for beta in 0..n {
                [row_x[beta], row_y[beta]] = force(alpha, beta);
            }
        }
    }

    fn repel_walls(&mut self) {
        let range = T::of(self.model.wall_range);
        let peak = T::of(self.model.wall_strength) / range;
        let push = |distance: T| peak * (T::of(0.0) - distance / range).exp();
        for (acceleration, &y) in self.acceleration.y.iter_mut().zip(&self.position.y) {
            *acceleration = *acceleration + push(y) - push(self.width - y);
        }
    }

    fn sum_rows(&mut self) {
        let n = self.speed.len();
        for alpha in 0..n {
            let row = self.repulsion.x[alpha * n..][..n].iter().zip(&self.repulsion.y[alpha * n..]);
            let sum = row.fold(self.acceleration.get(alpha), |sum, (&x, &y)| [sum[0] + x, sum[1] + y]);
            self.acceleration.set(alpha, sum);
        }
    }

    fn advance(&mut self) {
        for alpha in 0..self.speed.len() {
            let (before, acceleration) = (self.velocity.get(alpha), self.acceleration.get(alpha));
            let wanted = [0, 1].map(|k| before[k] + acceleration[k] * self.dt);
            let (speed, limit) =
                (length(wanted), T::of(self.model.max_speed_factor) * self.desired_speed[alpha]);
            let share = if speed > limit { limit / speed } else { T::of(1.0) };
            let (velocity, position) = (wanted.map(|part| part * share), self.position.get(alpha));
            self.speed[alpha] = speed * share;
            self.velocity.set(alpha, velocity);
            self.position.set(alpha, [0, 1].map(|k| position[k] + velocity[k] * self.dt));
        }
    }
}

impl<T: Float, const CUTOFF: bool> Kernel for Straightforward<T, CUTOFF> {
    fn step(&mut self) {
        self.aim();
        self.drive();
        self.repel_people();
        self.repel_walls();
        self.sum_rows();
        self.advance();
    }

    fn states(&mut self) -> Vec<State> {
        let state =
            |index| State { position: self.position.wide(index), velocity: self.velocity.wide(index) };
        (0..self.speed.len()).map(state).collect()
    }
}
