//! Changes between steps.

use jostle_scenario::{Attribute, PerAttribute};

use crate::{Error, Simulation};

/// Where someone walks to. They leave once they are there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// `x` and `y`. It is reached within 0.2 m. In a building it is on the first floor, or on that of a newcomer.
    Point([f64; 2]),
    /// The same on the floor of this name.
    PointOn(String, [f64; 2]),
    /// The name of one of the scenario's targets.
    Target(String),
}

/// Someone to [add](Simulation::add). Start from [`Newcomer::new`] and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Newcomer {
    /// `x` and `y`. It may overlap others, who are then pushed apart.
    pub position: [f64; 2],
    /// The name of their floor in a building. `None` is the first.
    pub floor: Option<String>,
    /// Where they walk to.
    pub goal: Goal,
    /// In m/s.
    pub velocity: [f64; 2],
    /// The desired speed. `None` is the mean of the model's default, as for the radius and the mass.
    pub speed: Option<f64>,
    /// In m.
    pub radius: Option<f64>,
    /// In kg.
    pub mass: Option<f64>,
}

impl Newcomer {
    /// An ordinary person at rest.
    pub fn new(position: [f64; 2], goal: Goal) -> Self {
        Self { position, floor: None, goal, velocity: [0.0; 2], speed: None, radius: None, mass: None }
    }
}

/// A change that is refused changes nothing. All are refused in a run with checkpoints.
impl Simulation {
    /// Adds someone to the group `added`, and returns their id.
    pub fn add(&mut self, newcomer: &Newcomer) -> Result<u32, Error> {
        let (&Newcomer { position, velocity, speed, radius, mass, .. }, goal) =
            (newcomer, self.resolve(&newcomer.goal, newcomer.floor.as_deref())?);
        let (position, velocity) = (position.into(), velocity.into());
        let mut given = PerAttribute::default();
        (given[Attribute::Speed], given[Attribute::Radius], given[Attribute::Mass]) = (speed, radius, mass);
        self.scene = None;
        self.change(|engine| {
            engine.add(&jostle_engine::Newcomer {
                position,
                floor: newcomer.floor.clone(),
                velocity,
                given,
                goal,
            })
        })
    }

    /// Takes someone out. They no longer count towards the total, and have not arrived.
    pub fn remove(&mut self, id: u32) -> Result<(), Error> {
        self.change(|engine| engine.remove(id))
    }

    /// Replaces the rest of someone's route.
    pub fn set_goal(&mut self, id: u32, goal: &Goal) -> Result<(), Error> {
        let goal = self.resolve(goal, None)?;
        self.change(|engine| engine.set_goal(id, goal))
    }

    /// Sets someone's desired speed.
    pub fn set_speed(&mut self, id: u32, speed: f64) -> Result<(), Error> {
        self.change(|engine| engine.set_speed(id, speed))
    }

    /// Moves someone at this velocity until they are [released](Self::release). Others avoid them, but only
    /// walls stop them, and they arrive nowhere.
    pub fn drive(&mut self, id: u32, velocity: [f64; 2]) -> Result<(), Error> {
        self.change(|engine| engine.drive(id, velocity.into()))
    }

    /// Hands someone who is driven back to the model.
    pub fn release(&mut self, id: u32) -> Result<(), Error> {
        self.change(|engine| engine.release(id))
    }

    fn resolve(&self, goal: &Goal, floor: Option<&str>) -> Result<jostle_scenario::Goal, Error> {
        match goal {
            Goal::Point(point) => self.engine.setup().goal_at((*point).into(), floor),
            Goal::PointOn(floor, point) => self.engine.setup().goal_at((*point).into(), Some(floor)),
            Goal::Target(name) => self.engine.setup().goal_named(name),
        }
        .map_err(Error::refusal)
    }

    fn change<T>(
        &mut self,
        change: impl FnOnce(&mut jostle_engine::Simulation) -> Result<T, String>,
    ) -> Result<T, Error> {
        if self.checkpoint.is_some() {
            return Err(Error::refusal("a run with checkpoints cannot be changed between steps"));
        }
        change(&mut self.engine).map_err(Error::refusal)
    }
}
