//! `route` and `direction`.

use std::collections::BTreeSet;
use std::ops::Range;

use jostle_geometry::Area;
use jostle_model::Vec2;

use super::shapes::direction;
use crate::error::Result;
use crate::syntax::{Item, Table};
use crate::{Course, Distribution, Features, Named, Stage, limits};

/// Which of the targets, by number, a group without a route takes for exits.
pub struct Exits {
    /// From the first on.
    pub used: usize,
    /// The plan file's, where the scenario has targets of its own.
    pub passed_over: Range<usize>,
    /// The plan file's, used or not.
    pub marked: Range<usize>,
}

pub struct Routes<'a> {
    names: Vec<&'a str>,
    exits: Exits,
    /// For each target, the lowest and highest number of its floors if it is a plan file's exit.
    exit_floors: Vec<Option<[usize; 2]>>,
}

impl<'a> Routes<'a> {
    pub fn new(Features { targets, building, .. }: &'a Features, exits: Exits) -> Self {
        let floors = |(number, target): (usize, &Named<Area>)| {
            let building = building.as_ref().filter(|_| exits.marked.contains(&number))?;
            Some(<[Vec2; 2]>::from(target.shape.bounds()).map(|corner| building.fold(corner).level))
        };
        let exit_floors = targets.iter().enumerate().map(floors).collect();
        Self { names: targets.iter().map(|target| target.name.as_str()).collect(), exits, exit_floors }
    }

    /// Whether a course ends at exits of plan files that lie on several floors, as those of a repeated floor do.
    pub fn ends_on_several_floors(&self, course: &Course) -> bool {
        let Course::Route(stages) = course else { return false };
        let ends = stages.last().into_iter().flat_map(|stage| &stage.targets);
        BTreeSet::from_iter(ends.filter_map(|&target| self.exit_floors[target]).flatten()).len() > 1
    }

    /// Why the default route may not be what was meant, given all the courses.
    pub fn doubts<'c>(&self, courses: impl Iterator<Item = &'c Course>) -> impl Iterator<Item = String> {
        let (mut ends, mut stops) = (BTreeSet::<usize>::new(), BTreeSet::new());
        for course in courses {
            if let Course::Route(stages) = course
                && let [earlier @ .., last] = &stages[..]
                && !earlier.is_empty()
            {
                stops.extend(earlier.iter().flat_map(|stage| &stage.targets));
                ends.extend(&last.targets);
            }
        }
        let stop = stops.difference(&ends).find(|&&target| target < self.exits.used).map(|&target| {
            format!("these people may leave at `{}`, which is only a stop for others", self.names[target])
        });
        let unused = self.exits.passed_over.clone().next().map(|target| {
            let name = self.names[target];
            format!("these people leave at the scenario's targets, and never at the plan file's `{name}`")
        });
        stop.into_iter().chain(unused)
    }

    pub fn read(&self, group: &Table, all_have_goals: bool) -> Result<Course> {
        match group.one_of(&["route", "direction"])? {
            Some(("route", route)) => {
                let stages =
                    route.one_or_more().iter().map(|item| self.stage(item)).collect::<Result<Vec<_>>>()?;
                if stages.is_empty() {
                    Err(route.error("a route needs a stage"))
                } else {
                    Ok(Course::Route(stages))
                }
            }
            Some((_, item)) => Ok(Course::Direction(direction(&item)?)),
            None if all_have_goals => Ok(Course::Route(Vec::new())),
            None if self.exits.used == 0 => Err(group.item.error(
                "these people have nowhere to go: add a [[targets]] entry, or give them a `direction`",
            )),
            None => Ok(Course::Route(vec![Stage {
                targets: (0..self.exits.used).collect(),
                shares: None,
                wait: None,
            }])),
        }
    }

    fn stage(&self, item: &Item) -> Result<Stage> {
        if !item.is_table() {
            return Ok(Stage { targets: self.targets(item)?, shares: None, wait: None });
        }
        let table = item.table(&["to", "shares", "wait"])?;
        let targets = self.targets(&table.need("to")?)?;
        let shares = table.read("shares", |item| shares(item, targets.len()))?;
        Ok(Stage {
            targets,
            shares,
            wait: table.read("wait", |item| Distribution::read(item, limits::TIME))?,
        })
    }

    fn targets(&self, item: &Item) -> Result<Vec<usize>> {
        let targets = item
            .one_or_more()
            .iter()
            .map(|name| name.choice("target", &self.names))
            .collect::<Result<Vec<_>>>()?;
        if targets.is_empty() { Err(item.error("a stage needs a target")) } else { Ok(targets) }
    }
}

fn shares(item: &Item, targets: usize) -> Result<Vec<f64>> {
    let shares = item.list()?.map(|share| share.number_in(0.0..=1e9)).collect::<Result<Vec<_>>>()?;
    let total: f64 = shares.iter().sum();
    if shares.len() != targets || total == 0.0 {
        return Err(
            item.error(format!("give one share for each of the {targets} targets, not all of them 0"))
        );
    }
    Ok(shares.iter().map(|share| share / total).collect())
}
