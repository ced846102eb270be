//! What the router learns from looking at the whole crowd: who blocks the way, who is alone, and who heads where.

use jostle_model::{Dynamics, Sample, Vec2};
use jostle_scenario::{Attribute, Routing, Setup, Surface};

use super::Navigator;
use super::cell_list::CellList;
use super::company::{COMPANY, Census};
use super::legs::Activity;
use super::standers::{Roles, blockers};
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
    census: Census,
    roles: Roles,
    cells: CellList,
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
        let mut notes = self.notes.take().unwrap_or_default();
        let (Notes { census, roles, cells }, mut sightings) = (&mut notes, Vec::new());
        let (setup, plan) = (&self.setup, self.setup.plan());
        crowd.sample(&mut |person| {
            let Sample { index, velocity, desired_speed, route, .. } = person;
            let position = plan.settle(person.position);
            if let Some((layout, building)) = plan.layout().zip(setup.building()) {
                let spot = layout.fold(position);
                if let Surface::Car(_) = building.levels[spot.level].surface {
                    return;
                }
                census.images.extend(layout.images(spot, COMPANY));
            }
            let (place, has_begun) = (census.indices.len() as u32, route.progress.has_begun());
            census.indices.push(index);
            census.positions.push(position);
            let is_held = || has_begun || self.is_yet_to_start(index);
            // Someone who waits for their party soon goes on, and one whom a door has just stopped still walks.
            let only_pauses = || {
                self.waits_for_party(index)
                    || (desired_speed > 0.0 && has_begun && is_at_turnstile(setup, position))
            };
            if (desired_speed == 0.0 || velocity == Vec2::ZERO && is_held()) && !only_pauses() {
                return roles.standers.push(place);
            }
            let travels =
                || !matches!(self.legs.decode(route.leg).0, Activity::Walk(_) | Activity::Wait { .. });
            if has_begun && (!is_on_host || travels()) {
                roles.walkers.push(place);
            }
            if setup.settings.routing == Routing::Quickest
                && let Some(key) = self.field_of(&person)
            {
                let is_queueing = has_begun && velocity.length_squared() < (QUEUEING * desired_speed).powi(2);
                let person = Sample { position, ..person };
                let ahead = || self.paths.fields.gate_ahead(key, &person);
                let free = self.has_swayed.then(|| self.field_of(&self.unswayed(&person))).flatten();
                sightings.push(Sighting {
                    end: self.paths.fields.journey_of(free.unwrap_or(key)),
                    target: free.and_then(|_| Some(self.target_ahead(&person)? as u32)),
                    x: position.x,
                    y: position.y,
                    gate: is_queueing.then(ahead).flatten(),
                });
            }
        });
        let fields = &mut self.paths.fields;
        let is_due = fields.blockers().len() <= FEW_BLOCKERS
            || ((self.time / SURVEY_INTERVAL).round() as u64).is_multiple_of(SURVEYS_PER_LOOK);
        let radius = |index| setup.attribute(Attribute::Radius, index);
        let have_changed = is_due
            && fields.set_blockers(blockers(
                fields.blockers(),
                (census, roles),
                radius,
                cells,
                &mut self.contacts,
            ));
        fields.set_sightings(sightings);
        census.find_loners(cells, &mut fields.loners);
        census.clear();
        roles.standers.clear();
        roles.walkers.clear();
        self.notes = Some(notes);
        self.see_smoke(self.time);
        have_changed
    }

    /// With `quickest`, routes reckon with the smoke of this moment from now on.
    pub fn see_smoke(&mut self, time: f64) {
        let hazards = self.setup.features.hazards.list.iter();
        let seen = hazards.filter(|_| self.setup.settings.routing == Routing::Quickest);
        self.paths.fields.set_air(seen.map(|hazard| hazard.air_at(time)).collect());
    }
}

fn is_at_turnstile(setup: &Setup, position: Vec2) -> bool {
    let point = |position: Vec2| setup.building().map_or(position, |building| building.fold(position).point);
    setup.features.doors.iter().filter(|door| door.is_turnstile()).any(|door| {
        let middle = door.line.middle();
        door.line.shifted(point(middle) - middle).distance(point(position)) < AT_TURNSTILE
    })
}
