//! Who can get where.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use jostle_geometry::NavMeshes;
use jostle_model::Vec2;

use super::network::Network;
use crate::door_schedule::Passages;
use crate::error::{Place, Result};
use crate::local_origin::LocalOrigin;
use crate::{Course, Features, GOAL_REACH, MapBudget, Routing, Stage, StairKind, Uses};

/// Where someone with a body of one class can walk: a connected part of that class's free space.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Component {
    class: usize,
    uses: Uses,
    part: u32,
}

pub struct Reachability<'a> {
    routing: Routing,
    features: &'a Features,
    origin: &'a LocalOrigin,
    passages: &'a Passages,
    navmeshes: &'a NavMeshes,
    budget: &'a MapBudget,
    networks: RefCell<BTreeMap<(usize, Uses), Rc<Network>>>,
}

impl<'a> Reachability<'a> {
    pub(crate) fn new(
        routing: Routing,
        features: &'a Features,
        origin: &'a LocalOrigin,
        passages: &'a Passages,
        budget: &'a MapBudget,
    ) -> Self {
        let navmeshes = &*passages.navmeshes;
        Self { routing, features, origin, passages, navmeshes, budget, networks: RefCell::default() }
    }

    /// People who walk straight are taken at their word.
    pub fn is_checked(&self) -> bool {
        self.routing != Routing::Straight && self.navmeshes.plan().walls().faces().next().is_some()
    }

    fn network(&self, class: usize, uses: Uses) -> Rc<Network> {
        let new = || Rc::new(Network::new(self.passages, self.features.building.as_deref(), class, uses));
        self.networks.borrow_mut().entry((class, uses)).or_insert_with(new).clone()
    }

    /// The components that someone at `point` can step into. Those who stand in a gap may have several.
    fn components(&self, point: Vec2, radius: f64, uses: Uses) -> impl Iterator<Item = Component> {
        let (class, walls) = (self.navmeshes.class_of(radius), self.navmeshes.plan().walls());
        let (network, mesh) = (self.network(class, uses), self.navmeshes.mesh(class));
        let here = network.mesh.locate(point);
        let beside = here.is_none().then(|| mesh.spots_in_sight(point, walls));
        let own = network.clone();
        let beside = beside.into_iter().flatten().filter_map(move |spot| own.cell_of(mesh, spot));
        here.into_iter().chain(beside).map(move |cell| Component {
            class,
            uses,
            part: network.mesh.part(cell),
        })
    }

    /// The parts of a target that can be reached.
    fn arrivals(&self, Component { class, uses, part }: Component, target: usize) -> Vec<u32> {
        self.network(class, uses).arrivals(part, target, &self.features.targets[target].shape)
    }

    fn touches(&self, component: Component, target: usize) -> bool {
        !self.arrivals(component, target).is_empty()
    }

    /// The targets of the first stage that cannot be completed. An escalator may leave no way back, so each stage
    /// is tried from wherever the one before it can end.
    fn obstacle(&self, component: Component, course: &Course) -> Option<Vec<usize>> {
        let Course::Route(stages) = course else { return None };
        let mut starts = vec![component];
        for Stage { targets, shares, .. } in stages {
            let mut ends = Vec::new();
            let is_used =
                |&(at, _): &(usize, &[usize])| shares.as_ref().is_none_or(|shares| shares[at] > 0.0);
            for (_, choice) in
                targets.chunks(if shares.is_some() { 1 } else { targets.len() }).enumerate().filter(is_used)
            {
                for &start in &starts {
                    let before = ends.len();
                    ends.extend(
                        choice
                            .iter()
                            .flat_map(|&target| self.arrivals(start, target))
                            .map(|part| Component { part, ..start }),
                    );
                    if ends.len() == before {
                        return Some(choice.to_vec());
                    }
                }
            }
            ends.sort_unstable();
            ends.dedup();
            starts = ends;
        }
        None
    }

    /// Only floor fields lead over escalators and lifts, and through one-way doors.
    fn routed(&self, uses: Uses, has_field: bool) -> Uses {
        if has_field && self.budget.has_fields { uses } else { uses.on_foot() }
    }

    /// Why there is no way, if other `uses` than the `routed` ones would give one.
    fn for_lack_of_uses(&self, uses: Uses, has_way: impl Fn(Uses) -> bool) -> Option<String> {
        if has_way(uses) {
            let way = if has_way(uses.on_foot().with_one_way_doors()) {
                "a one-way door"
            } else {
                "an escalator or a lift"
            };
            return Some(format!(
                "the way takes {way}, which an exact path cannot; give them a target, or fewer goals"
            ));
        }
        self.features.building.as_ref()?;
        let mut slim = uses;
        slim.lift_places = 1;
        if has_way(slim) {
            return Some(format!("no lift on the way has the {} places that they fill", uses.lift_places));
        }
        let lacking = (0..Uses::NAMES.len()).find(|&way| has_way(uses.with(way)));
        has_way(uses.with_all()).then(|| match lacking {
            Some(way) => format!("the way takes {}, which their `uses` leaves out", Uses::NAMES[way]),
            None => "every way takes something that their `uses` leaves out".into(),
        })
    }

