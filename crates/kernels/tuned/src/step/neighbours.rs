//! The stage of a step in which people meet each other: through rows of neighbours, or all of them.

use jostle_model::Period;
use jostle_simd::{Isa, Lanes, Real, Vector};

use super::{Batch, Step, batch_len};
use crate::face_row::find_occluders;
use crate::law::Law;
use crate::occlusion::{Occluder, keep_those_over};
use crate::pairs::{ListedPairs, Meeting, Tile};
use crate::workers::CHUNK;

impl<L: Lanes> Step<'_, L> {
    /// Where a block's bodies appear in an image of the period.
    #[inline(always)]
    pub(super) fn shifted(&self, place: Vector<L>, image: usize) -> Vector<L> {
        if self.physics.period.is_none() {
            return place;
        }
        let shift = Period::images(self.physics.period).nth(image).unwrap_or(0.0);
        let shift = L::splat(self.isa, L::Real::coordinate(shift * self.unit().recip()));
        Vector::new(place.x.plus_coordinate(shift), place.y)
    }

    /// Through lists of [rows](crate::verlet_lists).
    #[inline(always)]
    pub(super) fn meet_listed<W: Law<L>>(&self, law: &W, batch: &mut Batch<L, W>, tile: &mut Tile<L, W>) {
        let (isa, lists, walls, images) =
            (self.isa, batch.lists, batch.walls, Period::images(self.physics.period).len());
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
                    faces: if walls.has_any(number) { walls.rows(number)[1] } else { &[] },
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
        let (isa, walls, [min, max]) = (self.isa, batch.walls, self.extent);
        for (number, block) in (batch.number()..).zip(&mut *batch.blocks) {
            let slot = batch.slot / CHUNK * CHUNK + number * L::WIDTH;
            let [x, y, ..] = L::load_records(isa, &self.frozen.anchors[slot..]);
            occluders.clear();
            find_occluders(walls.rows(number)[1], block.moved, occluders);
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
