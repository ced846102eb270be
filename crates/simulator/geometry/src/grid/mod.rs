//! Cells to count people in, which no wall runs through.
//!
//! A cell is a piece of a square of the grid, with the slivers beside it that walls have cut off other squares.
//! Cells are made when they are first asked for, so memory follows where people have been.

mod convex;
mod cut;
mod shortcuts;
mod squares;

use std::ops::Range;

use jostle_model::{Segment, Vec2};

use self::shortcuts::Shortcuts;
use self::squares::{Piece, Squares};
use crate::{Plan, Ring};

type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;

const NO_CELL: u32 = u32::MAX;
/// Nobody stands in less than this share of a square. It is a crack between two walls.
const LEAST_CELL: f64 = 0.01;

/// `floor` is a call on the plainest x86-64.
#[inline]
fn floored(point: Vec2) -> [i32; 2] {
    point.to_array().map(|value| value as i32 - i32::from(value < f64::from(value as i32)))
}

/// A piece by its square, relative to that of its cell, and by its cut and its number there.
type PlacedPiece = ([i32; 2], u32, u32);

/// Many cells have the same. Its points are relative to the corner of a cell's square, in m.
pub struct CellShape {
    pieces: Vec<PlacedPiece>,
    /// In m².
    pub area: f64,
    /// A point well inside.
    pub middle: Vec2,
}

pub struct Cell {
    pub square: [i32; 2],
    pub shape: u32,
    /// Its share of [`Grid::beside`].
    beside: Range<u32>,
}

pub struct Grid {
    squares: Squares,
    /// By the slot of a piece.
    owners: Vec<u32>,
    cells: Vec<Cell>,
    /// The slots of the pieces that each cell is open to.
    beside: Vec<u32>,
    shapes: Vec<CellShape>,
    shapes_by_pieces: Map<Vec<PlacedPiece>, u32>,
    shortcuts: Shortcuts,
}

impl Grid {
    /// Squares lie between the multiples of `side`. `doors` cut them as the plan's walls do.
    pub fn new(plan: &Plan, doors: &[Segment], side: f64) -> Self {
        let edges = if plan.is_enclosed() { plan.floor() } else { plan.obstacles() }.edges();
        Self {
            squares: Squares::new(side, &[edges, plan.thin_walls(), doors].concat()),
            owners: Vec::new(),
            cells: Vec::new(),
            beside: Vec::new(),
            shapes: Vec::new(),
            shapes_by_pieces: Map::default(),
            shortcuts: Shortcuts::default(),
        }
    }

    /// Cells are numbered as they are first asked for. `None` where nobody can stand.
    pub fn cell_at(&mut self, point: Vec2, plan: &Plan) -> Option<u32> {
        let piece = self.squares.piece_at(point)?;
        let cell = self.owner(piece.slot).or_else(|| self.add_cell(piece, plan))?;
        let others = self.squares.cuts[piece.cut as usize].parts().filter(|part| part.0 != piece.number);
        self.shortcuts.note(piece.square, cell, others.map(|part| part.1));
        Some(cell)
    }

    /// Appends what [`Self::cell_at`] would give for each point, or else `None`. That is rare once it has been asked
    /// about the square.
    pub fn guess_cells(&self, points: &[Vec2], cells: &mut Vec<Option<u32>>) {
        self.shortcuts.look_up(points, self.side(), cells);
    }

    /// The same, but it makes no cell.
    pub fn known_cell_at(&mut self, point: Vec2) -> Option<u32> {
        let slot = self.squares.piece_at(point)?.slot;
        self.owner(slot)
    }

    #[inline]
    fn owner(&self, slot: u32) -> Option<u32> {
        self.owners.get(slot as usize).copied().filter(|&cell| cell != NO_CELL)
    }

