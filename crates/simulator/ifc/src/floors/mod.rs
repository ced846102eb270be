//! The plan of each level of floor.

mod doorways;
mod exits;
mod finishing;
mod ways_out;

use jostle_geometry::{Area, swept};

use self::doorways::Doorway;
pub use self::exits::{Exit, STREET, open_exits};
pub use self::finishing::finish;
pub use self::ways_out::find_ways_out;
use crate::Notes;
use crate::element::{Class, Element, Model};
use crate::nearby::{layer, overlap, union};
use crate::surfaces::Patch;

/// Floors that differ by less than this in height, in m, are one level.
const STEP: f64 = 0.25;
/// What lies between these heights above a floor, in m, is in people's way. They are no round numbers, so that
/// no face of a model lies exactly on them.
const BODY: [f64; 2] = [0.3013, 1.7513];
/// Joints and cavities up to this wide, in m, are floor.
const JOINT: f64 = 0.12;
/// The same at a door or a stair.
const STRIDE: f64 = 0.5;
/// A gap in the outer wall that is narrower than this, in m, does not make a room part of the outside.
const LEAK: f64 = 0.3;
/// A slab or a roof up to this far above a floor, in m, covers it.
const HIGHEST_CEILING: f64 = 12.0;

#[derive(Default)]
pub struct Level<'a> {
    pub elevation: f64,
    /// Where people can stand, and the same without the stairs.
    pub floor: Area,
    pub free: Area,
    pub spaces: Vec<&'a Element>,
    /// What the walls enclose under a roof, and the spaces.
    pub indoors: Area,
    pub exits: Vec<Exit>,
    pub starts: Area,
    pub sealed: Area,
    pub has_doors: bool,
    /// The slabs, with no regard to walls or holes.
    slabs: Area,
    /// Walls, columns and windows.
    barriers: Area,
    doorways: Vec<Doorway>,
    /// What those two enclose, with themselves.
    enclosed: Area,
    covered: Area,
}

impl Level<'_> {
    pub fn add_floor(&mut self, area: &Area) {
        self.floor = union([&self.floor, &area.without(&self.barriers)]);
    }

    /// Closes the gaps that models leave in the floor at a door, or at the end of a stair.
    pub fn bridge(&mut self, surroundings: &Area) {
        self.add_floor(&self.floor.within(surroundings).closed(STRIDE));
    }
}

/// From the lowest up.
pub fn levels<'a>(model: &'a Model, grounds: Vec<Patch>, notes: &mut Notes) -> Vec<Level<'a>> {
    let grouped = by_height(model, grounds);
    let mut spaces = vec![Vec::new(); grouped.len()];
    for space in model.of(&[Class::Space]) {
        // A space often begins under the screed. One on a split level may begin on the level below.
        let bears = |&level: &usize| {
            let (elevation, ground) = &grouped[level];
            let highest = (space.max.z - space.min.z - BODY[1]).clamp(0.5, 1.5);
            (-0.35..highest).contains(&(elevation - space.min.z))
                && ground.within(space.footprint()).size() > 0.1 * space.footprint().size()
        };
        let bearing = Vec::from_iter((0..grouped.len()).filter(bears));
        if bearing.is_empty() {
            notes.warn(
                "these spaces have no floor to stand on, and are left out",
                format!("`{}`", space.name),
            );
        }
        bearing.into_iter().for_each(|level| spaces[level].push(space));
    }
    let each = grouped.into_iter().zip(spaces);
    each.map(|((elevation, ground), spaces)| level(model, elevation, &ground, spaces, notes)).collect()
}

