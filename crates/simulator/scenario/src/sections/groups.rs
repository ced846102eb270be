//! `[[groups]]` and `[[sources]]`.

use std::collections::HashSet;

use jostle_geometry::Area;
use jostle_model::Model;

use super::features::new_name;
use super::placing::Wells;
use super::routes::Routes;
use super::shapes::Shapes;
use crate::attributes::{Attribute, PerAttribute};
use crate::draft::{GroupDraft, Listed, Members};
use crate::error::Result;
use crate::files::Files;
use crate::syntax::{Item, Table};
use crate::{Distribution, Uses, limits, people_file};

const SHARED_KEYS: [&str; 7] = ["name", "count", "area", "route", "direction", "floor", "uses"];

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
                let all_have_goals = members
                    .iter()
                    .all(|members| matches!(members, Members::Listed(listed) if listed.all_have_goals()));
                if !all_have_goals && table.one_of(&["route", "direction"])?.is_none() {
                    unrouted.get_or_insert(item.place());
                }
                let (name, group) = (
                    name.unwrap_or_else(|| format!("{kind}{number}")),
                    groups.last().map_or(0, |last: &GroupDraft| last.group + 1),
                );
                let (distributions, course) =
                    (self.distributions(&table)?, self.routes.read(&table, all_have_goals)?);
                let uses = self.uses(&table)?;
                groups.extend(members.into_iter().map(|members| GroupDraft {
                    place: item.place(),
                    group,
                    uses,
                    name: name.clone(),
                    distributions,
                    course: course.clone(),
                    members,
                }));
            }
        }
        if let Some(place) = unrouted {
            let doubts = self.routes.doubts(groups.iter().map(|group| &group.course));
            self.warnings.extend(doubts.map(|doubt| place.warning(format!("without a `route`, {doubt}"))));
        }
        if let Some(group) = groups.iter().find(|group| self.routes.ends_on_several_floors(&group.course)) {
            let doubt = "these people leave at the exits of the plan files, which are on several floors";
            self.warnings.push(group.place.warning(doubt));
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

    fn uses(&mut self, table: &Table) -> Result<Uses> {
        let for_floors =
            Attribute::ALL.into_iter().filter(|one| one.needs_floors()).map(Attribute::key).chain(["uses"]);
        let idle = for_floors.filter_map(|key| table.get(key)).filter(|_| self.shapes.building().is_none());
        self.warnings.extend(idle.map(|item| item.place().warning("this has no effect without [[floors]]")));
        let Some(item) = table.get("uses") else { return Ok(Uses::default()) };
        item.one_or_more()
            .iter()
            .map(|way| way.choice("way", &Uses::NAMES))
            .collect::<Result<Vec<_>>>()
            .map(Uses::of)
    }

    /// The `area` on each floor. Without one, it is all of that floor.
    fn areas(&mut self, table: &Table) -> Result<Vec<Option<Area>>> {
        if table.get("area").is_some() {
            return Ok(self
                .shapes
                .areas(table, Wells::Refused)?
                .into_iter()
                .map(|(_, area)| Some(area))
                .collect());
        }
        let whole = |level: usize| {
            self.shapes
                .building()
                .map(|building| building.levels[level].shape.area.shifted(building.shift(level)))
        };
        Ok(self.shapes.levels(table, Wells::Refused)?.into_iter().map(whole).collect())
    }

    /// Those on each floor.
    fn members(&mut self, table: &Table) -> Result<Vec<Members>> {
        let missing = || table.item.error("say who is in it, with `count`, `density`, `positions` or `file`");
        let (key, item) = table.one_of(&["count", "density", "positions", "file"])?.ok_or_else(missing)?;
        table.one_of(&["positions", "file", "area"])?;
        match key {
            "count" => self
                .areas(table)?
                .into_iter()
                .map(|area| Ok(Members::Counted { count: count(&item)?, area }))
                .collect(),
            "density" => {
                let areas = self.areas(table)?.into_iter();
                areas.map(|area| Ok(Members::Dense { density: item.number_in(0.0..=100.0)?, area })).collect()
            }
            _ => {
                let levels = self.shapes.levels(table, Wells::Refused)?;
                levels
                    .iter()
                    .map(|&level| {
                        match key {
                            "positions" => self.positions(&item, level),
                            _ => {
                                let (file, floors) = (
                                    self.files.named(item.text()?),
                                    people_file::Floors { level, is_alone: levels.len() == 1 },
                                );
                                people_file::read(&file, floors, &mut self.shapes.local_origin, self.warnings)
                            }
                        }
                        .map(Members::Listed)
                    })
                    .collect()
            }
        }
    }

    fn positions(&mut self, item: &Item, level: usize) -> Result<Listed> {
        let mut listed = Listed { place: item.place(), ..Listed::default() };
        for position in item.list()? {
            let point = self.shapes.point(&position)?;
            let placed =
                self.shapes.local_origin.place(point, level).map_err(|cause| position.error(cause))?;
            listed.push(placed, position.line().unwrap_or(0));
        }
        Ok(listed)
    }

    fn source(&mut self, table: &Table) -> Result<Vec<Members>> {
        let rate = table.need("rate")?.number_in(1e-6..=1e6)?;
        let from = table.read("from", |item| item.number_in(limits::TIME))?.unwrap_or(0.0);
        let count = match table.one_of(&["count", "until"])? {
            Some(("count", item)) => count(&item)?,
            Some((_, item)) => {
                ((item.number_in(from..=*limits::TIME.end())? - from) * rate - 1e-9).ceil() as usize
            }
            None => return Err(table.item.error("say when it stops, with `until` or `count`")),
        };
        let areas = self.shapes.areas(table, Wells::Refused)?.into_iter();
        Ok(areas.map(|(_, area)| Members::Released { count, area: Some(area), from, rate }).collect())
    }
}

fn count(item: &Item) -> Result<usize> {
    Ok(item.whole(limits::PEOPLE as u64)? as usize)
}
