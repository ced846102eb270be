//! The router: it follows each person along their route, and tells the back end only where they head.

mod cell_list;
mod choices;
mod company;
mod detours;
mod door_states;
mod fields;
mod following;
mod free_speeds;
mod gates;
mod ground;
mod guide;
mod itineraries;
mod legs;
mod narrows;
mod one_way;
mod orders;
mod parties;
mod patch;
mod paths;
mod personal_maps;
mod progress;
mod saving;
mod slopes;
mod smoke;
mod standers;
mod straight;
mod strangers;
mod survey;
mod zones;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use jostle_geometry::{Area, WallIndex};
use jostle_model::{
    Aim, Guidance, LegProgress, Person, RouteState, Router, STEERED_AT_ONCE, Sample, Segment, Vec2,
};
use jostle_scenario::{Attribute, Building, GOAL_REACH, Setup, Surface};
use jostle_simd::prefetch;
use rand::Rng;

use self::free_speeds::FreeSpeeds;
use self::guide::Guide;
pub use self::itineraries::{Itineraries, Leg, Map, Maps, Objective, WayMaps};
use self::legs::{Activity, Legs};
use self::one_way::OneWayDoors;
use self::parties::Parties;
use self::paths::Paths;
use self::progress::Progress;
use crate::traffic::Traffic;

/// A target's own outline is looked at from this distance on, in m.
const IN_VIEW: f64 = 2.0;

/// Those who wait stand still once they are this near the spot that they picked, in m.
const SPOT_RADIUS: f64 = 0.3;

enum LegOutcome {
    Going(Aim),
    /// On to this activity.
    Next(usize),
    /// At this target, or at a personal goal.
    Arrived(Option<u32>),
}

pub struct Navigator {
    setup: Arc<Setup>,
    legs: Legs,
    paths: Paths,
    speeds: FreeSpeeds,
    /// Whether anyone has no speed, or may come to a zone without any.
    has_idlers: bool,
    /// Whether others have a say in anyone's target.
    has_swayed: bool,
    parties: Option<Parties>,
    one_way_doors: Option<OneWayDoors>,
    /// The personal goals that were given during the run, by index.
    new_goals: HashMap<u32, Vec2>,
    pub time: f64,
    pub traffic: Traffic,
    progress: Progress,
    notes: Option<survey::Notes>,
    contacts: standers::Contacts,
    /// When people's waits end.
    wake_ups: Mutex<Vec<(f64, u32)>>,
}

impl Navigator {
    /// Puts `people` on their first legs.
    pub fn new(setup: Arc<Setup>, people: &mut [Person]) -> Self {
        let legs = Legs::new(&setup);
        for (index, (person, member)) in people.iter_mut().zip(&setup.roster).enumerate() {
            let has_goal = setup.goals.get(index).is_some_and(Option::is_some);
            let turn = turn_of(&setup, index as u32);
            let activity =
                if has_goal { Legs::GOAL } else { legs.first_activity(member.group as usize, turn) };
            let class = setup.navmeshes.class_of(setup.routed_radius(index as u32));
            person.route = RouteState::on_leg(legs.leg(activity, class));
        }
        let (parties, one_way_doors) = (Parties::new(&setup), OneWayDoors::new(&setup));
        let has_swayed = setup.map_budget.has_fields
            && setup.groups.iter().any(|group| group.course.has_choice())
            && (parties.is_some() || setup.has_social_pull());
        let speeds_matter = setup.building().is_some()
            || (has_swayed || parties.is_some() || one_way_doors.is_some())
            || !setup.features.hazards.is_empty()
            || !setup.features.zones.is_empty()
            || legs.stages.iter().any(|activities| activities.stage.wait.is_some());
        let traffic = setup.building().map_or_else(Traffic::default, |building| {
            let (mut traffic, entrants) = (
                Traffic::new(building, people.len()),
                setup.sources.first().map(|source| source.people.start),
            );
            let present = (0..).zip(&people[..entrants.unwrap_or(people.len())]);
            present
                .for_each(|(index, person)| traffic.start(building, index, building.fold(person.position)));
            traffic
        });
        Self {
            traffic,
            paths: Paths::new(setup.clone(), people, legs.destinations.clone(), has_swayed),
            speeds: FreeSpeeds::new(setup.clone(), speeds_matter),
            has_idlers: people.iter().any(|person| person.speed == 0.0)
                || setup.features.zones.iter().any(|zone| zone.factor * zone.reverse_factor == 0.0),
            has_swayed,
            parties,
            one_way_doors,
            new_goals: HashMap::new(),
            time: 0.0,
            progress: Progress::default(),
            notes: None,
            contacts: Default::default(),
            wake_ups: Mutex::default(),
            legs,
            setup,
        }
    }

