//! The reference back end: every person against every other person and every wall.

mod access;

use std::f64::consts::TAU;
use std::sync::Arc;

use jostle_model::limits::{DEGENERATE, STABLE_SHARE};
use jostle_model::{
    Access, Attempt, Change, Dynamics, Face, Model, Period, Person, Physics, Replan, RouteState, Router,
    Sample, SubStep, Vec2, Walls, confine, noise,
};

use crate::{Response, Surroundings, Walker, calibrated, helbing1995, helbing2000};

#[derive(Clone, Copy)]
struct Agent {
    index: u32,
    person: Person,
    steered_at: Vec2,
    aim: Vec2,
    replan_distance: f64,
    force: f64,
    peak_compression: f64,
}

impl Agent {
    fn new(index: u32, person: &Person) -> Self {
        let (person, steered_at) = (*person, person.position);
        Self {
            index,
            person,
            steered_at,
            aim: Vec2::ZERO,
            replan_distance: 0.0,
            force: 0.0,
            peak_compression: 0.0,
        }
    }

    fn walker(&self) -> Walker {
        let ahead = self.aim - (self.person.position - self.steered_at);
        Walker { person: self.person, heading: ahead.normalize_or_zero() }
    }

    fn sample(&self) -> Sample {
        let Person { position, velocity, speed, route, .. } = self.person;
        Sample {
            index: self.index,
            position,
            velocity,
            desired_speed: speed,
            force: self.force,
            peak_pressure: self.peak_compression / (TAU * self.person.radius),
            route,
        }
    }
}

/// A crowd stepped by the plain equations.
pub struct Reference {
    physics: Physics,
    faces: Vec<Face>,
    agents: Vec<Agent>,
}

impl Reference {
    pub fn new(physics: Physics, people: &[Person]) -> Self {
        let agents = (0..).zip(people).map(|(index, person)| Agent::new(index, person)).collect();
        Self { faces: all_faces(&*physics.walls), physics, agents }
    }

    fn surroundings(&self, eye: Vec2, everyone: &[Walker]) -> Surroundings {
        let acts = |point: Vec2, cutoff: f64| {
            let distance_squared = eye.distance_squared(point);
            distance_squared > DEGENERATE
                && distance_squared < cutoff * cutoff
                && !self.faces.iter().any(|face| face.occludes(eye, point))
        };
        let cutoff = self.physics.cutoff;
        let pushing = self.faces.iter().filter(|face| face.pushes(eye));
        Surroundings {
            others: everyone.iter().filter(|o| acts(o.person.position, cutoff.people)).copied().collect(),
            wall_points: pushing.map(|f| f.span.nearest(eye)).filter(|&p| acts(p, cutoff.walls)).collect(),
        }
    }

    fn respond(&self, me: &Walker, everyone: &[Walker], dt: f64) -> Response {
        let around = self.surroundings(me.person.position, everyone);
        match &self.physics.model {
            Model::Helbing1995(model) => helbing1995::respond(model, me, &around),
            Model::Helbing2000(model) => helbing2000::respond(model, me, &around, dt),
            Model::Calibrated(model) => calibrated::respond(model, me, &around),
        }
    }

    fn move_agent(&self, agent: &mut Agent, everyone: &[Walker], step: &SubStep) -> Attempt {
        let (model, dt, me) = (&self.physics.model, step.dt, agent.walker());
        let response = self.respond(&me, everyone, dt);
        let person = &mut agent.person;
        agent.force = person.mass * response.push.length();
        agent.peak_compression = agent.peak_compression.max(person.mass * response.compression);
        if person.held {
            self.displace(agent, dt);
            return Attempt::default();
        }

        let drive = (response.desired - person.velocity) / model.relaxation_time();
        let [x, y] = noise::draw(noise::stream(self.physics.seed, person.id), noise::step_key(step.counter));
        let shake = model.noise() * dt.sqrt() * noise::UNIT * Vec2::new(x.into(), y.into());
        let change = (drive + response.push) * dt + shake;
        let damped = damp(change, response.contact_load);
        person.velocity = (person.velocity + damped.unwrap_or(change)).clamp_length_max(response.max_speed);

        // Among others, a step longer than the body would skip the forces that should stop it.
        let stride =
            if response.stiffness > DEGENERATE { person.velocity.length() * dt / person.radius } else { 0.0 };
        let load = (response.stiffness * dt * dt / 2.0 / STABLE_SHARE).max(stride * stride);

        self.displace(agent, dt);
        Attempt { load, implicit: damped.is_some() }
    }

