//! The contract between the engine and a back end.
//!
//! People are named by their index in the list that the back end was made from.

use std::sync::Arc;

use crate::{Access, Cutoff, Model, Person, Vec2, Walls};

/// Everything but the people that a back end needs.
#[derive(Clone)]
pub struct Physics {
    pub model: Model,
    pub cutoff: Cutoff,
    pub walls: Arc<dyn Walls>,
    pub seed: u64,
    pub period: Option<Period>,
}

/// The stretch of `x` whose two ends are joined. People meet each other's images to the left and right.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub start: f64,
    pub length: f64,
}

impl Period {
    pub fn wrap(&self, point: Vec2) -> Vec2 {
        point - Vec2::X * self.length * ((point.x - self.start) / self.length).floor()
    }

    /// How far along `x` the images of a person lie. The first is the person.
    #[inline]
    pub fn images(period: Option<Self>) -> impl ExactSizeIterator<Item = f64> + Clone {
        let length = period.map_or(0.0, |period| period.length);
        [0.0, -length, length].into_iter().take(if period.is_some() { 3 } else { 1 })
    }
}

/// Where a person heads, as seen from the place where they were steered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    /// From that place to the point they walk towards.
    pub offset: Vec2,
    /// They are steered again once they are this far from that place.
    pub replan_distance: f64,
    /// Their desired speed from now on, if it changes.
    pub speed: Option<f64>,
}

impl Aim {
    /// So far that no walk changes its bearing, yet near enough to square in `f32`.
    const HORIZON: f64 = 1e17;

    pub fn at(offset: Vec2, replan_distance: f64) -> Self {
        Self { offset, replan_distance, speed: None }
    }

    /// Keeps to one unit `direction`.
    pub fn along(direction: Vec2, replan_distance: f64) -> Self {
        Self::at(direction * Self::HORIZON, replan_distance)
    }
}

/// The router's notes on one person. A back end only carries them along.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RouteState {
    /// The part of the route that they are on.
    pub leg: u32,
    /// Where in the routing mesh they were last found.
    pub cell: u32,
    /// The least distance they have had left on this leg.
    pub closest: f32,
}

impl RouteState {
    pub fn on_leg(leg: u32) -> Self {
        Self { leg, cell: 0, closest: f32::INFINITY }
    }
}

/// Turns routes into aims, so that a force model sees only a direction.
pub trait Router: Sync {
    /// The person's new aim, or `None` if they have arrived and leave. Only their progress may be changed,
    /// and their force and pressure need not be filled in.
    fn steer(&self, person: &mut Sample) -> Option<Aim>;
}

/// Who is to be steered. Held people never are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replan {
    /// Those at the end of their replan distance.
    Due,
    Everyone,
}

/// One attempt to advance time.
#[derive(Clone, Copy, Debug)]
pub struct SubStep {
    pub dt: f64,
    /// How many sub-steps came before. It selects the noise.
    pub counter: u64,
    /// Take the step even if its load is above 1.
    pub insist: bool,
}

/// What came of a [`SubStep`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attempt {
    /// The square of `dt` over the longest stable step. Above 1, nobody moved unless the caller insisted.
    pub load: f64,
    /// Whether anyone's friction was treated implicitly.
    pub implicit: bool,
}

impl Attempt {
    /// The worse of the two in each respect.
    pub fn merge(self, other: Self) -> Self {
        Self { load: self.load.max(other.load), implicit: self.implicit || other.implicit }
    }

    pub fn taken(&self, step: &SubStep) -> bool {
        self.load <= 1.0 || step.insist
    }
}

/// One person at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    pub index: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub desired_speed: f64,
    /// Magnitude of the net force from people and walls in the last sub-step, in N.
    pub force: f64,
    /// The highest pressure that they have been under, in N/m. Zero in a model without bodies.
    pub peak_pressure: f64,
    pub route: RouteState,
}

/// Something that is done to one person between steps. They count as strayed afterwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    /// Lets them go if they are held.
    Release,
    /// Puts them on another leg.
    Redirect(u32),
}

/// A crowd in motion.
pub trait Dynamics: Send {
    /// Gives new aims to those who are due. Those who leave are removed and appended to `left`, in any order.
    fn steer(&mut self, replan: Replan, router: &dyn Router, left: &mut Vec<Sample>);

    /// Updates everyone from the same frozen state.
    fn advance(&mut self, step: SubStep) -> Attempt;

    /// Does nothing to someone who is not there.
    fn change(&mut self, index: u32, change: Change);

    /// Adds a person under an index that has not been used. They count as strayed.
    fn insert(&mut self, index: u32, person: &Person);

    fn replace_walls(&mut self, walls: Arc<dyn Walls>);

    /// How many ordered pairs the last step evaluated, idle lanes included. `None` without neighbour lists.
    fn listed_pairs(&self) -> Option<usize> {
        None
    }

    /// Visits everyone who has not left, by rising index. Positions may lie a little outside the period.
    fn sample(&mut self, visitor: &mut dyn FnMut(Sample));

    /// `None` if this back end takes neither checkpoints nor changes from outside.
    fn access(&mut self) -> Option<&mut dyn Access> {
        None
    }
}