    /// Returns the walls from now on.
    pub fn begin_phase(&mut self, phase: usize) -> Arc<WallIndex> {
        self.paths.begin_phase(phase).plan().walls().clone()
    }

    /// People reckon with the waits at the doors as they are now.
    pub fn watch_doors(&mut self, phase: usize) {
        // A phase may begin a hair before its time.
        self.paths.fields.watch_doors(self.time.max(self.setup.doors.phases[phase].time));
    }

    /// Whether anyone has got further since the last call.
    pub fn take_progress(&mut self) -> bool {
        self.progress.take()
    }

    pub fn take_wake_ups(&mut self) -> impl Iterator<Item = (f64, u32)> {
        self.wake_ups.get_mut().unwrap_or_else(PoisonError::into_inner).drain(..)
    }

    /// The floor field that someone follows.
    fn field_of(&self, person: &Sample) -> Option<fields::Key<'_>> {
        match self.legs.decode(person.route.leg) {
            (Activity::Reach { destination, .. }, class) => {
                self.paths.field(self.paths.end_of(destination), class, self.paths.traveller(person.index))
            }
            (Activity::Goal, class) => self.paths.field(
                self.paths.end_of_goal(person.index)?,
                class,
                self.paths.traveller(person.index),
            ),
            _ => None,
        }
    }

    /// The stops between which someone's route next takes a lift or an escalator. Their position must be settled.
    pub fn ride_ahead(&self, person: &Sample) -> Option<[usize; 2]> {
        self.paths.fields.ride_ahead(self.field_of(person)?, person)
    }

    /// `None` where people walk straight.
    fn routed(&self) -> Option<&Paths> {
        self.setup.map_budget.is_routed.then_some(&self.paths)
    }

    fn is_yet_to_start(&self, index: u32) -> bool {
        self.setup.attribute(Attribute::Start, index) > self.time + 1e-9
    }

    fn is_in_car(&self, position: Vec2) -> bool {
        let surface = |building: &Building| building.levels[building.fold(position).level].surface;
        matches!(self.setup.building().map(surface), Some(Surface::Car(_)))
    }

    fn area(&self, target: usize) -> &Area {
        &self.setup.features.targets[target].shape
    }

    #[inline(always)]
    fn going(&self, Guide { aim, remaining }: Guide, person: &mut Sample) -> LegOutcome {
        self.progress.note(person, remaining);
        LegOutcome::Going(aim)
    }

    #[inline(never)]
    fn to_goal(&self, person: &mut Sample, class: usize) -> LegOutcome {
        let goal = self.goal_of(person.index).unwrap_or(person.position);
        let direct = straight::to_point(person.position, goal);
        let replan_distance = direct.remaining - GOAL_REACH;
        if replan_distance <= 0.0 {
            self.paths.release(person.index);
            return LegOutcome::Arrived(None);
        }
        let routed = self.routed().and_then(|paths| paths.to_goal(goal, class, person));
        // The last steps may leave the mesh.
        let mut guide =
            routed.filter(|guide| guide.remaining > GOAL_REACH && guide.leads_on()).unwrap_or(direct);
        guide.aim.replan_distance = guide.aim.replan_distance.min(replan_distance);
        self.going(guide, person)
    }

    #[inline(always)]
    fn to_targets(
        &self,
        person: &mut Sample,
        class: usize,
        stage: usize,
        destination: usize,
        stride: Vec2,
    ) -> LegOutcome {
        let (targets, position) = (&self.legs.destinations[destination], person.position);
        let mut guide = if let Some(paths) = self.routed()
            && let Some(guide) = paths.to_end(paths.end_of(destination), class, person)
            && guide.leads_on()
        {
            guide
        } else {
            straight::to_areas(position, targets.iter().map(|&target| self.area(target)))
        };
        let in_view = IN_VIEW + stride.abs().element_sum();
        let is_in_view = |area: &Area| {
            area.may_be_within(position, in_view) && area.distance_to_bounds(position) < in_view
        };
        for &target in targets.iter().filter(|&&target| is_in_view(self.area(target))) {
            let area = self.area(target);
            let gap = area.nearest(position).distance(position);
            // A thin target can be passed within one step.
            let jumped = || {
                area.edges()
                    .iter()
                    .any(|edge| edge.crossing(&Segment::new(position - stride, position)).is_some())
            };
            if gap < 1e-9 || area.contains(position) || (gap < stride.length() && jumped()) {
                return self.reached(stage, target, person.index);
            }
            guide.aim.replan_distance = guide.aim.replan_distance.min(gap);
        }
        self.going(guide, person)
    }

    fn reached(&self, stage: usize, target: usize, index: u32) -> LegOutcome {
        let activities = &self.legs.stages[stage];
        match activities
            .stage
            .targets
            .iter()
            .position(|&choice| choice == target)
            .filter(|_| activities.stage.wait.is_some())
        {
            Some(choice) => LegOutcome::Next(activities.wait(choice)),
            None => self.after(stage, target, index),
        }
    }

    fn after(&self, stage: usize, target: usize, index: u32) -> LegOutcome {
        self.legs.stages[stage].next.map_or(LegOutcome::Arrived(Some(target as u32)), |next| {
            LegOutcome::Next(self.legs.stages[next].first(turn_of(&self.setup, index)))
        })
    }

    #[inline(never)]
    fn wait(&self, person: &mut Sample, stage: usize, target: usize) -> LegOutcome {
        let draw_for = |index: u32| {
            let mut rng = crate::random([
                self.setup.settings.seed,
                self.setup.member(index).id.into(),
                stage as u64 + 1,
            ]);
            (self.legs.stages[stage].stage.wait.map_or(0.0, |wait| wait.draw(&mut rng)), rng)
        };
        // All of a party wait as long, but each in a spot of their own.
        let ((wait, _), (_, mut rng)) =
            (draw_for(self.setup.population.first_of(person.index)), draw_for(person.index));
        let progress = &mut person.route.progress;
        if !progress.has_begun() {
            *progress = LegProgress::waiting(self.time + wait);
            self.wake_ups
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .push((progress.wait_end(), person.index));
        }
        if self.time >= progress.wait_end() - 2e-6 * self.setup.settings.dt {
            return self.after(stage, target, person.index);
        }
        // Each picks a spot, or they would all block the way in.
        let (area, plan) = (self.area(target), self.setup.plan());
        let own_level = plan
            .layout()
            .and_then(|_| area.parts().find(|part| part.distance_to_bounds(person.position) < 1.0));
        let (min, max) = own_level.as_ref().unwrap_or(area).bounds();
        let mut spots =
            std::iter::repeat_with(|| min + (max - min) * Vec2::new(rng.random(), rng.random())).take(16);
        let spot = spots
            .find(|&spot| area.contains(spot) && plan.walls().clear(person.position, spot))
            .unwrap_or(person.position);
        let far = spot.distance(person.position) - SPOT_RADIUS;
        let speed = if far > 0.0 { self.speeds.of(person.index).min(far + SPOT_RADIUS) } else { 0.0 };
        LegOutcome::Going(Aim { speed: Some(speed), ..Aim::at(spot - person.position, SPOT_RADIUS / 2.0) })
    }

    fn heed_surroundings(&self, &Sample { index, position, .. }: &Sample, free_speed: f64, aim: &mut Aim) {
        let features = &self.setup.features;
        let mut factor = zones::pace(&features.zones, position, aim);
        if !features.hazards.is_empty() {
            let in_smoke = smoke::pace(&features.hazards, position, self.time, aim);
            (factor, aim.pace) = (factor * in_smoke, aim.pace * in_smoke);
        }
        aim.speed = Some(aim.speed.unwrap_or(free_speed) * factor);
        self.parties.iter().for_each(|parties| parties.heed(index, aim));
        self.one_way_doors.iter().for_each(|doors| doors.heed(position, aim));
    }
}

