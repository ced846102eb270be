//! `[[floors]]`, and the names that stand for them.

use std::collections::HashMap;
use std::ops::Range;

use jostle_geometry::{Area, Role};

use super::Reader;
use crate::building::{Building, Surface};
use crate::draft::Geometry;
use crate::error::{Place, Result, unknown};
use crate::files::Files;
use crate::plan_file::Marks;
use crate::sections::geometry;
use crate::syntax::{Item, Table};
use crate::{Named, limits};

/// One entry, before any stair is cut out of it.
pub struct FloorPlan {
    pub floors: Range<usize>,
    pub walkable: Area,
    pub geometry: Geometry,
    pub marks: Marks,
}

impl Reader<'_> {
    pub(super) fn floors(&mut self, items: &[Item], files: Files) -> Result<Vec<FloorPlan>> {
        let (mut plans, mut corners) = (Vec::new(), 0);
        for (number, item) in (1..).zip(items) {
            let table = item.table(&[&["name", "elevation", "repeat"][..], &geometry::KEYS].concat())?;
            let name = self.new_name(&table, "floor", number)?;
            let elevation = table.read("elevation", |item| item.number_in(limits::ELEVATION))?.unwrap_or(0.0);
            let repeat = table.read("repeat", repeat)?;
            let plan = geometry::plan(&table, files, self.warnings)?;
            let drawing = match plan.as_ref().map(|plan| &plan.storeys[..]) {
                Some([storey]) => Some(&storey.drawing),
                Some(_) => {
                    let cause = "this file has floors of its own; name it under [geometry], or have `jostle import` write a file for each";
                    return Err(table.need("file")?.error(cause));
                }
                None => None,
            };
            let (mut geometry, marks) = geometry::of_table(&table, drawing, self.shapes)?;
            refuse_period(&geometry, &table)?;
            let walkable = geometry
                .walkable
                .take()
                .ok_or_else(|| item.error("a floor needs a `walkable` area or a `file`"))?;
            let (first, (count, height)) = (self.building.floors, repeat.unwrap_or((1, 0.0)));
            corners += count
                * (walkable.edges().len() + geometry.obstacles.edges().len() + 2 * geometry.walls.len());
            if corners > limits::VERTICES {
                return Err(item.error(format!(
                    "with this, the floors have more than {} corners, which is the limit",
                    limits::VERTICES
                )));
            }
            for copy in 0..count {
                let own = if repeat.is_some() {
                    self.claim(format!("{name}{}", copy + 1), item)?
                } else {
                    name.clone()
                };
                // Rounded so that it prints as a user would write it.
                let elevation = ((elevation + copy as f64 * height) * 1e9).round() / 1e9;
                self.add_floor(own, elevation, item.place())?;
            }
            self.building.repeats.extend(repeat.map(|_| (name, first..first + count)));
            plans.push(FloorPlan { floors: first..first + count, walkable, geometry, marks });
        }
        Ok(plans)
    }

    pub(super) fn add_floor(&mut self, name: String, elevation: f64, place: Place) -> Result<()> {
        let floor = self.add_name(name, place);
        self.add_level(floor, floor, Role::Floor, Area::default(), Surface::Flat(elevation))?;
        self.building.floors += 1;
        Ok(())
    }
}

pub fn refuse_period(geometry: &Geometry, table: &Table) -> Result<()> {
    if geometry.periodic {
        let cause = "a floor's edges cannot be joined; this is only for [geometry] without floors";
        return Err(table.need("periodic_x")?.error(cause));
    }
    Ok(())
}

/// The count and the height.
fn repeat(item: &Item) -> Result<(usize, f64)> {
    let table = item.table(&["count", "height"])?;
    let (count, height) = (table.need("count")?, table.need("height")?);
    let copies = count.whole(limits::FLOORS).ok().filter(|&copies| copies > 0);
    let copies =
        copies.ok_or_else(|| count.expected(format!("a whole number from 1 to {}", limits::FLOORS)))?;
    match height.number_in(-1e3..=1e3)? {
        0.0 => Err(height.error("the copies would lie in each other")),
        height => Ok((copies as usize, height)),
    }
}

/// Marks of one name on several floors become one.
pub fn marks(building: &Building, plans: &[FloorPlan]) -> Marks {
    let gather = |kind: fn(&Marks) -> &Vec<Named<Area>>| {
        let (mut all, mut known) = (Vec::<Named<Vec<Area>>>::new(), HashMap::new());
        for plan in plans {
            for Named { name, shape } in kind(&plan.marks) {
                let placed = plan.floors.clone().map(|floor| building.place_area(floor, shape));
                let at = *known.entry(name).or_insert(all.len());
                if at == all.len() {
                    all.push(Named { name: name.clone(), shape: Vec::new() });
                }
                all[at].shape.extend(placed);
            }
        }
        all.into_iter()
            .map(|Named { name, shape }| Named { name, shape: Area::side_by_side(shape) })
            .collect()
    };
    Marks {
        exits: gather(|marks| &marks.exits),
        waypoints: gather(|marks| &marks.waypoints),
        start_areas: gather(|marks| &marks.start_areas),
        areas: gather(|marks| &marks.areas),
        sealed: gather(|marks| &marks.sealed),
        default_starts: gather(|marks| &marks.default_starts),
    }
}

impl Building {
    /// The floors, and then the repeated ones, and then the first `stairs` of the stairs.
    fn known_names(&self, stairs: usize) -> Vec<&str> {
        let (floors, others) = self.names.split_at(self.floors);
        let repeats = self.repeats.iter().map(|(name, _)| name);
        floors.iter().chain(repeats).chain(&others[..stairs]).map(String::as_str).collect()
    }

    /// The levels that one of the known names stands for.
    fn levels_of(&self, known: usize) -> Vec<usize> {
        match known.checked_sub(self.floors) {
            None => vec![known],
            Some(repeat) if repeat < self.repeats.len() => self.repeats[repeat].1.clone().collect(),
            Some(_) => (0..self.levels.len())
                .filter(|&level| self.levels[level].name == known - self.repeats.len())
                .collect(),
        }
    }

    fn named(&self, item: &Item, stairs: usize) -> Result<Vec<usize>> {
        let (known, mut levels) = (self.known_names(stairs), Vec::new());
        for name in item.one_or_more() {
            levels.extend(self.levels_of(name.choice("floor", &known)?));
        }
        levels.sort_unstable();
        match levels.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(item.error(format!("this names `{}` twice", self.name_of(pair[0])))),
            None if levels.is_empty() => Err(item.error("this names no floor")),
            None => Ok(levels),
        }
    }

    /// For a name or a list of names. They come rising.
    pub(crate) fn floors_named(&self, item: &Item) -> Result<Vec<usize>> {
        self.named(item, 0)
    }

    /// The same, where a stair may be named too.
    pub(crate) fn levels_named(&self, item: &Item) -> Result<Vec<usize>> {
        self.named(item, self.stairs.len())
    }

    /// The one floor or single flight of this name.
    pub fn level_named(&self, name: &str) -> Result<usize, String> {
        use unicode_normalization::UnicodeNormalization;
        let known = self.known_names(self.stairs.len());
        let alike = || known.iter().position(|other| other.nfc().eq(name.nfc()));
        let found = known.iter().position(|&other| other == name).or_else(alike);
        match self.levels_of(found.ok_or_else(|| unknown("floor", name, &known))?)[..] {
            [level] => Ok(level),
            _ => Err(format!("`{name}` stands for several floors or flights; name one floor")),
        }
    }
}