    #[cold]
    fn add_cell(&mut self, piece: Piece, plan: &Plan) -> Option<u32> {
        let root = self.squares.root(piece);
        let (mut pieces, mut done, first) = (vec![root], 0, self.beside.len());
        while let Some(&next) = pieces.get(done) {
            for (other, _) in self.squares.links(next) {
                if self.squares.root(other) != root {
                    self.beside.push(other.slot);
                } else if !pieces.contains(&other) {
                    pieces.push(other);
                }
            }
            done += 1;
        }
        let (shape, cell) = (self.shape_of(&pieces), self.cells.len() as u32);
        let (CellShape { area, middle, .. }, side) = (&self.shapes[shape as usize], self.side());
        let is_walkable = plan.is_walkable(Vec2::from(root.square.map(f64::from)) * side + middle);
        if !is_walkable || *area < LEAST_CELL * side * side {
            self.beside.truncate(first);
            return None;
        }
        self.owners.resize(self.squares.slots as usize, NO_CELL);
        pieces.iter().for_each(|piece| self.owners[piece.slot as usize] = cell);
        self.cells.push(Cell { square: root.square, shape, beside: first as u32..self.beside.len() as u32 });
        Some(cell)
    }

    fn shape_of(&mut self, pieces: &[Piece]) -> u32 {
        let [x, y] = pieces[0].square;
        let key =
            pieces.iter().map(|piece| ([piece.square[0] - x, piece.square[1] - y], piece.cut, piece.number));
        *self.shapes_by_pieces.entry(key.collect()).or_insert_with_key(|key| {
            let parts = parts(&self.squares, key);
            let largest = parts.iter().max_by(|a, b| convex::area(a).total_cmp(&convex::area(b)));
            let middle = largest.map_or(Vec2::ZERO, |ring| ring.iter().sum::<Vec2>() / ring.len() as f64);
            let area = parts.iter().map(|ring| convex::area(ring)).sum();
            self.shapes.push(CellShape { pieces: key.clone(), area, middle });
            self.shapes.len() as u32 - 1
        })
    }

    pub fn side(&self) -> f64 {
        self.squares.side
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn shape(&self, cell: u32) -> &CellShape {
        &self.shapes[self.cells[cell as usize].shape as usize]
    }

    /// Those of a cell's shape: convex, and anticlockwise.
    pub fn parts(&self, cell: u32) -> Vec<Ring> {
        parts(&self.squares, &self.shape(cell).pieces)
    }

    /// The corner that a cell's shape is relative to.
    pub fn corner(&self, cell: u32) -> Vec2 {
        Vec2::from(self.cells[cell as usize].square.map(f64::from)) * self.side()
    }

    pub fn middle(&self, cell: u32) -> Vec2 {
        self.corner(cell) + self.shape(cell).middle
    }

    /// Those of the cells so far that one can walk into from this one. Some may come twice.
    #[inline]
    pub fn neighbours(&self, cell: u32) -> impl Iterator<Item = u32> {
        let Range { start, end } = self.cells[cell as usize].beside;
        self.beside[start as usize..end as usize].iter().filter_map(|&slot| self.owner(slot))
    }

    /// The convex hull of some cells.
    pub fn hull(&self, cells: &[u32]) -> Ring {
        let corners = |&cell: &u32| {
            let corner = self.corner(cell);
            self.parts(cell).into_iter().flatten().map(move |point| (corner + point).to_array().into())
        };
        let hull = geo::convex_hull::quick_hull(&mut Vec::from_iter(cells.iter().flat_map(corners)));
        hull.lines().map(|side| Vec2::new(side.start.x, side.start.y)).collect()
    }
}

fn parts(squares: &Squares, pieces: &[PlacedPiece]) -> Vec<Ring> {
    let mut parts = Vec::<Ring>::new();
    for &(offset, cut, number) in pieces {
        let place = |corner: &Vec2| (Vec2::from(offset.map(f64::from)) + corner) * squares.side;
        let own = squares.cuts[cut as usize].parts().filter(|part| part.0 == number);
        parts.extend(own.map(|(_, ring)| ring.iter().map(place).collect()));
    }
    parts
}
