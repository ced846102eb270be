//! `[[groups]]` and `[[sources]]`.

use std::collections::HashSet;

use jostle_model::Model;

use super::features::new_name;
use super::routes::Routes;
use super::shapes::Shapes;
use crate::attributes::{Attribute, PerAttribute};
use crate::draft::{GroupDraft, Listed, Members};
use crate::error::Result;
use crate::files::Files;
use crate::syntax::{Item, Table};
use crate::{Distribution, limits, people_file};

const SHARED_KEYS: [&str; 5] = ["name", "count", "area", "route", "direction"];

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
        for (kind, own_keys) in
            [("group", &["density", "positions", "file"][..]), ("source", &["rate", "from", "until"])]
        {
            let attributes =
                Attribute::ALL.into_iter().filter(|one| kind == "group" || one.declaration().for_sources);
            let keys: Vec<&str> =
                SHARED_KEYS.iter().chain(own_keys).copied().chain(attributes.map(Attribute::key)).collect();
            for (number, item) in (1..).zip(root.each(&format!("{kind}s"))?) {
                let table = item.table(&keys)?;
                let name = table.read("name", |item| new_name(item, &mut names))?;
                let members = if kind == "group" { self.members(&table)? } else { self.source(&table)? };
                let all_have_goals = matches!(&members, Members::Listed(listed) if listed.all_have_goals());
                if !all_have_goals && table.one_of(&["route", "direction"])?.is_none() {
                    unrouted.get_or_insert(item.place());
                }
                groups.push(GroupDraft {
                    place: item.place(),
                    name: name.unwrap_or_else(|| format!("{kind}{number}")),
                    distributions: self.distributions(&table)?,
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

    fn distributions(&self, table: &Table) -> Result<PerAttribute<Distribution>> {
        let mut distributions = PerAttribute::from_fn(|attribute| attribute.default_distribution(self.model));
        for attribute in Attribute::ALL {
            if let Some(item) = table.get(attribute.key()) {
                distributions[attribute] = Distribution::read(&item, attribute.declaration().range.clone())?;
            }
        }
        Ok(distributions)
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