/// The patch with most floor within the walls sets the elevation of a level, and takes in those within a step.
fn by_height(model: &Model, grounds: Vec<Patch>) -> Vec<(f64, Area)> {
    let weighed = |patch: Patch| {
        let walls = model.near(&[Class::Wall, Class::Barrier], patch.around(0.5, -BODY[0], BODY[1]));
        let corners = Vec::from_iter(walls.flat_map(|wall| [wall.min.truncate(), wall.max.truncate()]));
        (patch.area.within(&Area::hull(&corners)).size() + 1e-3 * patch.area.size(), patch)
    };
    let mut patches = Vec::from_iter(grounds.into_iter().map(weighed));
    patches.sort_by(|a, b| a.1.height.total_cmp(&b.1.height));
    let mut heights = Vec::from_iter(patches.chunk_by(|a, b| a.1.height == b.1.height));
    let weight = |alike: &[(f64, Patch)]| alike.iter().map(|(weight, _)| weight).sum::<f64>();
    heights.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
    let mut levels: Vec<(f64, Vec<&Area>)> = Vec::new();
    for alike in heights {
        let (height, areas) = (alike[0].1.height, alike.iter().map(|(_, patch)| &patch.area));
        match levels.iter_mut().find(|(elevation, _)| (elevation - height).abs() <= STEP) {
            Some((_, known)) => known.extend(areas),
            None => levels.push(((height * 1e3).round() / 1e3 + 0.0, areas.collect())),
        }
    }
    levels.sort_by(|a, b| a.0.total_cmp(&b.0));
    levels.into_iter().map(|(elevation, areas)| (elevation, union(areas))).collect()
}

fn level<'a>(
    model: &'a Model,
    elevation: f64,
    ground: &Area,
    spaces: Vec<&'a Element>,
    notes: &mut Notes,
) -> Level<'a> {
    let band = BODY.map(|height| elevation + height);
    let in_band = |classes: &'a [Class]| model.near(classes, layer(band));
    // Slabs may end at a wall, so its own footprint is the floor of its doorways.
    let is_upright = |wall: &&Element| wall.min.z < band[0] && wall.max.z > band[1];
    let walls = union(in_band(&[Class::Wall]).filter(is_upright).map(Element::footprint)).closed(JOINT);
    let pane = |window: &Element| match window.footprint().within(&walls) {
        within if within.size() > 0.1 * window.footprint().size() => within,
        _ => window.footprint().clone(),
    };
    let windows = in_band(&[Class::Window]).filter(|window| window.min.z < band[0]).map(pane);
    let barriers =
        union(in_band(&[Class::Wall, Class::Barrier]).map(|element| element.between(band)).chain(windows));
    let barriers = barriers.closed(0.01);
    let doors = Vec::from_iter(in_band(&[Class::Door]).filter(|door| (door.min.z - elevation).abs() < 0.4));
    let mut doorways = doorways::find(model, &walls.without(&barriers), &doors, &barriers, notes);
    let thresholds = union(doorways.iter().map(Doorway::area));
    let enclosed = union([&barriers, &thresholds]).closed(LEAK).without_holes();
    doorways.retain(|doorway| overlap(&doorway.area().offset(JOINT), ground));
    let thresholds = union(doorways.iter().map(Doorway::area));

    let above = model.near(&[Class::Slab, Class::Roof], layer([band[1], elevation + HIGHEST_CEILING]));
    let covered = union(above.map(Element::footprint)).closed(0.6).without_holes();
    let has_no_roof =
        spaces.is_empty() && doors.len() > 1 && covered.within(&enclosed).size() < 0.5 * enclosed.size();
    let roofed = if has_no_roof { enclosed.clone() } else { enclosed.within(&covered) };
    let indoors =
        union(spaces.iter().map(|space| space.footprint()).chain([&roofed, &thresholds])).closed(JOINT);

    let frames = union(doorways.iter().flat_map(Doorway::frame));
    let barriers = union([barriers, frames]);
    let floor = union([ground, &thresholds]).closed(JOINT).without(&barriers);
    let (slabs, has_doors) =
        (ground.closed(0.6).without_holes(), doorways.iter().any(|doorway| doorway.door.is_some()));
    let mut level = Level {
        elevation,
        floor,
        spaces,
        indoors,
        has_doors,
        slabs,
        barriers,
        doorways,
        enclosed,
        covered,
        ..Level::default()
    };
    level.bridge(&union(
        level
            .doorways
            .iter()
            .flat_map(Doorway::faces)
            .map(|face| Area::convex(&swept(face.shifted(face.normal() * -0.05), face.normal() * 0.7))),
    ));
    level.indoors =
        union([&level.indoors, &level.floor.within(&thresholds.offset(STRIDE)).within(&level.enclosed)]);
    level
}
