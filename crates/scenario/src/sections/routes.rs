//! `route` and `direction`.

use jostle_geometry::Area;

use super::shapes::direction;
use crate::error::Result;
use crate::syntax::{Item, Table};
use crate::{Course, Distribution, Named, Stage, limits};

pub struct Routes<'a> {
    names: Vec<&'a str>,
    exits: usize,
}

impl<'a> Routes<'a> {
    /// The first `exits` targets make up the default route.
    pub fn new(targets: &'a [Named<Area>], exits: usize) -> Self {
        Self { names: targets.iter().map(|target| target.name.as_str()).collect(), exits }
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
            None if self.exits == 0 => Err(group.item.error(
                "these people have nowhere to go: add a [[targets]] entry, or give them a `direction`",
            )),
            None => Ok(Course::Route(vec![Stage {
                targets: (0..self.exits).collect(),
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
