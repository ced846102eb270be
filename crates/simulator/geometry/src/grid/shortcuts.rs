//! The cell of most points in one read from memory, where the way through a square's cut takes five.

use jostle_model::Vec2;
use jostle_simd::prefetch;

use super::Map;
use super::squares::{TILE, in_tile};
use crate::area::sides;

/// A square has this many pixels along a side, and one bit for each.
const PIXELS: usize = 8;

/// The points whose entries come from memory together.
const AT_ONCE: usize = 64;

/// One cell of a square, and the pixels that lie wholly in it.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Entry {
    pixels: u64,
    cell: u32,
    is_set: bool,
}

pub struct Shortcuts {
    /// By tile, where its entries start.
    tiles: Map<[i32; 2], u32>,
    /// The first tile's stay empty, and stand for those of every unknown one.
    entries: Vec<Entry>,
}

impl Default for Shortcuts {
    fn default() -> Self {
        Self { tiles: Map::default(), entries: vec![Entry::default(); TILE * TILE] }
    }
}

impl Shortcuts {
    /// Appends the cell of each point, if it is known. Squares have this `side`.
    pub fn look_up(&self, points: &[Vec2], side: f64, cells: &mut Vec<Option<u32>>) {
        for points in points.chunks(AT_ONCE) {
            let mut places = [(0, 0); AT_ONCE];
            for (place, point) in places.iter_mut().zip(points) {
                let pixel = super::floored(point / side * PIXELS as f64);
                let (tile, entry) = in_tile(pixel.map(|at| at >> PIXELS.ilog2()));
                let [x, y] = pixel.map(|at| at as usize % PIXELS);
                *place = (self.tiles.get(&tile).map_or(0, |&first| first as usize) + entry, y * PIXELS + x);
                prefetch(&self.entries, place.0, 1);
            }
            cells.extend(places[..points.len()].iter().map(|&(entry, pixel)| {
                let Entry { pixels, cell, .. } = self.entries[entry];
                (pixels >> pixel & 1 == 1).then_some(cell)
            }));
        }
    }

    /// The first cell that is noted for a square keeps its entry. `others` are the convex parts that are not its own.
    pub fn note<'a>(&mut self, square: [i32; 2], cell: u32, others: impl Iterator<Item = &'a [Vec2]>) {
        let (tile, place) = in_tile(square);
        let first = *self.tiles.entry(tile).or_insert_with(|| {
            self.entries.extend([Entry::default(); TILE * TILE]);
            (self.entries.len() - TILE * TILE) as u32
        });
        let entry = &mut self.entries[first as usize + place];
        if !entry.is_set {
            *entry = Entry { pixels: !others.fold(0, |all, part| all | touched(part)), cell, is_set: true };
        }
    }
}

/// The pixels that a convex part of the unit square touches, or all but touches.
fn touched(part: &[Vec2]) -> u64 {
    const MARGIN: f64 = 1e-6;
    let pixel = |at: f64| (at as usize).min(PIXELS - 1);
    let mut spans = [[f64::MAX, f64::MIN]; PIXELS];
    for side in sides(part) {
        let [start, end] = [side.start, side.end].map(|end| end * PIXELS as f64);
        let (low, high) = if start.y < end.y { (start, end) } else { (end, start) };
        for (row, span) in
            spans.iter_mut().enumerate().take(pixel(high.y + MARGIN) + 1).skip(pixel(low.y - MARGIN))
        {
            let at = |y: f64| low.lerp(high, (y - low.y) / (high.y - low.y)).x;
            let (bottom, top) = (row as f64 - 2.0 * MARGIN, (row + 1) as f64 + 2.0 * MARGIN);
            let from = if low.y < bottom { at(bottom) } else { low.x };
            let to = if high.y > top { at(top) } else { high.x };
            *span = [span[0].min(from).min(to), span[1].max(from).max(to)];
        }
    }
    let bits = |(row, [from, to]): (usize, [f64; 2])| {
        ((2 << pixel(to + MARGIN)) - (1 << pixel(from - MARGIN))) << (row * PIXELS)
    };
    spans.into_iter().enumerate().filter(|(_, [from, to])| from <= to).map(bits).fold(0, |a, b: u64| a | b)
}
