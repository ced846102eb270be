//! What the router learns from looking at the whole crowd: who blocks the way, who is alone, and who heads where.

use jostle_model::{Dynamics, Sample, Vec2};
use jostle_scenario::{Attribute, Routing, Setup};

use super::Navigator;
use super::company::{COMPANY, Company};
use super::legs::Activity;
use super::standers::Standers;
use crate::saved::Sighting;
use crate::simulation::SURVEY_INTERVAL;

/// Below this share of their desired speed people are queueing.
const QUEUEING: f64 = 0.5;

/// A door stops people this near to it, in m.
const AT_TURNSTILE: f64 = 0.3;

/// A change among the blockers may cost new fields. While there are more than this many, only every so many
/// surveys look for changes.
const FEW_BLOCKERS: usize = 4;
const SURVEYS_PER_LOOK: u64 = 5;

/// Kept from one survey to the next, for its memory.
#[derive(Default)]
pub(super) struct Notes {
    company: Company,
    standers: Standers,
    /// The largest radius among so many people.
    widest: f64,
    measured: usize,
}

impl Navigator {
    /// Whether someone blocks the way, or may never walk.
    pub fn knows_of_standers(&self) -> bool {
        self.has_idlers || !self.paths.fields.blockers().is_empty()
    }

    /// On a device, legs are numbered otherwise, and nobody waits. Returns whether the blockers have changed.
    pub fn survey(&mut self, crowd: &mut dyn Dynamics, is_on_host: bool) -> bool {
        if !self.setup.map_budget.has_fields {
            return false;
        }
        let (mut notes, mut sightings) = (self.notes.take().unwrap_or_default(), Vec::new());
        let (Notes { company, standers, widest, measured }, mut loners) =
            (&mut notes, std::mem::take(&mut self.paths.fields.loners));
        let (setup, plan) = (&self.setup, self.setup.plan());
        let seeks_blockers = self.paths.fields.blockers().len() <= FEW_BLOCKERS
            || ((self.time / SURVEY_INTERVAL).round() as u64).is_multiple_of(SURVEYS_PER_LOOK);

        company.begin(&mut loners, setup.enrolled());
        standers.places.clear();
        let mut anyone_walks = false;
        self.look_at(crowd, |person| {
            let stands = self.stands(person);
            let stays = || self.setup.attribute(Attribute::Start, person.index) > self.time + SURVEY_INTERVAL;
            company.first_look((person.index, person.position), !(stands && stays()), &mut loners);
            anyone_walks |= !stands;
            if stands {
                standers.places.extend(seeks_blockers.then_some((person.index, person.position)));
            } else if setup.settings.routing == Routing::Quickest {
                sightings.extend(self.sighting(person).map(|sighting| (person.index, sighting)));
            }
        });

        if !anyone_walks && self.contacts.is_empty() && self.paths.fields.blockers().is_empty() {
            standers.places.clear();
        }
        let (seeks_walkers, radius) =
            (!standers.places.is_empty(), |index| setup.attribute(Attribute::Radius, index));
        let added = std::mem::replace(measured, setup.enrolled())..setup.enrolled();
        *widest = added.map(|index| radius(index as u32)).fold(*widest, f64::max);
        standers.index(if seeks_walkers { setup.enrolled() } else { 0 }, *widest);
        if company.narrow_down(&loners) || seeks_walkers {
            self.look_at(crowd, |person| {
                let &Sample { index, position, route, .. } = person;
                company.second_look(position, &mut loners);
                if let Some(layout) = plan.layout() {
                    let images = layout.images(layout.fold(position), COMPANY);
                    images.for_each(|image| company.second_look(image, &mut loners));
                }
                let travels =
                    || !matches!(self.legs.decode(route.leg).0, Activity::Walk(_) | Activity::Wait { .. });
                if seeks_walkers
                    && route.progress.has_begun()
                    && !self.stands(person)
                    && (!is_on_host || travels())
                {
                    let range = standers.touching();
                    let images = plan
                        .layout()
                        .into_iter()
                        .flat_map(|layout| layout.images(layout.fold(position), range));
                    for place in [position].into_iter().chain(images) {
                        standers.note_walker((index, place), is_slow(person));
                    }
                }
            });
        }

        let fields = &mut self.paths.fields;
        let have_changed = seeks_blockers
            && fields.set_blockers(standers.blockers(fields.blockers(), radius, &mut self.contacts));
        sightings.sort_unstable_by_key(|&(index, _)| index);
        fields.set_sightings(sightings.into_iter().map(|(_, sighting)| sighting).collect());
        // Before its first step a crowd is in no order, and takes far more notes.
        let is_typical = self.time > 0.0;
        (fields.loners, self.notes) = (loners, is_typical.then_some(notes));
        self.see_smoke(self.time);
        have_changed
    }

    /// Visits all who are not in a lift, in any order, at their settled positions.
    #[inline]
    fn look_at(&self, crowd: &mut dyn Dynamics, mut visitor: impl FnMut(&Sample)) {
        let has_lifts = self.setup.building().is_some_and(|building| !building.lifts.is_empty());
        crowd.sample_unordered(&mut |person| {
            let person = Sample { position: self.setup.plan().settle(person.position), ..person };
            if !(has_lifts && self.is_in_car(person.position)) {
                visitor(&person);
            }
        });
    }

    #[inline]
    fn stands(&self, &Sample { index, position, velocity, desired_speed, route, .. }: &Sample) -> bool {
        let is_held = || route.progress.has_begun() || self.is_yet_to_start(index);
        // Someone who waits for their party soon goes on, and one whom a door has just stopped still walks.
        let only_pauses = || {
            self.waits_for_party(index)
                || (desired_speed > 0.0
                    && route.progress.has_begun()
                    && is_at_turnstile(&self.setup, position))
        };
        (desired_speed == 0.0 || velocity == Vec2::ZERO && is_held()) && !only_pauses()
    }

    fn sighting(&self, person: &Sample) -> Option<Sighting> {
        let key = self.field_of(person)?;
        let is_queueing = person.route.progress.has_begun() && is_slow(person);
        let free = self.has_swayed.then(|| self.field_of(&self.unswayed(person))).flatten();
        Some(Sighting {
            end: self.paths.fields.journey_of(free.unwrap_or(key)),
            target: free.and_then(|_| Some(self.target_ahead(person)? as u32)),
            x: person.position.x,
            y: person.position.y,
            gate: is_queueing.then(|| self.paths.fields.gate_ahead(key, person)).flatten(),
        })
    }

    /// With `quickest`, routes reckon with the smoke of this moment from now on.
    pub fn see_smoke(&mut self, time: f64) {
        let hazards = self.setup.features.hazards.list.iter();
        let seen = hazards.filter(|_| self.setup.settings.routing == Routing::Quickest);
        self.paths.fields.set_air(seen.map(|hazard| hazard.air_at(time)).collect());
    }
}

fn is_slow(person: &Sample) -> bool {
    person.velocity.length_squared() < (QUEUEING * person.desired_speed).powi(2)
}

fn is_at_turnstile(setup: &Setup, position: Vec2) -> bool {
    let point = |position: Vec2| setup.building().map_or(position, |building| building.fold(position).point);
    setup.features.doors.iter().filter(|door| door.is_turnstile()).any(|door| {
        let middle = door.line.middle();
        door.line.shifted(point(middle) - middle).distance(point(position)) < AT_TURNSTILE
    })
}
