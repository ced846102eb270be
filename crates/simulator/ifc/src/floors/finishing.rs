//! Takes railings and needless outdoor parts from the floors, and adds the ground before the exits.

use jostle_geometry::{Area, swept};

use super::{BODY, Level};
use crate::Notes;
use crate::element::{Class, Model};
use crate::nearby::{layer, overlap, union};
use crate::stairs::Stairway;

/// A railing within this distance of a floor's edge, in m, is that edge.
const AT_EDGE: f64 = 0.2;
/// A smaller part of a floor than this, in m², is a niche or a ledge.
const SMALLEST_ROOM: f64 = 2.0;

pub fn finish(model: &Model, levels: &mut [Level], stairs: &[Stairway], notes: &mut Notes) {
    let mut landings = vec![Vec::new(); levels.len()];
    for (level, line) in stairs.iter().flat_map(Stairway::ends) {
        landings[level].push(Area::convex(&swept(line, line.normal() * 0.3)));
    }
    for (level, landings) in levels.iter_mut().zip(landings) {
        let (aprons, landings) = (union(level.exits.iter().map(|exit| &exit.apron)), union(landings));
        let indoors = level.floor.within(&level.indoors);
        let rooms = Vec::from_iter(indoors.parts().filter(|room| room.size() > SMALLEST_ROOM));
        let is_needed = |part: &Area| {
            let surroundings = part.offset(0.03).without(&aprons.offset(0.1));
            overlap(&surroundings, &landings)
                || rooms.iter().filter(|room| overlap(room, &surroundings)).count() > 1
        };
        let outdoors = level.floor.without(&level.indoors).opened(0.01);
        let (needed, spare): (Vec<_>, Vec<_>) = outdoors.parts().partition(is_needed);
        for part in spare.iter().filter(|part| !part.offset(-0.5).is_empty()) {
            let (min, max) = part.bounds();
            let what = "these roofs, balconies and pavements are not needed to get out, and are left out";
            notes.assume(
                what,
                format!("{:.0} m² at {}", part.size(), model.show(min.midpoint(max), level.elevation)),
            );
        }
        let floor = union(needed.iter().chain([&indoors])).closed(0.004);
        let railings = railings(model, level.elevation, &floor);
        level.floor = union([floor.without(&railings), aprons]).closed(0.004).opened(0.05).simplified(0.003);
    }
}

/// Those that stand on a floor, and not along its edge or on a stair.
fn railings(model: &Model, elevation: f64, floor: &Area) -> Area {
    let band = [elevation + BODY[0], elevation + 1.3];
    let standing = model.near(&[Class::Railing], layer(band)).filter(|railing| railing.min.z < band[0] + 0.7);
    let all = union(standing.map(|railing| railing.between(band)));
    if all.is_empty() {
        return all;
    }
    // Balusters become one barrier.
    let inner = all.offset(0.01).closed(0.3).simplified(0.008).within(&floor.offset(-AT_EDGE));
    let is_long = |part: &Area| part.bounds().0.distance(part.bounds().1) > 0.5;
    union(inner.parts().filter(is_long))
}
