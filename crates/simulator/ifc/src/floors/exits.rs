//! Which doors lead outside. One too many makes an evacuation look faster, so a door in doubt is no exit.

use jostle_geometry::{Area, swept};
use jostle_model::{Segment, Vec2};

use super::Level;
use crate::Notes;
use crate::element::{Class, Model};
use crate::mesh::height_at;
use crate::nearby::{overlap, union};

/// A door up to this far above the ground, in m, leads onto it.
pub const STREET: f64 = 1.5;
/// From a door, the open air must be in sight within this distance, in m, or within that if a space lies before it.
const CANOPY: f64 = 10.0;
const PORCH: f64 = 3.0;
/// People have left when they are this far past a door, in m, or as far as there is room. Nearer, they would
/// hold up those behind them too little.
const DISTANCES: [f64; 3] = [1.0, 0.6, 0.2];
/// The depth of an exit, and how much wider than its door it is at each side, in m.
const DEPTH: f64 = 0.5;
const FLARE: f64 = 0.3;

pub struct Exit {
    pub name: String,
    pub area: Area,
    /// The ground from the door to the end of the exit.
    pub(super) apron: Area,
}

/// Returns the elevation of the entrances, if there are any.
pub fn open_exits(model: &Model, levels: &mut [Level], notes: &mut Notes) -> Option<f64> {
    let mut outward = Vec::new();
    for (number, level) in levels.iter().enumerate() {
        for doorway in &level.doorways {
            if let [face] =
                Vec::from_iter(doorway.faces().into_iter().filter(|&face| level.is_open_before(face)))[..]
            {
                let name = doorway.door.clone().unwrap_or_else(|| "opening".into());
                let drop = ground_height(model, face.middle() + face.normal())
                    .map(|ground| level.elevation - ground);
                outward.push((number, name, face, doorway.depth, drop));
            }
        }
    }
    // A terrain far below every door is no ground of this building.
    if outward.iter().all(|&(.., drop)| drop.is_some_and(|drop| drop > STREET)) {
        outward.iter_mut().for_each(|(.., drop)| *drop = None);
    }
    let grounded = outward.iter().filter(|(.., drop)| drop.is_none_or(|drop| drop <= STREET));
    let elevations = Vec::from_iter(grounded.map(|&(level, ..)| levels[level].elevation));
    let lowest = *elevations.first()?;
    let street =
        elevations.into_iter().find(|elevation| (elevation - model.datum).abs() < STREET).unwrap_or(lowest);
    for (level, name, face, depth, drop) in outward {
        let (level, is_low) = (&mut levels[level], |elevation: f64| elevation < street + STREET);
        let label = format!("`{name}` at {}", model.show(face.middle(), level.elevation));
        if drop.map_or(is_low(level.elevation), |drop| {
            drop <= STREET && (drop > -STREET || is_low(level.elevation))
        }) {
            level.add_exit(&name, face, depth);
        } else {
            notes.assume("these doors to the outside are above the ground, and are no exits", label);
        }
    }
    Some(street)
}

fn ground_height(model: &Model, point: Vec2) -> Option<f64> {
    let terrain = model.near(&[Class::Terrain], [point.extend(-1e9), point.extend(1e9)]);
    terrain
        .flat_map(|ground| ground.mesh.triangles())
        .filter_map(|face| height_at(face, point))
        .reduce(f64::max)
}

impl Level<'_> {
    fn is_clear(&self, from: Vec2, to: Vec2) -> bool {
        let way = Segment::new(from, to);
        self.barriers.edges().iter().all(|edge| edge.crossing(&way).is_none())
    }

    /// Whether the open air is on the left of a doorway's face. That the walls enclose nothing there is not
    /// enough, since a model may lack a piece of its façade.
    fn is_open_before(&self, face: Segment) -> bool {
        let (outward, start) = (face.normal(), face.middle() + face.normal() * 0.35);
        if self.enclosed.contains(start) {
            return false;
        }
        let is_in_space = |point: Vec2| self.spaces.iter().any(|space| space.footprint().contains(point));
        let is_open_air = |point: Vec2| {
            let is_sheltered = self.slabs.contains(point) && self.covered.contains(point);
            !(is_sheltered || is_in_space(point) || self.enclosed.contains(point))
        };
        let furthest = if is_in_space(start) { PORCH } else { CANOPY };
        [outward, outward.perp(), -outward.perp()].into_iter().any(|way| {
            let mut points = (0..=(furthest / 0.5) as u32).map(|step| start + way * 0.5 * f64::from(step));
            points.find(|&point| is_open_air(point)).is_some_and(|point| {
                let ray = Segment::new(start, point);
                self.is_clear(start, point)
                    && self.doorways.iter().all(|doorway| doorway.line.crossing(&ray).is_none())
            })
        })
    }

    /// Adds ground on the left of a line, with an exit at its far end. The line is the face of a wall this thick.
    pub fn add_exit(&mut self, name: &str, line: Segment, thickness: f64) {
        let (outward, along, middle) =
            (line.normal(), (line.end - line.start).normalize() * FLARE, line.middle());
        let has_room =
            |distance: &f64| self.is_clear(middle + outward * 0.05, middle + outward * (distance + DEPTH));
        let distance = DISTANCES.into_iter().find(has_room).unwrap_or(DISTANCES[2]);
        let wide = Segment::new(line.start - along, line.end + along);
        let doorway = Area::convex(&swept(line.shifted(outward * 0.05), outward * -(thickness + 0.06)));
        let ground = Area::convex(&swept(wide, outward * (distance + DEPTH))).without(&self.enclosed);
        let ground = union([ground, doorway.clone()]).without(&self.barriers);
        let apron = union(ground.parts().filter(|part| overlap(part, &doorway)));
        let area = apron.within(&Area::convex(&swept(wide.shifted(outward * distance), outward * DEPTH)));
        if area.size() > 0.1 {
            self.exits.push(Exit { name: name.into(), area, apron });
        }
    }
}
