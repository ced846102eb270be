//! Parties keep together: whoever is ahead slows to the slowest and then waits, and whoever is off to one side
//! closes in. `docs/people.md` gives the rules.

use jostle_model::{Aim, Dynamics, Sample, Vec2};
use jostle_scenario::{Party, Setup};

use super::Navigator;
use super::legs::Activity;
use super::narrows::Narrows;
use super::strangers::Strangers;
use crate::saved::{Cohesion, Mismatch, Rear, SavedParties};

/// With this lead over the last, in m, someone is as slow as the slowest, and with this one they wait.
const MATCHING_LEAD: f64 = 0.6;
const WAITING_LEAD: f64 = 2.0;
/// Each one who walks in between adds this much to both.
const SPACING: f64 = 0.15;
/// If no stranger holds the last up, each one behind adds this much before anyone waits: they would only be in the way.
const FILE_SPACING: f64 = 0.7;
/// In a crowd, those ahead of the party's mean hang back and those behind close up: their pace changes by a factor
/// of e for each this many metres more, and at most by this one.
const PACE_LENGTH: f64 = 1.0 / 3.0;
const PACE_RANGE: f64 = 6.0;
/// Those who are this far behind the mean, in m, keep their pace. So more hang back than close up, and a door never
/// passes more in parties than alone.
const SLACK: (f64, f64) = (0.075, 0.175);
/// Those who have arrived count towards that mean once the last is this near, in m.
const NEARLY_THERE: f64 = 5.0;
/// Crowds push the slow aside, so their party lets them go in front: by this much, in m, for someone with no speed.
const HEAD_START: f64 = 1.0;
/// What each stage that is still to come counts for, in m.
const STAGE_LENGTH: f64 = 1e5;
/// Where they must not wait, they keep this share of the slowest's speed.
const AMBLING: f64 = 0.7;
/// Below this share of it they stand, so that others walk round them.
const STANDING: f64 = 0.15;

/// Nobody waits for someone who has not got this much further, in m, for this long, in s.
const HEADWAY: f64 = 0.2;
const PATIENCE: f64 = 10.0;
/// The last is this much further off than before, in m, only if the route has changed.
const SETBACK: f64 = 5.0;

/// From this far to the side of the others, in m, someone turns to them: by this tangent for each metre more, and
/// at most by this one.
const ABREAST: f64 = 0.3;
const TURN_PER_METRE: f64 = 2.0;
const WIDEST_TURN: f64 = 0.5;

const FREE: Cohesion = Cohesion { speed: 1.0, pace: 1.0, to_middle: [0.0; 2], has_left: false };

pub struct Parties {
    state: SavedParties,
    narrows: Narrows,
}

/// One of a party, and how far they have got.
struct Walker {
    index: u32,
    position: Vec2,
    speed: f64,
    /// Of their leg, and of their whole route but for a constant.
    remaining: f64,
    to_go: f64,
    /// At a stage of their route.
    waits: bool,
    among_strangers: bool,
}

impl Parties {
    /// `None` without any.
    pub fn new(setup: &Setup) -> Option<Self> {
        let (members, rears) = (setup.roster.len(), setup.population.parties.len());
        (rears > 0).then(|| Self {
            state: SavedParties { members: vec![FREE; members], rears: vec![Rear::default(); rears] },
            narrows: Narrows::new(setup),
        })
    }

    pub fn heed(&self, index: u32, aim: &mut Aim) {
        let Some(&Cohesion { speed, pace, to_middle, .. }) = self.state.members.get(index as usize) else {
            return;
        };
        aim.speed = aim.speed.map(|free| free * f64::from(speed));
        aim.pace *= f64::from(pace);
        let left = aim.offset.normalize_or_zero().perp_dot(to_middle.map(f64::from).into());
        let turn = ((left.abs() - ABREAST) * TURN_PER_METRE).clamp(0.0, WIDEST_TURN).copysign(left);
        aim.offset = Vec2::new(1.0, turn).normalize().rotate(aim.offset);
    }

    pub fn save(&self) -> SavedParties {
        self.state.clone()
    }

    pub fn restore(&mut self, saved: Option<&SavedParties>) -> Result<(), Mismatch> {
        let shape = |state: &SavedParties| [state.members.len(), state.rears.len()];
        self.state =
            saved.filter(|saved| shape(saved) == shape(&self.state)).ok_or(Mismatch("parties"))?.clone();
        Ok(())
    }

