//! Which parts of the floors have a way out.

use jostle_geometry::{Area, swept};

use super::Level;
use crate::nearby::{overlap, union};
use crate::stairs::Stairway;

/// Of a body, in m.
const RADIUS: f64 = 0.2;
/// A closed cell that is smaller than this, in m², is a shaft or the inside of a wall, unless it is a space.
const SMALLEST_ROOM: f64 = 4.0;

/// Sets the starts and the sealed rooms, and takes shafts out of the floors. Without any exit, all is a start.
pub fn find_ways_out(levels: &mut [Level], stairs: &[Stairway]) {
    // Where the centre of a body can be, in connected parts.
    let cells =
        Vec::from_iter(levels.iter().map(|level| Vec::from_iter(level.free.grown(-RADIUS, &[]).parts())));
    let touching = |level: usize, area: &Area| {
        Vec::from_iter(
            (0..cells[level].len())
                .filter(|&cell| overlap(&cells[level][cell], area))
                .map(|cell| (level, cell)),
        )
    };
    let mut joined = Vec::from_iter(cells.iter().map(|cells| vec![Vec::new(); cells.len()]));
    let mut has_stair = Vec::from_iter(cells.iter().map(|cells| vec![false; cells.len()]));
    for stair in stairs {
        let before = |(level, line): (usize, jostle_model::Segment)| {
            touching(level, &Area::convex(&swept(line, line.normal() * 1.2 * RADIUS)))
        };
        let ends = stair.ends().map(before).concat();
        let is_wide = stair.stations.iter().all(|station| station.line.length() > 2.2 * RADIUS);
        for &(level, cell) in &ends {
            has_stair[level][cell] = true;
            joined[level][cell].extend(ends.iter().copied().filter(|_| is_wide));
        }
    }
    let exits = levels
        .iter()
        .enumerate()
        .flat_map(|(number, level)| level.exits.iter().map(move |exit| (number, exit)));
    let mut open = Vec::from_iter(exits.flat_map(|(level, exit)| touching(level, &exit.area)));
    let has_exit = !open.is_empty();
    let mut has_way = Vec::from_iter(cells.iter().map(|cells| vec![false; cells.len()]));
    while let Some((level, cell)) = open.pop() {
        if !std::mem::replace(&mut has_way[level][cell], true) {
            open.append(&mut joined[level][cell]);
        }
    }
    for (number, level) in levels.iter_mut().enumerate() {
        let chosen = |is_chosen: &dyn Fn(usize) -> bool| {
            Area::side_by_side(
                (0..cells[number].len())
                    .filter(|&cell| is_chosen(cell))
                    .map(|cell| cells[number][cell].clone()),
            )
        };
        let in_use = chosen(&|cell| has_way[number][cell] || has_stair[number][cell]);
        let spaces = union(level.spaces.iter().map(|space| space.footprint()));
        let is_room = |part: &Area| {
            let is_space = part.size() > 0.5 && spaces.within(part).size() > part.size() / 2.0;
            is_space || part.size() > SMALLEST_ROOM && !part.offset(-0.5).is_empty() || overlap(part, &in_use)
        };
        level.floor = Area::side_by_side(level.floor.parts().filter(is_room));
        let cut_off = chosen(&|cell| has_exit && !has_way[number][cell])
            .simplified(0.02)
            .offset(RADIUS + 0.01)
            .within(&level.free);
        let exits = union(level.exits.iter().map(|exit| &exit.apron));
        let occupied = level.free.within(&level.floor).within(&level.indoors);
        level.starts = occupied.without(&cut_off).without(&exits).opened(0.1);
        level.sealed =
            Area::side_by_side(cut_off.within(&level.floor).parts().filter(|room| room.size() > 1.0));
    }
}
