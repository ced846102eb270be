//! The stage of a step in which people meet each other, in one of three ways.

use arrayvec::ArrayVec;
use jostle_model::Period;
use jostle_simd::{Isa, Lanes, Real, Vector, Words};

use super::{BATCH, Batch, Step};
use crate::columns::TILE;
use crate::diagonals::{Bits, Pruner};
use crate::face_row::{find_occluders, hide_behind_faces};
use crate::law::{Law, Other};
use crate::occlusion::{Occluder, keep_those_over};
use crate::pairs::{ListedPairs, Meeting, Tile, measure};
use crate::workers::CHUNK;

/// A tile of rows from several blocks. It starts empty, since filling it with blanks would cost as much as a block.
pub struct PickedRows<L: Lanes, W: Law<L>> {
    others: ArrayVec<Other<L>, TILE>,
    pairs: ArrayVec<W::Pair, TILE>,
    /// For each row, the place of its block in the batch.
    owners: [u8; 2 * TILE],
}

impl<L: Lanes, W: Law<L>> PickedRows<L, W> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { others: ArrayVec::new(), pairs: ArrayVec::new(), owners: [0; _] }
    }

    /// Takes them through the law's last two stages, and empties the tile.
    #[inline(always)]
    fn work_off(&mut self, law: &W, batch: &mut Batch<L, W>) {
        for ((other, &owner), pair) in self.others.iter().zip(&self.owners).zip(&mut self.pairs) {
            law.prepare(&batch.blocks[usize::from(owner)].me, other, pair);
        }
        for ((other, &owner), pair) in self.others.iter().zip(&self.owners).zip(&self.pairs) {
            let block = &mut batch.blocks[usize::from(owner)];
            law.add(&block.me, other, pair, &mut block.sum);
        }
        self.others.clear();
        self.pairs.clear();
    }
}

impl<L: Lanes> Step<'_, L> {
    /// Where a block's bodies appear in an image of the period.
    #[inline(always)]
    fn shifted(&self, place: Vector<L>, image: usize) -> Vector<L> {
        if self.physics.period.is_none() {
            return place;
        }
        let shift = Period::images(self.physics.period).nth(image).unwrap_or(0.0);
        let shift = L::splat(self.isa, L::Real::coordinate(shift * self.unit().recip()));
        Vector::new(place.x.plus_coordinate(shift), place.y)
    }

    /// Through lists of [diagonals](crate::diagonals). Lists are short and differ in length, so the rows of several
    /// blocks go through the law in one loop.
    #[inline(always)]
    pub(super) fn meet_pruned<W: Law<L>>(
        &self,
        law: &W,
        batch: &mut Batch<L, W>,
        pruner: &mut Pruner<L::Real>,
        tile: &mut PickedRows<L, W>,
    ) {
        let (isa, walls, first) = (self.isa, &batch.lists.walls, batch.number());
        // A coarse place is rounded down in `x` and `y`.
        let limit = (self.physics.cutoff.people / self.unit() / 65536.0 + 2.0).powi(2);
        let (unit, limit) = (L::of(isa, self.unit()), Bits::<L>::word(isa, limit as u32));
        let cutoff_squared = L::of(isa, self.physics.cutoff.people.powi(2));
        while let Some(band) = pruner.band_before(first + batch.blocks.len()) {
            let number = usize::from(band.block);
            let place = self.shifted(batch.blocks[number - first].place, band.image.into());
            let own = Bits::<L>::from_lanes(place.x).high_halves(Words::from_lanes(place.y));
            let mut picks = pruner.prune(own, limit);
            loop {
                let (block, filled) = (&batch.blocks[number - first], tile.others.len());
                tile.owners[filled..filled + TILE].fill((number - first) as u8);
                for _ in filled..TILE.min(filled + picks.rows) {
                    let [x, y, first, second]: [L; 4] = picks.next(isa);
                    let offset =
                        Vector::new(x.coordinate_offset(place.x), y.coordinate_offset(place.y)) * unit;
                    let mut pair = W::blank(unit);
                    tile.others.push(measure(law, &block.me, offset, [first, second], cutoff_squared, &mut pair));
                    tile.pairs.push(pair);
                }
                if walls.has_any(number) {
                    hide_behind_faces(walls.rows(number)[1], block.moved, &mut tile.others[filled..]);
                }
                if !tile.others.is_full() {
                    break;
                }
                tile.work_off(law, batch);
            }
        }
        tile.work_off(law, batch);
    }

    /// Through lists of [rows](crate::verlet_lists).
    #[inline(always)]
    pub(super) fn meet_listed<W: Law<L>>(&self, law: &W, batch: &mut Batch<L, W>, tile: &mut Tile<L, W>) {
        let (isa, lists, images) = (self.isa, batch.lists, Period::images(self.physics.period).len());
        let (unit, cutoff_squared) =
            (L::of(isa, self.unit()), L::of(isa, self.physics.cutoff.people.powi(2)));
        let blocks_per_list = <L::Isa as Isa>::F32::WIDTH / L::WIDTH;
        if let Some(following) = self.lists.get(batch.slot / CHUNK + 1) {
            following.neighbours.prefetch(
                batch.number() / BATCH,
                CHUNK / L::WIDTH / BATCH,
                self.frozen.bodies,
            );
        }
        for (number, block) in (batch.number()..).zip(&mut *batch.blocks) {
            let us = Meeting { law, me: &block.me, frozen: &self.frozen };
            for image in 0..images {
                let listed = ListedPairs {
                    lists: &lists.neighbours,
                    list: number / blocks_per_list * images + image,
                    lane: number % blocks_per_list * L::WIDTH,
                    place: self.shifted(block.place, image),
                    unit,
                    cutoff_squared,
                    faces: if lists.walls.has_any(number) { lists.walls.rows(number)[1] } else { &[] },
                    moved: block.moved,
                };
                us.meet_listed(&listed, tile, &mut block.sum);
            }
        }
    }

    /// Without lists.
    #[inline(always)]
    pub(super) fn meet_everyone<W: Law<L>>(
        &self,
        law: &W,
        batch: &mut Batch<L, W>,
        tile: &mut Tile<L, W>,
        occluders: &mut Vec<Occluder<L>>,
    ) {
        let (isa, lists, [min, max]) = (self.isa, batch.lists, self.extent);
        for (number, block) in (batch.number()..).zip(&mut *batch.blocks) {
            let slot = batch.slot / CHUNK * CHUNK + number * L::WIDTH;
            let [x, y, ..] = L::load_records(isa, &self.frozen.anchors[slot..]);
            occluders.clear();
            find_occluders(lists.walls.rows(number)[1], block.moved, occluders);
            if self.physics.period.is_none() {
                let here = Vector::new(x, y) + block.place;
                let (min, max) = (
                    Vector::new(L::of(isa, min.x), L::of(isa, min.y)),
                    Vector::new(L::of(isa, max.x), L::of(isa, max.y)),
                );
                keep_those_over(occluders, min - here, max - here);
            }
            if let Some(points) = self.points
                && occluders.is_empty()
                && let Some(total) = law.meet_points(&block.me, points, slot, &mut tile.pairs, &block.sum)
            {
                block.sum = total;
                continue;
            }
            let us = Meeting { law, me: &block.me, frozen: &self.frozen };
            for shift in Period::images(self.physics.period) {
                us.meet_everyone(
                    Vector::new(x + L::of(isa, shift), y),
                    block.place,
                    occluders,
                    tile,
                    &mut block.sum,
                );
            }
        }
    }
}