/// Someone's turn when shares are dealt out. A party has one.
fn turn_of(setup: &Setup, index: u32) -> u32 {
    setup.population.party_of(index).map_or(index, |party| party as u32)
}

impl Router for Navigator {
    /// Finds them on the mesh. Neighbours mostly have one class of body and follow one field, so the first's stand for all.
    fn prepare(&self, people: &mut [Sample]) {
        let Some((first, key)) =
            people.first().and_then(|first| Some((first.route.leg, self.field_of(first)?)))
        else {
            return;
        };
        let (way, mut walks) = (self.paths.fields.first(key), [(Vec2::ZERO, 0); STEERED_AT_ONCE]);
        let is_alike = |person: &&mut Sample| {
            (person.route.leg == first && first != self.legs.leg(Legs::GOAL, key.class))
                || self.field_of(person).is_some_and(|own| own.class == key.class)
        };
        let mut count = 0;
        for (walk, person) in walks.iter_mut().zip(people.iter_mut().filter(is_alike)) {
            (*walk, count) = ((person.position, person.route.cell), count + 1);
            self.traffic.prefetch(person.index);
            self.speeds.prefetch(person.index);
            prefetch(&self.paths.fields.loners, person.index as usize, 1);
        }
        way.mesh().approach(&mut walks[..count]);
        for (&(_, cell), person) in walks.iter().zip(people.iter_mut().filter(is_alike)) {
            person.route.cell = cell;
            way.field.field.prefetch(way.mesh(), cell);
        }
    }