    /// `walkers` are in order, from the last on.
    fn review(&mut self, setup: &Setup, party: usize, walkers: &[Walker], arrived: usize, time: f64) {
        let Some(last) = walkers.first() else { return };
        let is_patient = self.state.rears[party].follow(last, time);
        let slowest =
            walkers.iter().map(|walker| walker.speed).filter(|&speed| speed > 0.0).fold(f64::MAX, f64::min);
        let arrived = if last.remaining < NEARLY_THERE { arrived } else { 0 };
        let leads = walkers.iter().map(|walker| last.to_go - walker.to_go);
        let mean_lead =
            (leads.sum::<f64>() + arrived as f64 * last.remaining) / (walkers.len() + arrived) as f64;
        let sum: Vec2 = walkers.iter().map(|walker| walker.position).sum();
        for (rank, walker) in walkers.iter().enumerate().filter(|(_, walker)| !walker.waits) {
            let behind = mean_lead - (last.to_go - walker.to_go);
            // Among their own, those who hung back or closed up would only hold up or push each other.
            let in_crowd = walker.among_strangers || last.among_strangers;
            let excess = if in_crowd { behind - behind.clamp(SLACK.0, SLACK.1) } else { 0.0 };
            let pace = (excess / PACE_LENGTH).exp();
            let lead = (last.to_go - walker.to_go - SPACING * rank.saturating_sub(1) as f64).max(0.0);
            let matched = 1.0 - (1.0 - slowest / walker.speed).max(0.0) * (lead / MATCHING_LEAD).min(1.0);
            let file = if last.among_strangers { 0.0 } else { FILE_SPACING * rank as f64 };
            let of_slowest = match (WAITING_LEAD + file - lead) / (WAITING_LEAD - MATCHING_LEAD) {
                share if share >= 1.0 || !is_patient => 1.0,
                share if self.narrows.contain(setup, walker.position) => share.max(AMBLING),
                ..STANDING => 0.0,
                share => share,
            };
            let middle = (sum - walker.position) / (walkers.len() - 1).max(1) as f64;
            let closes_in =
                walkers.len() > 1 && is_patient && setup.plan().walls().clear(walker.position, middle);
            self.state.members[walker.index as usize] = Cohesion {
                speed: (matched * of_slowest) as f32,
                pace: pace.clamp(if is_patient { PACE_RANGE.recip() } else { 1.0 }, PACE_RANGE) as f32,
                to_middle: if closes_in { (middle - walker.position).as_vec2().to_array() } else { [0.0; 2] },
                has_left: false,
            };
        }
    }
}

impl Rear {
    /// Returns whether they are worth waiting for. If they are stuck, it may well be behind those who wait.
    fn follow(&mut self, last: &Walker, time: f64) -> bool {
        if !(-SETBACK..HEADWAY).contains(&(self.to_go - last.to_go)) {
            *self = Self { to_go: last.to_go, since: time };
        }
        time - self.since < PATIENCE
    }
}

impl Navigator {
    /// Sets what each party asks of its members from now on.
    pub fn review_parties(&mut self, crowd: &mut dyn Dynamics) {
        let Some(mut parties) = self.parties.take() else { return };
        let (mut walkers, strangers) = (Vec::new(), Strangers::survey(&self.setup, crowd));
        for (number, Party { members, .. }) in self.setup.population.parties.iter().enumerate() {
            let mut arrived = 0;
            for &index in members {
                let member = &mut parties.state.members[index as usize];
                if !member.has_left {
                    let person = crowd.find(index);
                    (*member, arrived) = (FREE, arrived + usize::from(person.is_none()));
                    walkers
                        .extend(person.and_then(|person| self.walker(&person, walkers.first(), &strangers)));
                }
            }
            let fastest = walkers.iter().map(|walker| walker.speed).fold(f64::MIN_POSITIVE, f64::max);
            walkers.iter_mut().for_each(|walker| walker.to_go += HEAD_START * (1.0 - walker.speed / fastest));
            walkers.sort_by(|a: &Walker, b| b.to_go.total_cmp(&a.to_go));
            parties.review(&self.setup, number, &walkers, arrived, self.time);
            walkers.clear();
        }
        self.parties = Some(parties);
    }

    /// `None` before they set out.
    fn walker(&self, person: &Sample, first: Option<&Walker>, strangers: &Strangers) -> Option<Walker> {
        let (index, plan) = (person.index, self.setup.plan());
        if self.is_yet_to_start(index) {
            return None;
        }
        let (mut position, activity) = (plan.settle(person.position), self.legs.decode(person.route.leg).0);
        let among_strangers = strangers.are_near(position, self.setup.population.party_of(index)?);
        let on_route = || {
            let key = self.field_of(person).filter(|_| !self.is_in_car(position));
            let bearing = key.and_then(|key| self.paths.fields.bearing(key, &Sample { position, ..*person }));
            let least =
                person.route.progress.has_begun().then(|| person.route.progress.least_distance().into());
            bearing.map(|(bearing, _)| bearing.length).or(least)
        };
        let (stage, remaining) = match activity {
            Activity::Goal => (0, on_route()?),
            Activity::Reach { stage, .. } => (stage, on_route()?),
            Activity::Wait { stage, .. } => (stage, 0.0),
            Activity::Walk(direction) => {
                if let Some((period, first)) = plan.period().zip(first) {
                    position -= period.jump(first.position, position);
                }
                (0, -position.dot(direction))
            }
        };
        let (speed, waits) = (self.speeds.of(index), matches!(activity, Activity::Wait { .. }));
        Some(Walker {
            index,
            position,
            speed,
            remaining,
            to_go: remaining - STAGE_LENGTH * stage as f64,
            waits,
            among_strangers,
        })
    }

    /// The others no longer wait for them.
    pub fn leave_party(&mut self, index: u32) {
        let member = self.parties.as_mut().and_then(|parties| parties.state.members.get_mut(index as usize));
        member.into_iter().for_each(|member| *member = Cohesion { has_left: true, ..FREE });
    }

    pub fn waits_for_party(&self, index: u32) -> bool {
        self.parties
            .as_ref()
            .and_then(|parties| parties.state.members.get(index as usize))
            .is_some_and(|member| member.speed == 0.0)
    }

    /// The one that they still belong to.
    pub fn party_of(&self, index: u32) -> Option<usize> {
        let has_left = self.parties.as_ref()?.state.members.get(index as usize)?.has_left;
        self.setup.population.party_of(index).filter(|_| !has_left)
    }
}
