//! The squares of a grid, each cut by the walls when it is first asked for.

use jostle_model::{Segment, Vec2};
use rstar::{AABB, RTree};

use super::Map;
use super::convex::{TOLERANCE, in_square};
use super::cut::{Cut, STEPS};
use crate::noding::{Boxed, boxed};

/// Walls are rounded to this many steps along a side, so that squares which are alike share their cut.
const STEPS_PER_SIDE: f64 = 65_536.0;
/// A smaller piece is a sliver. This and the lengths below are shares of a square.
const LEAST_AREA: f64 = 0.51;
/// A narrower gap is a flaw of the drawing.
const LEAST_GAP: f64 = 0.02;
/// A sliver would rather join another sliver than a whole piece that it hardly touches.
const GOOD_BORDER: f64 = 0.2;
/// A sliver joins a piece that is at most this many slivers away, so that no cell grows long.
const MOST_HOPS: usize = 3;
/// Those below this size do not count as hops, since they must not be left by themselves.
const SPLINTER: f64 = 0.25;
const MOST_SPLINTERS: usize = 8;

/// The squares along a tile.
pub const TILE: usize = 8;
const UNCUT: [u32; 2] = [u32::MAX; 2];

/// A square's tile, and its place there.
#[inline]
pub fn in_tile([x, y]: [i32; 2]) -> ([i32; 2], usize) {
    ([x >> TILE.ilog2(), y >> TILE.ilog2()], y as usize % TILE * TILE + x as usize % TILE)
}

/// Pieces are ordered by their place alone: one square has one cut.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub square: [i32; 2],
    pub cut: u32,
    pub number: u32,
    /// Its place among all the pieces so far.
    pub slot: u32,
}

pub struct Squares {
    pub side: f64,
    walls: RTree<Boxed<Segment>>,
    pub cuts: Vec<Cut>,
    cuts_by_walls: Map<Vec<[i32; 4]>, u32>,
    /// By tile, each one's cut and the slot of its first piece. Neighbours then share cache lines.
    known: Map<[i32; 2], Box<[[u32; 2]; TILE * TILE]>>,
    pub slots: u32,
}

impl Squares {
    pub fn new(side: f64, walls: &[Segment]) -> Self {
        let walls = RTree::bulk_load(walls.iter().map(|wall| boxed(wall, *wall)).collect());
        Self { side, walls, cuts: Vec::new(), cuts_by_walls: Map::default(), known: Map::default(), slots: 0 }
    }

    #[inline]
    pub fn piece_at(&mut self, point: Vec2) -> Option<Piece> {
        let scaled = point / self.side;
        let square = super::floored(scaled);
        let [cut, first] = self.square(square);
        let number = self.cuts[cut as usize].piece_at(scaled - Vec2::from(square.map(f64::from)))?;
        Some(Piece { square, cut, number, slot: first + number })
    }

    #[inline]
    fn square(&mut self, square: [i32; 2]) -> [u32; 2] {
        let (tile, place) = in_tile(square);
        self.known
            .get(&tile)
            .map(|tile| tile[place])
            .filter(|&entry| entry != UNCUT)
            .unwrap_or_else(|| self.cut(square))
    }

