//! Targets, zones, doors and what is measured.

use std::collections::HashSet;

use jostle_geometry::Area;
use jostle_model::Vec2;

use super::placing::Wells;
use super::routes::Exits;
use super::shapes::{Shapes, direction};
use crate::draft::Places;
use crate::error::{Place, Result};
use crate::plan_file::Marks;
use crate::syntax::{Item, Table};
use crate::{Door, Features, MeasuringLine, Named, StairKind, Zone, limits};

pub fn read(
    root: &Table,
    marks: Marks,
    shapes: &mut Shapes,
    places: &mut Places,
) -> Result<(Features, Exits)> {
    shapes.named = [&marks.start_areas[..], &marks.exits, &marks.waypoints, &marks.areas].concat();
    shapes.default_starts = marks.default_starts.into_iter().next().map(|starts| starts.shape);
    let mut own_places = Vec::new();
    let mut targets = named(root.each("targets")?, "area", &mut own_places, |table| {
        shapes.whole_area(table, Wells::Refused)
    })?;
    shapes.named.splice(0..0, targets.iter().cloned());
    let own = targets.len();
    let [with_exits, _] = [marks.exits, marks.waypoints].map(|marks| {
        for mark in marks {
            if targets.iter().all(|known| known.name != mark.name) {
                targets.push(mark);
            }
        }
        targets.len()
    });
    let used = if own == 0 { with_exits } else { own };
    let exits = Exits { used, passed_over: used..with_exits, marked: own..with_exits };
    places.targets = own_places.into_iter().map(Some).collect();
    places.targets.resize(targets.len(), None);

    let (zones, doors) = (root.each("zones")?, root.each("doors")?);
    for items in [&zones, &doors, &root.each("hazards")?] {
        // These names serve only to address an entry in a setting.
        let mut taken = HashSet::new();
        for item in items {
            item.any_table()?.read("name", |name| new_name(name, &mut taken))?;
        }
    }
    let (lines, areas) = (root.each("measuring_lines")?, root.each("measuring_areas")?);
    let features = Features {
        targets,
        zones: on_each_floor(&zones, &mut places.zones, |item| zone(item, shapes))?,
        doors: on_each_floor(&doors, &mut places.doors, |item| door(item, shapes))?,
        measuring_lines: named(lines, "line", &mut places.measuring_lines, |table| {
            Ok(MeasuringLine {
                line: shapes.line(&table.need("line")?)?,
                levels: shapes.levels(table, Wells::Allowed)?,
            })
        })?,
        measuring_areas: named(areas, "area", &mut places.measuring_areas, |table| {
            shapes.whole_area(table, Wells::Allowed)
        })?,
        sealed: Area::side_by_side(marks.sealed.into_iter().map(|rooms| rooms.shape)),
        hazards: Default::default(),
        building: shapes.local_origin.building.clone(),
    };
    Ok((features, exits))
}

fn on_each_floor<T>(
    items: &[Item],
    places: &mut Vec<Place>,
    mut copies: impl FnMut(&Item) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let mut all = Vec::new();
    for item in items {
        all.extend(copies(item)?);
        places.resize(all.len(), item.place());
    }
    Ok(all)
}

/// A name that is not empty, and not among those `taken`.
pub fn new_name(item: &Item, taken: &mut HashSet<String>) -> Result<String> {
    match item.text()? {
        "" => Err(item.error("a name must not be empty")),
        name if !taken.insert(name.to_owned()) => Err(item.error(format!("the name `{name}` is used twice"))),
        name => Ok(name.to_owned()),
    }
}

fn named<T>(
    items: Vec<Item>,
    key: &str,
    places: &mut Vec<Place>,
    mut shape: impl FnMut(&Table) -> Result<T>,
) -> Result<Vec<Named<T>>> {
    let mut taken = HashSet::new();
    let each = items.iter().map(|item| {
        let table = item.table(&["name", key, "floor"])?;
        places.push(item.place());
        Ok(Named { name: new_name(&table.need("name")?, &mut taken)?, shape: shape(&table)? })
    });
    each.collect()
}

fn zone(item: &Item, shapes: &mut Shapes) -> Result<Vec<Zone>> {
    let table = item.table(&["name", "area", "factor", "direction", "reverse_factor", "floor"])?;
    let read_factor = |item: &Item| item.number_in(0.01..=10.0);
    let (areas, factor) = (shapes.areas(&table, Wells::Allowed)?, read_factor(&table.need("factor")?)?);
    let (direction, reverse_factor) =
        match (table.read("direction", direction)?, table.read("reverse_factor", read_factor)?) {
            (Some(direction), Some(reverse_factor)) => (direction, reverse_factor),
            (None, None) => (Vec2::ZERO, factor),
            _ => return Err(item.error("`direction` and `reverse_factor` go together")),
        };
    let flight = |level: usize| shapes.building()?.flight(level);
    if areas.iter().any(|&(level, _)| matches!(flight(level), Some((_, StairKind::Escalator(_))))) {
        return Err(item.error("people stand on an escalator, so no zone slows them there; set its `speed`"));
    }
    Ok(areas.into_iter().map(|(_, area)| Zone { area, direction, factor, reverse_factor }).collect())
}

fn door(item: &Item, shapes: &mut Shapes) -> Result<Vec<Door>> {
    let table = item.table(&["name", "line", "opens", "closes", "max_flow", "one_way", "floor"])?;
    let mut changes = Vec::new();
    for (key, opens) in [("opens", true), ("closes", false)] {
        for time in table.get(key).iter().flat_map(Item::one_or_more) {
            changes.push((time.number_in(limits::TIME)?, opens));
        }
    }
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    let starts_closed = changes.first().is_some_and(|&(_, opens)| opens);
    if let Some(pair) = changes.windows(2).find(|pair| pair[0].1 == pair[1].1 || pair[0].0 == pair[1].0) {
        let (first, second) = (pair[0].0, pair[1].0);
        return Err(
            item.error(format!("it must open and close by turns, but does not at {first} s and {second} s"))
        );
    }
    let changes: Vec<f64> = changes.iter().map(|change| change.0).collect();
    let max_flow = table.read("max_flow", |item| item.number_in(limits::DOOR_FLOW))?;
    let one_way = table.read("one_way", Item::flag)?.unwrap_or(false);
    let door =
        |line| Door { line, threshold: line, starts_closed, changes: changes.clone(), max_flow, one_way };
    Ok(shapes.lines(&table)?.into_iter().map(door).collect())
}
