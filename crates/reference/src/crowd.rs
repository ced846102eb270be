//! The reference back end: every person against every other person and every wall.

use jostle_model::limits::{DEGENERATE, STABLE_SHARE};
use jostle_model::{
    Attempt, Due, Dynamics, Face, Model, Person, Physics, Pilot, Sample, SubStep, Vec2, confine, noise,
};

use crate::{Response, Surroundings, Walker, calibrated, helbing1995, helbing2000};

#[derive(Clone, Copy)]
struct Member {
    index: u32,
    person: Person,
    steered_at: Vec2,
    aim: Vec2,
    leash: f64,
    force: f64,
}

impl Member {
    fn walker(&self) -> Walker {
        let ahead = self.aim - (self.person.position - self.steered_at);
        Walker { person: self.person, heading: ahead.normalize_or_zero() }
    }

    fn sample(&self) -> Sample {
        let Person { position, velocity, progress, .. } = self.person;
        Sample { index: self.index, position, velocity, force: self.force, progress }
    }
}

/// A crowd stepped by the plain equations.
pub struct Reference {
    physics: Physics,
    faces: Vec<Face>,
    members: Vec<Member>,
}

impl Reference {
    pub fn new(physics: Physics, people: &[Person]) -> Self {
        let mut faces = Vec::new();
        physics.walls.visit(Vec2::MIN, Vec2::MAX, &mut |face| faces.push(*face));
        let member = |(index, &person): (u32, &Person)| Member {
            index,
            person,
            steered_at: person.position,
            aim: Vec2::ZERO,
            leash: 0.0,
            force: 0.0,
        };
        Self { physics, faces, members: (0..).zip(people).map(member).collect() }
    }

    fn surroundings(&self, eye: Vec2, everyone: &[Walker]) -> Surroundings {
        let acts = |point: Vec2, cutoff: f64| {
            let distance_squared = eye.distance_squared(point);
            distance_squared > DEGENERATE
                && distance_squared < cutoff * cutoff
                && !self.faces.iter().any(|face| face.hides(eye, point))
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

    fn move_member(&self, member: &mut Member, everyone: &[Walker], step: &SubStep) -> Attempt {
        let (model, dt, me) = (&self.physics.model, step.dt, member.walker());
        let response = self.respond(&me, everyone, dt);
        let person = &mut member.person;
        member.force = person.mass * response.push.length();
        if person.held {
            return Attempt::default();
        }

        let drive = (response.desired_speed * me.heading - person.velocity) / model.relaxation_time();
        let [x, y] = noise::draw(noise::stream(self.physics.seed, person.id), noise::tick(step.counter));
        let shake = model.noise() * dt.sqrt() * noise::UNIT * Vec2::new(x.into(), y.into());
        let change = (drive + response.push) * dt + shake;
        let damped = damp(change, response.contact_load);
        person.velocity = (person.velocity + damped.unwrap_or(change)).clamp_length_max(response.max_speed);

        // Among others, a step longer than the body would skip the forces that should stop it.
        let stride =
            if response.stiffness > 0.0 { person.velocity.length() * dt / person.radius } else { 0.0 };
        let load = (response.stiffness * dt * dt / 2.0 / STABLE_SHARE).max(stride * stride);

        if let Some(allowed) = confine(&self.faces, person.position, person.velocity * dt) {
            person.velocity = allowed / dt;
        }
        person.position += person.velocity * dt;
        Attempt { load, implicit: damped.is_some() }
    }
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
    fn steer(&mut self, due: Due, pilot: &dyn Pilot, left: &mut Vec<Sample>) {
        self.members.retain_mut(|member| {
            let person = &mut member.person;
            let strayed = person.position.distance(member.steered_at) >= member.leash;
            if person.held || (due == Due::Strayed && !strayed) {
                return true;
            }
            let Some(aim) = pilot.steer(person.position, person.velocity, &mut person.progress) else {
                left.push(member.sample());
                return false;
            };
            (member.steered_at, member.aim, member.leash) = (person.position, aim.offset, aim.leash);
            true
        });
    }

    fn advance(&mut self, step: SubStep) -> Attempt {
        let everyone: Vec<Walker> = self.members.iter().map(Member::walker).collect();
        let mut moved = self.members.clone();
        let mut worst = Attempt::default();
        for member in &mut moved {
            worst = worst.merge(self.move_member(member, &everyone, &step));
        }
        if worst.taken(&step) {
            self.members = moved;
        }
        worst
    }

    fn release(&mut self, index: u32) {
        if let Ok(place) = self.members.binary_search_by_key(&index, |member| member.index) {
            self.members[place].person.held = false;
        }
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.members.iter().map(Member::sample).for_each(visitor);
    }
}
