//! `[[groups]]` and `[[sources]]`.

use std::collections::HashSet;

use jostle_model::Model;

use super::features::new_name;
use super::routes::Routes;
use super::shapes::Shapes;
use crate::draft::{GroupDraft, Listed, Members, Traits};
use crate::error::Result;
use crate::files::Files;
use crate::syntax::{Item, Table};
use crate::{Distribution, defaults, limits, people_file};

const SHARED_KEYS: [&str; 8] = ["name", "count", "area", "speed", "radius", "mass", "route", "direction"];

pub struct Reader<'a> {
    pub files: Files<'a>,
    pub model: &'a Model,
    pub shapes: &'a mut Shapes,
    pub routes: Routes<'a>,
    pub warnings: &'a mut Vec<String>,
}

impl Reader<'_> {
    /// The groups, and then the sources.
    pub fn read(mut self, root: &Table) -> Result<Vec<GroupDraft>> {
        let (mut groups, mut names, mut unrouted) = (Vec::new(), HashSet::new(), None);
        for (kind, own_keys) in [
            ("group", &["density", "positions", "file", "start"][..]),
            ("source", &["rate", "from", "until"]),
        ] {
            for (number, item) in (1..).zip(root.each(&format!("{kind}s"))?) {
                let table = item.table(&[&SHARED_KEYS, own_keys].concat())?;
                let name = table.read("name", |item| new_name(item, &mut names))?;
                let members = if kind == "group" { self.members(&table)? } else { self.source(&table)? };
                let all_have_goals = matches!(&members, Members::Listed(listed) if listed.all_have_goals());
                if !all_have_goals && table.one_of(&["route", "direction"])?.is_none() {
                    unrouted.get_or_insert(item.place());
                }
                groups.push(GroupDraft {
                    place: item.place(),
                    name: name.unwrap_or_else(|| format!("{kind}{number}")),
                    traits: self.traits(&table)?,
                    course: self.routes.read(&table, all_have_goals)?,
                    members,
                });
            }
        }
        if let Some(place) = unrouted {
            let doubts = self.routes.doubts(groups.iter().map(|group| &group.course));
            self.warnings.extend(doubts.map(|doubt| place.warning(format!("without a `route`, {doubt}"))));
        }
        if groups.is_empty() {
            self.warnings
                .push(root.item.place().warning("there is nobody to simulate: add a [[groups]] entry"));
        }
        Ok(groups)
    }

    fn traits(&self, table: &Table) -> Result<Traits> {
        let read = |key, domain, default| {
            table.get(key).map_or(Ok(default), |item| Distribution::read(&item, domain))
        };
        let default = defaults::traits(self.model);
        Ok(Traits {
            speed: read("speed", limits::SPEED, default.speed)?,
            radius: read("radius", limits::RADIUS, default.radius)?,
            mass: read("mass", limits::MASS, default.mass)?,
            start: read("start", limits::TIME, default.start)?,
        })
    }

    fn members(&mut self, table: &Table) -> Result<Members> {
        let missing = || table.item.error("say who is in it, with `count`, `density`, `positions` or `file`");
        let (key, item) = table.one_of(&["count", "density", "positions", "file"])?.ok_or_else(missing)?;
        table.one_of(&["positions", "file", "area"])?;
        let area = table.read("area", |item| self.shapes.area(item))?;
        Ok(match key {
            "count" => Members::Counted { count: count(&item)?, area },
            "density" => Members::Dense { density: item.number_in(0.0..=100.0)?, area },
            "positions" => {
                let mut listed = Listed { place: item.place(), ..Listed::default() };
                for position in item.list()? {
                    listed.push(self.shapes.point(&position)?, position.line().unwrap_or(0));
                }
                Members::Listed(listed)
            }
            _ => Members::Listed(people_file::read(
                &self.files.named(item.text()?),
                &mut self.shapes.local_origin,
                self.warnings,
            )?),
        })
    }

    fn source(&mut self, table: &Table) -> Result<Members> {
        let rate = table.need("rate")?.number_in(1e-6..=1e6)?;
        let from = table.read("from", |item| item.number_in(limits::TIME))?.unwrap_or(0.0);
        let count = match table.one_of(&["count", "until"])? {
            Some(("count", item)) => count(&item)?,
            Some((_, item)) => {
                ((item.number_in(from..=*limits::TIME.end())? - from) * rate - 1e-9).ceil() as usize
            }
            None => return Err(table.item.error("say when it stops, with `until` or `count`")),
        };
        Ok(Members::Released { count, area: Some(self.shapes.area(&table.need("area")?)?), from, rate })
    }
}

fn count(item: &Item) -> Result<usize> {
    Ok(item.whole(limits::PEOPLE as u64)? as usize)
}
