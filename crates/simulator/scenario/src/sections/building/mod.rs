//! `[[floors]]`, `[[stairs]]`, `[[stairwells]]` and `[[lifts]]`.

mod clashes;
mod cutting;
mod floors;
mod lifts;
mod planned;
mod stairs;
mod stairways;
mod stairwells;

use std::collections::HashSet;

use jostle_geometry::{Area, LevelShape, Role};
use jostle_model::{Slot, Vec2};

use self::cutting::Cuts;
use super::features::new_name;
use super::shapes::Shapes;
use crate::building::{Building, Level, Surface};
use crate::error::{Place, Result};
use crate::files::Files;
use crate::limits;
use crate::plan_file::{Marks, Plan};
use crate::syntax::{Item, Table};

/// The building so far.
struct Reader<'a> {
    building: Building,
    shapes: &'a mut Shapes,
    warnings: &'a mut Vec<String>,
    taken: HashSet<String>,
    /// Where each of the building's names was defined.
    places: Vec<Place>,
    cuts: Cuts,
    reach: f64,
    /// The names of the stairs that have a `headroom`. Real ones may pass each other closely.
    as_built: HashSet<usize>,
}

/// Where a building's floors come from.
pub enum Floors<'a> {
    /// The entries of `[[floors]]`.
    Listed(Vec<Item<'a>>),
    /// The plan file of `[geometry]`, with the table that names it.
    Planned(Plan, Table<'a>),
}

/// The marks of the plan files come in layout coordinates. Walls and people are seen as far as `reach` through
/// a joint.
pub fn read(
    root: &Table,
    floors: Floors,
    reach: f64,
    files: Files,
    shapes: &mut Shapes,
    warnings: &mut Vec<String>,
) -> Result<(Building, Marks)> {
    let (building, taken, places, cuts, as_built) = Default::default();
    let mut reader = Reader { building, shapes, warnings, taken, places, cuts, reach, as_built };
    let plans = match floors {
        Floors::Listed(items) => reader.floors(&items, files)?,
        Floors::Planned(plan, table) => reader.planned(&plan, &table)?,
    };
    for (number, item) in (1..).zip(root.each("stairs")?) {
        reader.stair(number, &item)?;
    }
    for (number, item) in (1..).zip(root.each("stairwells")?) {
        reader.stairwell(number, &item)?;
    }
    reader.check_crossings()?;
    reader.cut_floors(&plans)?;
    reader.warn_of_low_ceilings();
    for (number, item) in (1..).zip(root.each("lifts")?) {
        reader.lift(number, &item)?;
    }
    reader.add_escalator_stops();
    let mut building = reader.building;
    lay_out(&mut building).map_err(|cause| reader.places[0].error(cause))?;
    let marks = floors::marks(&building, &plans);
    Ok((building, marks))
}

/// For a scenario without floors.
pub fn refuse_ways_up(root: &Table) -> Result<()> {
    for key in ["stairs", "stairwells", "lifts"] {
        if let Some(item) = root.each(key)?.first() {
            return Err(item.error("this needs [[floors]] to join, in place of [geometry]"));
        }
    }
    Ok(())
}

fn lay_out(building: &mut Building) -> Result<(), String> {
    let extent = |level: &Level| <[Vec2; 2]>::from(level.shape.area.bounds()).map(|corner| corner.y);
    let slots = Slot::side_by_side(building.levels.iter().map(extent));
    building.levels.iter_mut().zip(&slots).for_each(|(level, &slot)| level.shape.slot = slot);
    if slots[slots.len() - 1].end > limits::LAYOUT {
        return Err(format!(
            "side by side, the floors and flights are over {} km long, which is the limit",
            limits::LAYOUT / 1e3
        ));
    }
    Ok(())
}

impl Reader<'_> {
    /// The name in `table`, or else one made of `stem` and `number`. It must be new.
    fn new_name(&mut self, table: &Table, stem: &str, number: usize) -> Result<String> {
        let Some(item) = table.get("name") else {
            return self.claim(format!("{stem}{number}"), &table.item);
        };
        let name = new_name(&item, &mut self.taken)?;
        if name.contains(char::is_control) {
            return Err(item.error(
                "this name goes into each row of the trajectories, and must not hold a tab or a line break",
            ));
        }
        Ok(name)
    }

    fn claim(&mut self, name: String, item: &Item) -> Result<String> {
        if self.taken.insert(name.clone()) {
            Ok(name)
        } else {
            Err(item.error(format!("the name `{name}` is used twice")))
        }
    }

    /// Returns its place among the building's names.
    fn add_name(&mut self, name: String, place: Place) -> usize {
        self.places.push(place);
        self.building.names.push(name);
        self.building.names.len() - 1
    }

    fn add_level(
        &mut self,
        name: usize,
        floor: usize,
        role: Role,
        area: Area,
        surface: Surface,
    ) -> Result<usize> {
        if self.building.levels.len() == limits::LEVELS {
            let cause = format!(
                "this makes over {} floors, flights and landings, which is the limit",
                limits::LEVELS
            );
            return Err(self.places[name].error(cause));
        }
        let shape = LevelShape { slot: Slot::default(), area, thin_walls: Vec::new(), role };
        self.building.levels.push(Level { shape, name, surface, floor });
        Ok(self.building.levels.len() - 1)
    }

    /// The `floors` of a stairwell or a lift, from the lowest up.
    fn served(&self, table: &Table) -> Result<Vec<usize>> {
        let (building, given) = (&self.building, table.get("floors"));
        let mut floors =
            given.as_ref().map_or(Ok((0..building.floors).collect()), |item| building.floors_named(item))?;
        floors.sort_by(|&a, &b| building.elevation(a).total_cmp(&building.elevation(b)));
        let item = given.as_ref().unwrap_or(&table.item);
        match floors.windows(2).find(|pair| building.elevation(pair[0]) == building.elevation(pair[1])) {
            Some(&[a, b]) => {
                let [a, b] = [a, b].map(|floor| building.name_of(floor));
                Err(item.error(format!(
                    "`{a}` and `{b}` have the same elevation; list one of them under `floors`"
                )))
            }
            _ if floors.len() < 2 => Err(item.error("it must serve at least two floors")),
            _ => Ok(floors),
        }
    }
}
