//! Who can get where.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use jostle_geometry::NavMeshes;
use jostle_model::Vec2;

use crate::error::{Place, Result};
use crate::local_origin::show;
use crate::{Course, Features, GOAL_REACH, Routing, Stage};

/// Where someone with a body of one class can go: a connected part of that class's free space.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Component {
    class: usize,
    part: u32,
}

pub struct Reachability<'a> {
    routing: Routing,
    features: &'a Features,
    origin: Vec2,
    navmeshes: &'a NavMeshes,
    /// The parts that each class and target have in common.
    parts: RefCell<HashMap<(usize, usize), BTreeSet<u32>>>,
}

impl<'a> Reachability<'a> {
    pub fn new(routing: Routing, features: &'a Features, origin: Vec2, navmeshes: &'a NavMeshes) -> Self {
        Self { routing, features, origin, navmeshes, parts: RefCell::default() }
    }

    /// People who walk straight are taken at their word.
    pub fn is_checked(&self) -> bool {
        self.routing != Routing::Straight && self.navmeshes.plan().walls().faces().next().is_some()
    }

    /// The components that someone at `point` can step into. Those who stand in a gap may have several.
    pub fn components(&self, point: Vec2, radius: f64) -> impl Iterator<Item = Component> {
        let (class, walls) = (self.navmeshes.class_of(radius), self.navmeshes.plan().walls());
        let mesh = self.navmeshes.mesh(class);
        let here = mesh.locate(point);
        let beside = here.is_none().then(|| mesh.spots_in_sight(point, walls).map(|spot| spot.cell));
        here.into_iter()
            .chain(beside.into_iter().flatten())
            .map(move |cell| Component { class, part: mesh.part(cell) })
    }

    fn touches(&self, component: Component, target: usize) -> bool {
        let find = || self.navmeshes.mesh(component.class).parts_in(&self.features.targets[target].shape);
        self.parts
            .borrow_mut()
            .entry((component.class, target))
            .or_insert_with(find)
            .contains(&component.part)
    }

    /// The first stage that cannot be completed within `component`, and the targets that it fails on.
    fn obstacle(&self, component: Component, course: &Course) -> Option<Vec<usize>> {
        let Course::Route(stages) = course else { return None };
        stages.iter().find_map(|Stage { targets, shares, .. }| match shares {
            Some(shares) => {
                let mut used = targets.iter().zip(shares).filter(|(_, share)| **share > 0.0);
                used.find(|(target, _)| !self.touches(component, **target)).map(|(target, _)| vec![*target])
            }
            None => targets.iter().all(|&target| !self.touches(component, target)).then(|| targets.clone()),
        })
    }

    /// The component in which someone can complete `course`, or why there is none.
    pub fn follows(&self, point: Vec2, radius: f64, course: &Course) -> Result<Component, String> {
        if let Some(component) =
            self.components(point, radius).find(|&component| self.obstacle(component, course).is_none())
        {
            return Ok(component);
        }
        let nowhere = Component { class: self.navmeshes.class_of(radius), part: u32::MAX };
        let targets = self
            .obstacle(self.components(point, radius).next().unwrap_or(nowhere), course)
            .unwrap_or_default();
        let names: Vec<String> =
            targets.iter().map(|&target| format!("`{}`", self.features.targets[target].name)).collect();
        let has_room = |&target: &usize| {
            !self.navmeshes.mesh(nowhere.class).parts_in(&self.features.targets[target].shape).is_empty()
        };
        let a_point_gets_there = self
            .components(point, 0.0)
            .any(|component| targets.iter().any(|&target| self.touches(component, target)));
        let cause = match (a_point_gets_there, targets.iter().any(has_room)) {
            (false, _) => "walls close off every way".into(),
            (true, true) => format!("every way is too narrow for a radius of {radius:.2} m"),
            (true, false) => {
                format!("all of it is within a body's radius of {radius:.2} m from a wall; make it deeper")
            }
        };
        Err(format!(
            "the target {} is unreachable from {}: {cause}",
            names.join(" or "),
            show(point, self.origin)
        ))
    }

    pub fn reaches(&self, point: Vec2, radius: f64, goal: Vec2) -> Result<(), String> {
        let (plan, shown) = (self.navmeshes.plan(), |point| show(point, self.origin));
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
        if self.components(point, radius).any(|component| component.part == mesh.part(spot.cell)) {
            return Ok(());
        }
        Err(format!(
            "the goal {} is unreachable from {} with a radius of {radius:.2} m",
            shown(goal),
            shown(point)
        ))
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
