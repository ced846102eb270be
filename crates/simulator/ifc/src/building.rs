//! What a model comes down to, with names, in its own coordinates to a millimetre.

use std::collections::{BTreeMap, HashSet};

use jostle_geometry::{Area, Outline, Station};
use jostle_model::{Segment, Vec2};

use crate::element::{Class, Model, Storey};
use crate::floors::Level;
use crate::stairs::Stairway;
use crate::{Notes, Refusal};

/// A floor belongs to a storey whose elevation is at most this far above it, and has its plain name if it is
/// within that, in m.
const BELOW_STOREY: f64 = 0.6;
/// These have a meaning of their own in a scenario.
const RESERVED: [&str; 2] = ["starts", "sealed"];

/// What holds for any model with such elements.
const ASSUMPTIONS: [(&str, &[Class]); 4] = [
    ("doors stand open and unlocked, and a frame takes 5 cm at each side of one over 70 cm", &[Class::Door]),
    ("windows are no way out", &[Class::Window]),
    ("people can stand under a roof, however low it is", &[Class::Roof]),
    ("stairs and ramps are as wide as their treads, whatever their handrails", &[Class::Stair, Class::Ramp]),
];

pub struct Building {
    /// From the lowest up.
    pub floors: Vec<Floor>,
    pub stairs: Vec<Stair>,
    pub notes: Notes,
}

pub struct Floor {
    pub name: String,
    pub elevation: f64,
    pub walkable: Vec<Outline>,
    pub exits: Vec<Named>,
    /// Each under its name and its long name, which several may share.
    pub spaces: Vec<Named>,
    /// What is indoors and has a way out, and what has none.
    pub starts: Vec<Outline>,
    pub sealed: Vec<Outline>,
}

pub struct Named {
    pub name: String,
    pub outlines: Vec<Outline>,
}

pub struct Stair {
    pub name: String,
    pub is_ramp: bool,
    pub floors: [usize; 2],
    /// Lines across it from the bottom up, each with its elevation, and with the landing that leads to it.
    pub stations: Vec<(Segment, f64, Option<Outline>)>,
}

/// Gives each name once.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    fn give(&mut self, wish: &str, or_else: &str) -> String {
        let wish = if wish.is_empty() { or_else } else { wish };
        let mut names = [wish.to_owned()].into_iter().chain((2..).map(|number| format!("{wish} {number}")));
        names.find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

pub fn assemble(
    model: &Model,
    levels: Vec<Level>,
    stairs: Vec<Stairway>,
    mut notes: Notes,
) -> Result<Building, Refusal> {
    let has_stair = HashSet::<usize>::from_iter(stairs.iter().flat_map(|stair| stair.levels));
    let is_used = |number: usize, level: &Level| {
        has_stair.contains(&number) || level.has_doors || !level.spaces.is_empty() || !level.exits.is_empty()
    };
    let (kept, unused): (Vec<_>, Vec<_>) = levels
        .iter()
        .enumerate()
        .filter(|(_, level)| !level.floor.is_empty())
        .partition(|&(number, level)| is_used(number, level));
    for (_, level) in unused {
        let what = "these levels have no space, door or stair, and are left out";
        notes.warn(what, format!("{:.0} m² at {} m", level.floor.size(), level.elevation));
    }
    if kept.is_empty() {
        return Err("it has no floor with a space, a door or a stair; is it a model of the structure or the services?".into());
    }
    for (what, classes) in ASSUMPTIONS {
        let count = model.of(classes).count();
        if count > 0 {
            notes.assume(what, format!("{count} elements"));
        }
    }
    let own = |point: Vec2| ((point + model.origin) * 1e3).round() / 1e3 + 0.0;
    let outlines = |area: &Area| {
        let parts = Vec::from_iter(area.simplified(0.001).parts().filter(|part| part.size() > 0.01));
        Vec::from_iter(parts.iter().flat_map(Area::outlines).map(|outline| outline.map(own)))
    };
    let (mut ways, mut marks) = (Names::default(), Names(HashSet::from(RESERVED.map(str::to_owned))));
    // The largest floor of a storey gets its plain name.
    let mut by_size = kept.clone();
    by_size.sort_by(|a, b| b.1.floor.size().total_cmp(&a.1.floor.size()));
    let mut names = BTreeMap::from_iter(
        by_size.iter().map(|&(number, level)| (number, floor_name(model, level.elevation, &mut ways))),
    );
    let mut space_names = BTreeMap::new();
    for space in kept.iter().flat_map(|(_, level)| &level.spaces) {
        for name in [&space.name, &space.long_name].into_iter().filter(|name| !name.is_empty()) {
            space_names.entry(name).or_insert_with(|| marks.give(name, ""));
        }
    }
    let mut floors = Vec::new();
    for &(number, level) in &kept {
        let name = names.remove(&number).unwrap_or_default();
        let mut spaces = Vec::new();
        for space in &level.spaces {
            let mut own_names = Vec::from_iter(
                [&space.name, &space.long_name].into_iter().filter_map(|name| space_names.get(name)),
            );
            own_names.dedup();
            spaces.extend(
                own_names
                    .into_iter()
                    .map(|name| Named { name: name.clone(), outlines: outlines(space.footprint()) }),
            );
        }
        let exits = level
            .exits
            .iter()
            .map(|exit| Named { name: marks.give(&exit.name, "exit"), outlines: outlines(&exit.area) });
        let exits = Vec::from_iter(exits);
        exits
            .iter()
            .for_each(|exit| notes.assume("these are the exits", format!("`{}` on `{name}`", exit.name)));
        let [walkable, starts, sealed] = [&level.floor, &level.starts, &level.sealed].map(outlines);
        floors.push(Floor { name, elevation: level.elevation, walkable, exits, spaces, starts, sealed });
    }
    if floors.iter().all(|floor| floor.exits.is_empty()) {
        notes.warn("no door was found that leads outside, so the scenario needs", "[[targets]]");
    }
    let stair = |Stairway { name, is_ramp, levels, stations, .. }: Stairway| {
        let station = |station: &Station| {
            let landing = station.landing.as_ref().and_then(|landing| outlines(landing).pop());
            (
                Segment::new(own(station.line.start), own(station.line.end)),
                (station.elevation * 1e3).round() / 1e3 + 0.0,
                landing,
            )
        };
        Stair {
            name: ways.give(&name, if is_ramp { "ramp" } else { "stair" }),
            is_ramp,
            floors: levels.map(|level| kept.partition_point(|&(number, _)| number < level)),
            stations: stations.iter().map(station).collect(),
        }
    };
    Ok(Building { floors, stairs: stairs.into_iter().map(stair).collect(), notes })
}

fn floor_name(model: &Model, elevation: f64, names: &mut Names) -> String {
    let distance = |storey: &&Storey| (storey.elevation - elevation).abs();
    let nearest = model.storeys.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let below = model.storeys.iter().rfind(|storey| storey.elevation < elevation);
    match nearest.filter(|storey| distance(storey) < BELOW_STOREY).or(below).or(nearest) {
        Some(storey) if distance(&storey) < BELOW_STOREY && !names.0.contains(&storey.name) => {
            names.give(&storey.name, "floor")
        }
        Some(storey) => {
            names.give(format!("{} {:+.2}", storey.name, elevation - storey.elevation).trim(), "")
        }
        None => names.give("", "floor"),
    }
}