    fn stays(&self, person: &Sample) -> bool {
        let waits = matches!(self.legs.decode(person.route.leg).0, Activity::Wait { .. });
        waits || self.speeds.get(person.index).is_none_or(|speed| speed == 0.0)
    }

    fn steer(&self, person: &mut Sample) -> Guidance {
        // Nobody has taken a step on a leg that they have only just begun.
        let moving = person.route.progress.has_begun();
        let mut stride = if moving { person.velocity * self.setup.settings.dt } else { Vec2::ZERO };
        person.position = self.setup.plan().settle(person.position);
        let spot = self.setup.plan().layout().map(|layout| layout.fold(person.position));
        if let Some(spot) = spot {
            self.traffic.see(person.index, spot);
            if let Some(aim) = self.on_escalator(person, spot) {
                return Guidance::Head(aim);
            }
        }
        loop {
            let (activity, class) = self.legs.decode(person.route.leg);
            let outcome = match activity {
                Activity::Walk(direction) => LegOutcome::Going(Aim::along(direction, 1e9)),
                Activity::Goal => self.to_goal(person, class),
                Activity::Reach { stage, destination } => {
                    self.to_targets(person, class, stage, destination, stride)
                }
                Activity::Wait { stage, target } => self.wait(person, stage, target),
            };
            match outcome {
                LegOutcome::Going(mut aim) => {
                    spot.into_iter().for_each(|spot| self.heed_slope(person.index, spot, &mut aim));
                    if let Some(free_speed) = self.speeds.get(person.index) {
                        self.heed_surroundings(person, free_speed, &mut aim);
                    }
                    // Others know someone who stands by their lack of a heading.
                    if aim.speed.unwrap_or(person.desired_speed) == 0.0 {
                        aim.offset = Vec2::ZERO;
                    }
                    return Guidance::Head(aim);
                }
                LegOutcome::Next(activity) => {
                    self.progress.end_leg(person.index);
                    person.route = RouteState {
                        cell: person.route.cell,
                        ..RouteState::on_leg(self.legs.leg(activity, class))
                    };
                    stride = Vec2::ZERO;
                }
                LegOutcome::Arrived(target) => {
                    self.progress.end_leg(person.index);
                    return Guidance::Leave { target };
                }
            }
        }
    }
}
