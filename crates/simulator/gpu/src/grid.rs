//! The shape of the grid. Any shape gives the right forces; a good one keeps distant people apart.

use jostle_model::Vec2;

use crate::layout::{BLOCK, CELL_BITS};

/// A row further from the square's is chosen only if its cells are this much emptier.
const WORTHWHILE: f64 = 0.9;

pub fn cells(capacity: usize) -> usize {
    capacity.next_power_of_two().max(BLOCK as usize)
}

/// At least the cutoff, in the shaders' unit. Without a cutoff, everyone is in one cell.
pub fn cell_size(cutoff: f64) -> u32 {
    ((cutoff * f64::from(1 << CELL_BITS)).ceil() as u32).max(1)
}

/// The length of a row with which the fewest of these people share a cell, and how many the fullest then holds.
pub fn row_length(positions: impl Iterator<Item = Vec2>, cell_size: u32, cells: usize) -> (u32, u32) {
    let per_metre = f64::from(1 << CELL_BITS) / f64::from(cell_size);
    let cell = |position: Vec2| (position * per_metre).floor().to_array().map(|number| number as i64);
    let spots: Vec<_> = positions.map(cell).collect();
    let crowding = |bits: u32| {
        let (mut counts, mut pairs) = (vec![0u32; cells], 0.0);
        for [x, y] in &spots {
            let count = &mut counts[(x + (y << bits)) as usize & (cells - 1)];
            *count += 1;
            pairs += f64::from(*count);
        }
        (pairs, counts.into_iter().max().unwrap_or(0))
    };
    // The three rows of three cells round a person must not overlap.
    let mut choices: Vec<u32> = (2..=cells.ilog2() - 2).collect();
    choices.sort_by_key(|bits| bits.abs_diff(cells.ilog2() / 2));
    let mut best = (0, f64::INFINITY, 0);
    for (bits, (pairs, fullest)) in choices.into_iter().map(|bits| (bits, crowding(bits))) {
        if pairs < WORTHWHILE * best.1 {
            best = (bits, pairs, fullest);
        }
    }
    (1 << best.0, best.2)
}
