//! The stage of a step in which people meet each other, in one of three ways.

use arrayvec::ArrayVec;
use jostle_model::Period;
use jostle_simd::{Isa, Lanes, Real, Vector, Words};

use super::{BATCH, Batch, Lookahead, Step, batch_len};
use crate::diagonals::{Bits, Pruner};
use crate::face_row::{find_occluders, find_occluders_within};
use crate::law::Law;
use crate::occlusion::{Occluder, keep_those_over, sees};
use crate::pairs::{ListedPairs, Meeting, Tile, measure};
use crate::workers::CHUNK;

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

    /// Through lists of [diagonals](crate::diagonals).
    #[inline(always)]
    pub(super) fn meet_pruned<W: Law<L>>(
        &self,
        law: &W,
        batch: &mut Batch<L, W>,
        pruner: &mut Pruner<L::Real>,
        occluders: &mut Vec<Occluder<L>>,
        lookahead: &mut Lookahead<L>,
    ) {
        let following = self.lists.get(batch.slot / CHUNK + 1).unwrap_or(batch.lists);
        following.walls.prefetch(batch.number());
        let (isa, walls, first) = (self.isa, &batch.lists.walls, batch.number());
        // A coarse place is rounded down in `x` and `y`.
        let limit = (self.physics.cutoff.people / self.unit() / 65536.0 + 2.0).powi(2);
        let (unit, limit) = (L::of(isa, self.unit()), Bits::<L>::word(isa, limit as u32));
        let cutoff_squared = L::of(isa, self.physics.cutoff.people.powi(2));
        let mut pruned = ArrayVec::<_, BATCH>::new();
        while pruner.band_before(first + batch.blocks.len()).is_some() {
            pruned.clear();
            while let Some(band) = pruner.band_before(first + batch.blocks.len()) && !pruned.is_full() {
                let place = self.shifted(batch.blocks[usize::from(band.block) - first].place, band.image.into());
                let own = Bits::<L>::from_lanes(place.x).high_halves(Words::from_lanes(place.y));
                pruned.push((band, pruner.prune(own, limit)));
            }
            for (band, picks) in &mut pruned {
                let number = usize::from(band.block);
                let block = &mut batch.blocks[number - first];
                let (place, me, mut sum) = (self.shifted(block.place, band.image.into()), block.me, block.sum);
                following.diagonals.prefetch(number, L::WIDTH);
                occluders.clear();
                if walls.has_any(number) {
                    find_occluders_within(walls.rows(number)[1], block.moved, cutoff_squared, occluders);
                }
                let rows = picks.rows;
                if rows == 0 { continue; }
                let mut pair = W::blank(unit);
                let [x, y, a, b]: [L; 4] = picks.next(isa);
                let offset = Vector::new(x.coordinate_offset(place.x), y.coordinate_offset(place.y)) * unit;
                let mut other = measure(law, &me, offset, [a, b], cutoff_squared, &mut pair);
                lookahead.ask();
                for _ in 1..rows {
                    lookahead.ask();
                    other.acts = sees(occluders, other.offset, other.acts);
                    let [x, y, a, b]: [L; 4] = picks.next(isa);
                    law.prepare(&me, &other, &mut pair);
                    let (done, ready) = (other, pair);
                    let offset = Vector::new(x.coordinate_offset(place.x), y.coordinate_offset(place.y)) * unit;
                    other = measure(law, &me, offset, [a, b], cutoff_squared, &mut pair);
                    law.add(&me, &done, &ready, &mut sum);
                }
                other.acts = sees(occluders, other.offset, other.acts);
                law.prepare(&me, &other, &mut pair);
                law.add(&me, &other, &pair, &mut sum);
                block.sum = sum;
            }
        }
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
                batch.slot % CHUNK / batch_len::<L>(),
                CHUNK / batch_len::<L>(),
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
