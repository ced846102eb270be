//! Where others have a say in the choice of a target: a party takes one, and some follow those whom they see.
//!
//! Whoever would choose otherwise by themselves is put on the leg to that one target, until the next survey.

use std::collections::BTreeMap;

use jostle_model::{Dynamics, Edit, Sample};
use jostle_scenario::Attribute;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Navigator;
use super::legs::Activity;

/// People look at this many of the nearest who are in sight within this distance, in m.
const WATCHED: usize = 8;
const SIGHT: f64 = 10.0;
/// No more than this many are tried, which bounds the cost beside a crowded room.
const TRIED: usize = 3 * WATCHED;

/// Another target must seem this much nearer, in m, before people change to it.
const HYSTERESIS: f64 = 1.0;

/// Someone on their way to a target.
struct Bound {
    /// With a settled position.
    person: Sample,
    stage: usize,
    target: usize,
    walks: bool,
}

type Neighbours = RTree<GeomWithData<[f64; 2], usize>>;

impl Navigator {
    /// Whether others may ever change someone's target.
    pub(super) fn is_swayed(&self, index: u32) -> bool {
        self.setup.population.party_of(index).is_some()
            || self.setup.attribute(Attribute::SocialPull, index) > 0.0
    }

    /// The target that someone's route ends at. Their position must be settled.
    pub(super) fn target_ahead(&self, person: &Sample) -> Option<usize> {
        let (Activity::Reach { destination, .. }, _) = self.legs.decode(person.route.leg) else {
            return None;
        };
        match self.legs.destinations[destination][..] {
            [only] => Some(only),
            _ => self.paths.fields.bearing(self.field_of(person)?, person)?.1,
        }
    }

    /// Someone as they would be if nobody had a say.
    pub(super) fn unswayed(&self, person: &Sample) -> Sample {
        match self.legs.decode(person.route.leg) {
            (Activity::Reach { stage, .. }, class) if self.legs.stages[stage].stage.is_choice() => {
                on_leg(person, self.legs.leg(self.legs.stages[stage].any, class))
            }
            _ => *person,
        }
    }

    /// Each chooses in turn and sees what those before have chosen, or two would only swap targets.
    pub fn choose_targets(&mut self, crowd: &mut dyn Dynamics) {
        if !self.has_swayed {
            return;
        }
        let (is_watched, mut everyone) = (self.setup.has_social_pull(), Vec::new());
        crowd.sample(&mut |person| {
            everyone
                .extend((is_watched || self.is_swayed(person.index)).then(|| self.bound(person)).flatten());
        });
        let walkers = everyone.iter().enumerate().filter(|(_, one)| is_watched && one.walks);
        let entries = walkers.map(|(at, one)| GeomWithData::new(one.person.position.to_array(), at));
        let neighbours = RTree::bulk_load(entries.collect());

        let mut units: BTreeMap<(u32, usize), Vec<usize>> = BTreeMap::new();
        for (at, &Bound { person: Sample { index, .. }, stage, .. }) in everyone.iter().enumerate() {
            if self.legs.stages[stage].stage.is_choice() && self.is_swayed(index) {
                units.entry((self.setup.population.first_of(index), stage)).or_default().push(at);
            }
        }
        for ((_, stage), unit) in units {
            let own_choice = |&at: &usize| self.target_ahead(&self.unswayed(&everyone[at].person));
            let own = Vec::from_iter(unit.iter().map(own_choice));
            let Some(choice) = self.best_choice(&unit, &own, &everyone, &neighbours) else { continue };
            let activities = &self.legs.stages[stage];
            for (&at, own) in unit.iter().zip(own) {
                let (Bound { person, target, .. }, chosen) =
                    (&mut everyone[at], activities.stage.targets[choice]);
                let activity = if own == Some(chosen) { activities.any } else { activities.reach(choice) };
                let leg = self.legs.leg(activity, self.class_on(person.route.leg));
                if leg != person.route.leg {
                    self.progress.set_back(person.index);
                    crowd.edit(person.index, Edit::Redirect(leg));
                }
                *target = chosen;
            }
        }
    }

    fn bound(&self, person: Sample) -> Option<Bound> {
        let position = self.setup.plan().settle(person.position);
        let (Activity::Reach { stage, .. }, _) = self.legs.decode(person.route.leg) else { return None };
        if self.speeds.of(person.index) == 0.0 || self.is_in_car(position) {
            return None;
        }
        let (walks, person) = (!self.is_yet_to_start(person.index), Sample { position, ..person });
        Some(Bound { target: self.target_ahead(&person)?, person, stage, walks })
    }

    /// The place among its stage's targets of the one that a party, or one person, takes.
    fn best_choice(
        &self,
        unit: &[usize],
        own: &[Option<usize>],
        everyone: &[Bound],
        neighbours: &Neighbours,
    ) -> Option<usize> {
        let members = || unit.iter().map(|&at| &everyone[at]);
        let (activities, size) = (&self.legs.stages[everyone[unit[0]].stage], unit.len() as f64);
        // By target, how much nearer it seems than it is.
        let mut pulls: BTreeMap<usize, f64> = own.iter().flatten().map(|&target| (target, 0.0)).collect();
        for member in members() {
            *pulls.entry(member.target).or_default() += HYSTERESIS / size;
            let pull = self.setup.attribute(Attribute::SocialPull, member.person.index);
            let seen =
                if pull > 0.0 { self.seen_by(&member.person, everyone, neighbours) } else { Vec::new() };
            // Counting themselves too makes one other weigh less than many.
            seen.iter().for_each(|&target| {
                *pulls.entry(target).or_default() += pull / (seen.len() + 1) as f64 / size
            });
        }
        let choices = pulls.into_iter().filter_map(|(target, pull)| {
            Some((activities.stage.targets.iter().position(|&other| other == target)?, pull))
        });
        let choices = Vec::from_iter(choices);
        if let [(only, _)] = choices[..] {
            return Some(only);
        }
        let seeming_cost = |(choice, pull): (usize, f64)| {
            let cost = |Bound { person, .. }: &Bound| {
                let person =
                    on_leg(person, self.legs.leg(activities.reach(choice), self.class_on(person.route.leg)));
                Some(self.paths.fields.bearing(self.field_of(&person)?, &person)?.0.cost)
            };
            Some((members().map(cost).sum::<Option<f64>>()? / size - pull, choice))
        };
        choices
            .into_iter()
            .filter_map(seeming_cost)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, choice)| choice)
    }

    /// The targets of those whom someone sees, but for their own party.
    fn seen_by(&self, person: &Sample, everyone: &[Bound], neighbours: &Neighbours) -> Vec<usize> {
        let (population, walls) = (&self.setup.population, self.setup.plan().walls());
        let nearest =
            neighbours.nearest_neighbor_iter(&person.position.to_array()).map(|entry| &everyone[entry.data]);
        nearest
            .take_while(|other| other.person.position.distance(person.position) < SIGHT)
            .filter(|other| population.first_of(other.person.index) != population.first_of(person.index))
            .take(TRIED)
            .filter(|other| walls.clear(person.position, other.person.position))
            .take(WATCHED)
            .map(|other| other.target)
            .collect()
    }
}

fn on_leg(person: &Sample, leg: u32) -> Sample {
    Sample { route: jostle_model::RouteState { leg, ..person.route }, ..*person }
}
