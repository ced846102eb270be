//! The ways to meet other people: through the Verlet lists, or all of them.
//!
//! One pair is a long chain of dependent operations, too long for the CPU to overlap with the next. So the
//! pairs go through the law's three stages a tile at a time, in short loops whose turns are independent.

mod everyone;

use jostle_simd::{Isa, Lanes, Vector};

use crate::columns::{Frozen, TILE};
use crate::face_row::{ListedFaces, hide_behind_faces};
use crate::law::{Law, Me, Other};
use crate::verlet_lists::{AnyRows, ListEntry, Rows, VerletLists};

/// Room for the intermediate values of some rows of pairs.
pub struct Tile<L: Lanes, W: Law<L>> {
    pub others: [Other<L>; TILE],
    pub pairs: [W::Pair; TILE],
}

impl<L: Lanes, W: Law<L>> Tile<L, W> {
    #[inline(always)]
    pub fn new(isa: L::Isa) -> Self {
        let zero = L::of(isa, 0.0);
        let other = Other { offset: Vector::zero(isa), distance_squared: zero, acts: zero.lt(zero) };
        Self { others: [other; TILE], pairs: [W::blank(zero); TILE] }
    }

    /// The first stage of one row.
    #[inline(always)]
    pub fn measure(
        &mut self,
        row: usize,
        law: &W,
        me: &Me<L>,
        offset: Vector<L>,
        shape: [L; 2],
        cutoff_squared: L,
    ) {
        self.others[row] = measure(law, me, offset, shape, cutoff_squared, &mut self.pairs[row]);
    }
}

#[inline(always)]
pub fn measure<L: Lanes, W: Law<L>>(
    law: &W,
    me: &Me<L>,
    offset: Vector<L>,
    shape: [L; 2],
    cutoff_squared: L,
    pair: &mut W::Pair,
) -> Other<L> {
    let distance_squared = offset.square();
    law.measure(me, offset, distance_squared, shape, pair);
    Other {
        offset,
        distance_squared,
        acts: W::distinct(distance_squared, distance_squared.lt(cutoff_squared)),
    }
}

/// One block of people and what their sums are made with.
pub struct Meeting<'a, L: Lanes, W> {
    pub law: &'a W,
    pub me: &'a Me<L>,
    pub frozen: &'a Frozen<'a, L::Real>,
}

/// Where a block's neighbours are listed, and how they are measured.
pub struct ListedPairs<'a, L: Lanes> {
    pub lists: &'a VerletLists,
    pub list: usize,
    /// The block's first lane in a row. Two blocks of `f64` share a list.
    pub lane: usize,
    /// The `x` and `y` of the block's bodies.
    pub place: Vector<L>,
    pub unit: L,
    pub cutoff_squared: L,
    /// The block's rows of faces, and how far its people have moved since they were listed.
    pub faces: &'a [ListedFaces<L>],
    pub moved: Vector<L>,
}

#[inline(always)]
fn row_len<L: Lanes>() -> usize {
    <L::Isa as Isa>::F32::WIDTH
}

#[inline(always)]
fn gather<L: Lanes, E: ListEntry>(isa: L::Isa, rows: Rows<L::Real, E>, first: usize) -> [L; 4] {
    let row = rows.part(first, L::WIDTH);
    L::gather(
        isa,
        #[inline(always)]
        |lane| row.record(lane),
    )
}

impl<L: Lanes, W: Law<L>> Meeting<'_, L, W> {
    #[inline(always)]
    pub fn meet_listed(&self, listed: &ListedPairs<L>, tile: &mut Tile<L, W>, sum: &mut W::Sum) {
        let (isa, bodies) = (listed.unit.isa(), listed.lists.rows(listed.list, self.frozen.bodies));
        let rows = bodies.entries() / row_len::<L>();
        let mut first = 0;
        while first < rows {
            let (count, entry) = ((rows - first).min(TILE), first * row_len::<L>() + listed.lane);
            match bodies {
                AnyRows::Narrow(bodies) => self.fetch(listed, bodies, entry, count, tile),
                AnyRows::Wide(bodies) => self.fetch(listed, bodies, entry, count, tile),
            }
            hide_behind_faces(listed.faces, listed.moved, &mut tile.others[..count]);
            let mut special = self.add(tile, count, sum);
            while special != 0 {
                let row = special.trailing_zeros() as usize;
                special &= special - 1;
                let [vx, vy, ..] = match listed.lists.rows(listed.list, self.frozen.motions) {
                    AnyRows::Narrow(motions) => gather(isa, motions, entry + row * row_len::<L>()),
                    AnyRows::Wide(motions) => gather(isa, motions, entry + row * row_len::<L>()),
                };
                self.law.add_special(self.me, &tile.others[row], &tile.pairs[row], Vector::new(vx, vy), sum);
            }
            first += count;
        }
    }

    #[inline(always)]
    fn fetch<E: ListEntry>(
        &self,
        listed: &ListedPairs<L>,
        bodies: Rows<L::Real, E>,
        entry: usize,
        count: usize,
        tile: &mut Tile<L, W>,
    ) {
        let (place, unit, cutoff_squared) = (listed.place, listed.unit, listed.cutoff_squared);
        for row in 0..count.min(TILE) {
            let [x, y, first, second]: [L; 4] = gather(unit.isa(), bodies, entry + row * row_len::<L>());
            let offset = Vector::new(x.coordinate_offset(place.x), y.coordinate_offset(place.y)) * unit;
            tile.measure(row, self.law, self.me, offset, [first, second], cutoff_squared);
        }
    }

    /// The last two stages. Returns a bit for each row that needs [`Law::add_special`] too.
    #[inline(always)]
    fn add(&self, tile: &mut Tile<L, W>, count: usize, sum: &mut W::Sum) -> u32 {
        let (mut special, mut total) = (0, *sum);
        for row in 0..count.min(TILE) {
            special |= u32::from(self.law.prepare(self.me, &tile.others[row], &mut tile.pairs[row])) << row;
        }
        for row in 0..count.min(TILE) {
            self.law.add(self.me, &tile.others[row], &tile.pairs[row], &mut total);
        }
        *sum = total;
        special
    }
}