    #[cold]
    fn cut(&mut self, square: [i32; 2]) -> [u32; 2] {
        let (corner, margin, mut key) = (Vec2::from(square.map(f64::from)), 2.0 * TOLERANCE, Vec::new());
        let [min, max] = [corner - margin, corner + 1.0 + margin].map(|corner| (corner * self.side).into());
        let _ = self.walls.locate_in_envelope_intersecting_int(&AABB::from_corners(min, max), |wall| {
            let [start, end] = [wall.data.start, wall.data.end].map(|end| end / self.side - corner);
            key.extend(in_square(Segment::new(start, end), margin).map(|Segment { start, end }| {
                [start.x, start.y, end.x, end.y].map(|value| (value * STEPS_PER_SIDE).round() as i32)
            }));
            std::ops::ControlFlow::<()>::Continue(())
        });
        key.sort_unstable();
        let cut = *self.cuts_by_walls.entry(key).or_insert_with_key(|key| {
            let walls = key.iter().map(|wall| wall.map(|value| f64::from(value) / STEPS_PER_SIDE));
            let walls = walls.map(|[a, b, c, d]| Segment::new(Vec2::new(a, b), Vec2::new(c, d)));
            self.cuts.push(Cut::new(&Vec::from_iter(walls)));
            self.cuts.len() as u32 - 1
        });
        let entry = [cut, self.slots];
        self.slots += self.cuts[cut as usize].areas.len() as u32;
        let (tile, place) = in_tile(square);
        self.known.entry(tile).or_insert_with(|| Box::new([UNCUT; _]))[place] = entry;
        entry
    }

    pub fn area(&self, piece: Piece) -> f64 {
        self.cuts[piece.cut as usize].areas[piece.number as usize]
    }

    /// The pieces that one can walk into from this one, and how much is open to each.
    pub fn links(&mut self, piece: Piece) -> Vec<(Piece, f64)> {
        let squares = STEPS.map(|[x, y]| [piece.square[0] + x, piece.square[1] + y]);
        let around = squares.map(|square| (square, self.square(square)));
        let (own, mut links) = (&self.cuts[piece.cut as usize], Vec::<(Piece, f64)>::with_capacity(4));
        let mut link = |other: Piece, length: f64| match links.iter_mut().find(|link| link.0 == other) {
            Some(link) => link.1 += length,
            None => links.push((other, length)),
        };
        for &(a, b, length) in own.borders.iter().filter(|&&(a, b, _)| a == piece.number || b == piece.number)
        {
            let number = a + b - piece.number;
            link(Piece { number, slot: piece.slot - piece.number + number, ..piece }, length);
        }
        for (side, (square, [cut, first])) in around.into_iter().enumerate() {
            for &(_, [from, to]) in own.openings[side].iter().filter(|opening| opening.0 == piece.number) {
                for &(number, [start, end]) in &self.cuts[cut as usize].openings[side ^ 1] {
                    let length = to.min(end) - from.max(start);
                    link(Piece { square, cut, number, slot: first + number }, length.max(0.0));
                }
            }
        }
        links.retain(|link| link.1 > LEAST_GAP);
        links
    }

    /// The neighbour that a sliver joins.
    fn host(&mut self, piece: Piece) -> Option<Piece> {
        if self.area(piece) >= LEAST_AREA {
            return None;
        }
        let links = self.links(piece);
        let merit = |&(other, border): &(Piece, f64)| {
            let (area, is_good) = (self.area(other), border >= GOOD_BORDER);
            let tenths = |value: f64| (10.0 * value + 0.51) as u32;
            // Along a narrow passage all are alike, and this pairs them off.
            let is_twin = other.square.map(|at| at >> 1) == piece.square.map(|at| at >> 1);
            let size = tenths(if area >= LEAST_AREA { 1.0 } else { area });
            (is_good, size, tenths(border), is_twin, other)
        };
        links.iter().map(merit).max().map(|merit| merit.4)
    }

    /// The piece that stands for all those of one cell. It follows from the walls nearby alone, so the order in
    /// which cells are asked for changes none of them.
    pub fn root(&mut self, piece: Piece) -> Piece {
        let (mut at, mut first, mut hops) = (piece, None, 0);
        for _ in 0..=MOST_HOPS + MOST_SPLINTERS {
            let Some(next) = self.host(at) else { return at };
            if self.host(next) == Some(at) {
                return at.min(next);
            }
            if self.area(at) >= SPLINTER {
                let first = *first.get_or_insert(at);
                if hops == MOST_HOPS {
                    return first;
                }
                hops += 1;
            }
            at = next;
        }
        piece
    }
}
