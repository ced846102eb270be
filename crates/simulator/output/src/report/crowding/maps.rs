//! The cells as the page gets them. If there are too many, neighbours are joined and show the worst of them.

use std::cell::Cell;
use std::collections::HashMap;

use jostle_geometry::Ring;
use jostle_model::Vec2;
use serde::Serialize;

use super::density::Reading;
use super::service::{QUEUE, level_of_service, scale_of};
use super::site::Site;

/// The page takes at least this much for a cell.
const CELL_BYTES: usize = 20;
/// Blocks of up to this many squares a side are parted where their cells are not connected.
const LARGEST_PARTED: i32 = 16;

/// Convex polygons in mm, relative to the corner of a square.
type Shape = Vec<Vec<[i32; 2]>>;

#[derive(Serialize)]
struct Maps {
    /// The side of a square in m, and that of a block of joined cells in squares.
    side: f64,
    block: i32,
    shapes: Vec<Shape>,
    levels: Vec<Columns>,
}

/// The cells of one level. `page/data.js` describes them.
#[derive(Default, Serialize)]
struct Columns {
    scale: &'static str,
    x: Vec<i32>,
    y: Vec<i32>,
    shape: Vec<u32>,
    peak: Vec<u32>,
    mean: Vec<u32>,
    above: Vec<u32>,
    last: Vec<u32>,
    service: String,
    queue_service: String,
}

/// In hundredths, and never less than it was.
pub fn hundredths(density: f64) -> u32 {
    (100.0 * density - 1e-6).ceil() as u32
}

/// JSON of at most `budget` bytes, unless even one cell for each level takes more. It holds no text of the user's.
pub fn json(site: &Site, readings: &[Reading], budget: usize) -> serde_json::Result<String> {
    let mut block = 1;
    loop {
        let (groups, room) = (groups(site, block), if block > 1 << 20 { usize::MAX } else { budget });
        if let Some(rest) = room.checked_sub(groups.chunk_by(|a, b| a.0 == b.0).count() * CELL_BYTES)
            && let Some(maps) = maps(site, readings, &groups, block, rest)
        {
            let text = serde_json::to_string(&maps)?;
            if text.len() <= room {
                return Ok(text);
            }
        }
        block *= 2;
    }
}

/// Each cell after the first cell of its group, sorted.
fn groups(site: &Site, block: i32) -> Vec<(u32, u32)> {
    let cells = site.grid.cells();
    let numbers = 0..cells.len() as u32;
    if block == 1 {
        return numbers.map(|cell| (cell, cell)).collect();
    }
    let block_of = |cell: u32| cells[cell as usize].square.map(|at| at.div_euclid(block));
    if block > LARGEST_PARTED {
        let mut firsts = HashMap::new();
        let group = |cell| (*firsts.entry((site.spot(cell).level, block_of(cell))).or_insert(cell), cell);
        let mut groups = Vec::from_iter(numbers.map(group));
        groups.sort_unstable();
        return groups;
    }
    let (mut groups, mut is_taken, mut reached) = (Vec::new(), vec![false; cells.len()], Vec::new());
    for first in numbers {
        reached.push(first);
        while let Some(cell) = reached.pop() {
            if !std::mem::replace(&mut is_taken[cell as usize], true) {
                groups.push((first, cell));
                reached
                    .extend(site.grid.neighbours(cell).filter(|&other| block_of(other) == block_of(first)));
            }
        }
    }
    groups
}

/// `None` as soon as the shapes take more than `room`.
fn maps(site: &Site, readings: &[Reading], groups: &[(u32, u32)], block: i32, room: usize) -> Option<Maps> {
    let (grid, building) = (&site.grid, site.setup.building());
    let empty = |level| Columns { scale: scale_of(&site.setup, level).name, ..Columns::default() };
    let mut levels = Vec::from_iter((0..building.map_or(1, |building| building.levels.len())).map(empty));
    let (mut shapes, mut numbers, mut singles) = (Vec::new(), HashMap::new(), Vec::new());
    // Most blocks are made up like others, and a hull is slow to find.
    let (mut hulls, taken) = (HashMap::new(), Cell::new(0));
    let mut number_of = |shape: Shape| {
        *numbers.entry(shape).or_insert_with_key(|shape| {
            taken.set(taken.get() + least_bytes(shape));
            shapes.push(shape.clone());
            shapes.len() as u32 - 1
        })
    };
    for group in groups.chunk_by(|a, b| a.0 == b.0) {
        let (first, level) = (group[0].0, site.spot(group[0].0).level);
        let cell = &grid.cells()[first as usize];
        let [x, y] = cell.square.map(|at| at - at.rem_euclid(block));
        let shape = if block == 1 {
            singles.resize(singles.len().max(cell.shape as usize + 1), None);
            *singles[cell.shape as usize]
                .get_or_insert_with(|| number_of(rounded(&grid.parts(first), Vec2::ZERO)))
        } else {
            let cells = group.iter().map(|member| &grid.cells()[member.1 as usize]);
            let mut key =
                Vec::from_iter(cells.map(|cell| [cell.square[0] - x, cell.square[1] - y, cell.shape as i32]));
            key.sort_unstable();
            *hulls.entry(key).or_insert_with(|| {
                let hull = grid.hull(&Vec::from_iter(group.iter().map(|member| member.1)));
                number_of(rounded(&[hull], Vec2::new(x.into(), y.into()) * grid.side()))
            })
        };
        if taken.get() > room {
            return None;
        }
        let own = group.iter().map(|member| readings[member.1 as usize]);
        let Reading { peak, mean, above, last } = own.fold(Reading::default(), Reading::worse);
        // Levels lie whole metres apart.
        let offset = building.map_or(0.0, |building| building.shift(level).y / grid.side()).round() as i32;
        let columns = &mut levels[level];
        columns.x.push(x);
        columns.y.push(y - offset);
        columns.shape.push(shape);
        columns.peak.push(hundredths(peak));
        columns.mean.push(hundredths(mean));
        columns.above.push(above);
        columns.last.push(last);
        columns.service.push(level_of_service(peak, scale_of(&site.setup, level)));
        columns.queue_service.push(level_of_service(peak, &QUEUE));
    }
    Some(Maps { side: grid.side(), block, shapes, levels })
}

/// As JSON.
fn least_bytes(shape: &Shape) -> usize {
    let digits = |mm: &i32| mm.unsigned_abs().max(1).ilog10() as usize + 1;
    shape.iter().flatten().map(|[x, y]| "[,],".len() + digits(x) + digits(y)).sum()
}

fn rounded(parts: &[Ring], corner: Vec2) -> Shape {
    let ring = |ring: &Ring| {
        let mut ring = Vec::from_iter(
            ring.iter().map(|point| (1000.0 * (point - corner)).round().to_array().map(|mm| mm as i32)),
        );
        ring.dedup();
        ring
    };
    parts.iter().map(ring).filter(|ring| ring.len() > 2).collect()
}