    fn displace(&self, agent: &mut Agent, dt: f64) {
        let person = &mut agent.person;
        if let Some(allowed) = confine(&self.faces, person.position, person.velocity * dt) {
            person.velocity = allowed / dt;
        }
        person.position += person.velocity * dt;
        if let Some(wrapped) = self.physics.period.map(|period| period.wrap(person.position)) {
            agent.steered_at += wrapped - std::mem::replace(&mut person.position, wrapped);
        }
    }

    fn place_of(&self, index: u32) -> Option<usize> {
        self.agents.binary_search_by_key(&index, |agent| agent.index).ok()
    }
}

fn all_faces(walls: &dyn Walls) -> Vec<Face> {
    let mut faces = Vec::new();
    walls.visit(Vec2::MIN, Vec2::MAX, &mut |face| faces.push(*face));
    faces
}

/// The velocity change with the person's own share of the contact forces taken implicitly, or `None` if
/// the explicit step is stable. Balanced forces give no change either way.
fn damp(change: Vec2, contact_load: [Vec2; 2]) -> Option<Vec2> {
    let [x, y] = contact_load.map(|row| row / STABLE_SHARE);
    let largest = (x.x + y.y) / 2.0 + ((x.x - y.y) / 2.0).hypot(x.y);
    if largest <= 1.0 {
        return None;
    }
    let implicitness = 1.0 - 1.0 / largest;
    let (x, y) = (Vec2::X + implicitness * x, Vec2::Y + implicitness * y);
    Some(Vec2::new(change.perp_dot(y), x.perp_dot(change)) / x.perp_dot(y))
}

impl Dynamics for Reference {
    fn steer(&mut self, replan: Replan, router: &dyn Router, left: &mut Vec<Sample>) {
        self.agents.retain_mut(|agent| {
            let is_due = agent.person.position.distance(agent.steered_at) >= agent.replan_distance;
            if agent.person.held || (replan == Replan::Due && !is_due) {
                return true;
            }
            let mut sample = agent.sample();
            let Some(aim) = router.steer(&mut sample) else {
                left.push(sample);
                return false;
            };
            agent.person.route = sample.route;
            agent.person.speed = aim.speed.unwrap_or(agent.person.speed);
            (agent.steered_at, agent.aim, agent.replan_distance) =
                (sample.position, aim.offset, aim.replan_distance);
            true
        });
    }

    fn advance(&mut self, step: SubStep) -> Attempt {
        let mut everyone = Vec::new();
        for shift in Period::images(self.physics.period) {
            for mut image in self.agents.iter().map(Agent::walker) {
                image.person.position.x += shift;
                everyone.push(image);
            }
        }
        let mut moved = self.agents.clone();
        let mut worst = Attempt::default();
        for agent in &mut moved {
            worst = worst.merge(self.move_agent(agent, &everyone, &step));
        }
        if worst.taken(&step) {
            self.agents = moved;
        }
        worst
    }

    fn change(&mut self, index: u32, change: Change) {
        let Some(place) = self.place_of(index) else { return };
        let agent = &mut self.agents[place];
        agent.replan_distance = 0.0;
        match change {
            Change::Release => agent.person.held = false,
            Change::Redirect(leg) => agent.person.route = RouteState::on_leg(leg),
        }
    }

    fn insert(&mut self, index: u32, person: &Person) {
        let place = self.agents.partition_point(|agent| agent.index < index);
        self.agents.insert(place, Agent::new(index, person));
    }

    fn replace_walls(&mut self, walls: Arc<dyn Walls>) {
        self.faces = all_faces(&*walls);
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.agents.iter().map(Agent::sample).for_each(visitor);
    }

    fn access(&mut self) -> Option<&mut dyn Access> {
        Some(self)
    }
}