    /// The component in which someone can complete `course`, or why there is none.
    pub fn follows(
        &self,
        point: Vec2,
        radius: f64,
        given: Uses,
        course: &Course,
    ) -> Result<Component, String> {
        self.follows_among(&BTreeSet::new(), point, radius, given, course)
    }

    /// The same, but quicker in the components where that is `known` to be so.
    pub(super) fn follows_among(
        &self,
        known: &BTreeSet<Component>,
        point: Vec2,
        radius: f64,
        given: Uses,
        course: &Course,
    ) -> Result<Component, String> {
        let is_open =
            |component: &Component| known.contains(component) || self.obstacle(*component, course).is_none();
        let open = |uses| self.components(point, radius, uses).find(is_open);
        let uses = self.routed(given, true);
        if let Some(component) = open(uses) {
            return Ok(component);
        }
        let nowhere = Component { class: self.navmeshes.class_of(radius), uses, part: u32::MAX };
        let targets = self
            .obstacle(self.components(point, radius, uses).next().unwrap_or(nowhere), course)
            .unwrap_or_default();
        let names: Vec<String> =
            targets.iter().map(|&target| format!("`{}`", self.features.targets[target].name)).collect();
        let has_room = |&target: &usize| {
            !self.navmeshes.mesh(nowhere.class).parts_in(&self.features.targets[target].shape).is_empty()
        };
        let a_point_gets_there = self.components(point, 0.0, uses).any(|component| {
            self.obstacle(component, course).as_ref() != Some(&targets)
                && targets.iter().any(|&target| self.touches(component, target))
        });
        let cause = match (a_point_gets_there, a_point_gets_there && targets.iter().any(has_room)) {
            (false, _) if !self.passages.one_way.is_empty() => {
                "walls close off every way, or it leads backwards through a one-way door".into()
            }
            (false, _)
                if self.features.building.as_ref().is_some_and(|building| {
                    building.stairs.iter().any(|kind| matches!(kind, StairKind::Escalator(_)))
                }) =>
            {
                "walls close off every way, or no stair leads there and no escalator runs that way".into()
            }
            (false, _) if self.features.building.is_some() => {
                "walls close off every way, or no stair leads there".into()
            }
            (false, _) => "walls close off every way".into(),
            (true, true) => format!("every way is too narrow for a radius of {radius:.2} m"),
            (true, false) => {
                format!("all of it is within a body's radius of {radius:.2} m from a wall; make it deeper")
            }
        };
        let cause = self.for_lack_of_uses(given, |uses| open(uses).is_some()).unwrap_or(cause);
        Err(format!(
            "the target {} is unreachable from {}: {cause}",
            names.join(" or "),
            self.origin.show(point)
        ))
    }

    pub fn reaches(&self, point: Vec2, radius: f64, uses: Uses, goal: Vec2) -> Result<(), String> {
        let (plan, shown) = (self.navmeshes.plan(), |point| self.origin.show(point));
        let mesh = self.navmeshes.mesh(self.navmeshes.class_of(radius));
        let near = |spot: &jostle_geometry::MeshPoint| {
            !plan.is_enclosed() && !plan.floor().contains(goal) || spot.point.distance(goal) < GOAL_REACH
        };
        let Some(spot) = mesh.spots_in_sight(goal, plan.walls()).next().filter(near) else {
            let cause = if plan.is_walkable(goal) {
                "too close to a wall to be reached"
            } else {
                "outside the walkable area"
            };
            return Err(format!("the goal {} is {cause}", shown(goal)));
        };
        let has_way = |uses: Uses| {
            self.components(point, radius, uses).any(|Component { class, part, .. }| {
                let network = self.network(class, uses);
                network.cell_of(mesh, spot).is_some_and(|cell| network.leads(part, network.mesh.part(cell)))
            })
        };
        let has_rides = self.features.building.is_some() || !self.passages.one_way.is_empty();
        if has_way(self.routed(uses, has_rides && self.budget.shared_goals.contains(&goal))) {
            return Ok(());
        }
        let cause = self
            .for_lack_of_uses(uses, has_way)
            .map_or(format!(" with a radius of {radius:.2} m"), |cause| format!(": {cause}"));
        Err(format!("the goal {} is unreachable from {}{cause}", shown(goal), shown(point)))
    }

    /// Warnings about the alternatives that nobody in these components can choose.
    pub fn idle_targets(
        &self,
        components: &BTreeSet<Component>,
        course: &Course,
        place: &Place,
    ) -> Vec<String> {
        let Course::Route(stages) = course else { return Vec::new() };
        let targets = stages.iter().flat_map(|stage| &stage.targets);
        let idle = targets.filter(|&&target| {
            !components.is_empty() && components.iter().all(|&component| !self.touches(component, target))
        });
        let name = |target: usize| &self.features.targets[target].name;
        idle.map(|&target| {
            place.warning(format!(
                "the target `{}` is unreachable for these people, who use the others",
                name(target)
            ))
        })
        .collect()
    }
}
