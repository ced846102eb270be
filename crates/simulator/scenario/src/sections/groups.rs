//! `[[groups]]` and `[[sources]]`.

use std::collections::HashSet;

use jostle_geometry::Area;
use jostle_model::Model;

use super::features::new_name;
use super::placing::Wells;
use super::profiles::{self, Profiles};
use super::routes::Routes;
use super::shapes::Shapes;
use crate::attributes::Attribute;
use crate::draft::{GroupDraft, Listed, Members};
use crate::error::Result;
use crate::files::Files;
use crate::syntax::{Item, Table};
use crate::{Course, Distribution, Group, limits, people_file};

const SHARED_KEYS: [&str; 7] = ["name", "count", "area", "route", "direction", "floor", "party_size"];

pub struct Reader<'a> {
    pub files: Files<'a>,
    pub model: &'a Model,
    pub shapes: &'a mut Shapes,
    pub routes: Routes<'a>,
    pub profiles: &'a Profiles<'a>,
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
            let keys: Vec<&str> = SHARED_KEYS
                .iter()
                .chain(own_keys)
                .chain(&profiles::KEYS)
                .copied()
                .chain(attributes.map(Attribute::key))
                .collect();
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
                let name = name.unwrap_or_else(|| format!("{kind}{number}"));
                let group = self.group(&table, name, self.routes.read(&table, all_have_goals)?, &members)?;
                let number = groups.last().map_or(0, |last: &GroupDraft| last.number + 1);
                let draft =
                    |members| GroupDraft { place: item.place(), number, group: group.clone(), members };
                groups.extend(members.into_iter().map(draft));
            }
        }
        if let Some(place) = unrouted {
            let doubts = self.routes.doubts(groups.iter().map(|draft| &draft.group.course));
            self.warnings.extend(doubts.map(|doubt| place.warning(format!("without a `route`, {doubt}"))));
        }
        if let Some(group) =
            groups.iter().find(|draft| self.routes.ends_on_several_floors(&draft.group.course))
        {
            let doubt = "these people leave at the exits of the plan files, which are on several floors";
            self.warnings.push(group.place.warning(doubt));
        }
        if groups.is_empty() {
            self.warnings
                .push(root.item.place().warning("there is nobody to simulate: add a [[groups]] entry"));
        }
        Ok(groups)
    }

    /// Who they are, and where they go.
    fn group(&mut self, table: &Table, name: String, course: Course, members: &[Members]) -> Result<Group> {
        let (mut group, own) =
            (Group::of_adults(name, course, self.model), self.profiles.traits(table, self.warnings)?);
        for attribute in Attribute::ALL {
            group.distributions[attribute] =
                own.distributions[attribute].unwrap_or(group.distributions[attribute]);
        }
        let listed = members.iter().flat_map(|members| match members {
            Members::Listed(listed) => &listed.profiles[..],
            _ => &[],
        });
        group.cohorts = self.profiles.cohorts(table, &own, listed.flatten().copied())?;
        group.party_size = table.read("party_size", party_size)?;
        let is_source = members.iter().any(|members| matches!(members, Members::Released { .. }));
        let idle = idle_keys(&group, table, is_source);
        self.warnings.extend(idle.map(|doubt| table.item.place().warning(doubt)));
        Ok(group)
    }

    /// The `area` on each floor. Without one, it is all of that floor, or what its plan file has for `starts`.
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
            let starts = self.shapes.default_starts.as_ref();
            let Some(building) = self.shapes.building() else { return starts.cloned() };
            let parts = starts.into_iter().flat_map(Area::parts);
            let own = Area::side_by_side(parts.filter(|part| building.fold(part.bounds().0).level == level));
            Some(if own.is_empty() {
                building.levels[level].shape.area.shifted(building.shift(level))
            } else {
                own
            })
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
                                let profiles = Vec::from_iter(self.profiles.names.iter().map(String::as_str));
                                people_file::read(
                                    &file,
                                    floors,
                                    &profiles,
                                    &mut self.shapes.local_origin,
                                    self.warnings,
                                )
                            }
                        }
                        .map(|listed| Members::Listed(Box::new(listed)))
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

fn party_size(item: &Item) -> Result<Distribution> {
    match Distribution::read(item, limits::PARTY_SIZE)? {
        size @ (Distribution::Fixed(_) | Distribution::Uniform { .. })
            if size.bounds().iter().any(|bound| bound.fract() != 0.0) =>
        {
            Err(item.error("the sizes of parties are whole numbers"))
        }
        size => Ok(size),
    }
}

/// What a group or its profiles ask for to no effect.
fn idle_keys(group: &Group, table: &Table, is_source: bool) -> impl Iterator<Item = &'static str> {
    let stages = group.course.stages();
    let is_chosen =
        |target: &usize| stages.iter().any(|stage| stage.is_choice() && stage.targets.contains(target));
    let familiar = || group.cohorts.iter().flat_map(|cohort| &cohort.traveller.familiar);
    let doubts = [
        (
            is_source && group.cohorts.iter().any(|cohort| cohort.distributions[Attribute::Start].is_some()),
            "the `start` of a profile has no effect on a source, whose people come at its `rate`",
        ),
        (
            familiar().next().is_some() && !familiar().any(is_chosen),
            "`familiar` has no effect, since their route leaves no choice between those targets and others",
        ),
        (
            table.get("familiar_detour").is_some() && familiar().next().is_none(),
            "`familiar_detour` has no effect without `familiar`",
        ),
        (
            table.get(Attribute::SocialPull.key()).is_some() && !group.course.has_choice(),
            "`social_pull` has no effect, since their route leaves no choice of targets",
        ),
    ];
    doubts.into_iter().filter_map(|(is_so, doubt)| is_so.then_some(doubt))
}
