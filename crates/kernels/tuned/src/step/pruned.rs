//! The stage of a step in which people meet each other through lists of [diagonals](crate::diagonals).

use arrayvec::ArrayVec;
use jostle_simd::{Lanes, Vector, Words};

use super::lookahead::Lookahead;
use super::{BATCH, Batch, Step};
use crate::diagonals::{Bits, Picks, Pruner};
use crate::face_row::find_occluders_within;
use crate::law::{Law, Me, Other};
use crate::occlusion::{Occluder, sees};
use crate::pairs::measure;
use crate::workers::CHUNK;

/// What a block's pairs are measured with.
struct Yardstick<'a, L: Lanes, W> {
    law: &'a W,
    me: Me<L>,
    /// The `x` and `y` of the block's bodies.
    place: Vector<L>,
    unit: L,
    cutoff_squared: L,
}

impl<L: Lanes, W: Law<L>> Yardstick<'_, L, W> {
    #[inline(always)]
    fn measure(&self, [x, y, shape @ ..]: [L; 4], pair: &mut W::Pair) -> Other<L> {
        let offset = Vector::new(x.coordinate_offset(self.place.x), y.coordinate_offset(self.place.y));
        measure(self.law, &self.me, offset * self.unit, shape, self.cutoff_squared, pair)
    }

    /// Each row is fetched while the one before is added, so the pairs and the sum stay in registers.
    #[inline(always)]
    fn meet(
        &self,
        picks: &mut Picks<L::Real>,
        occluders: &[Occluder<L>],
        lookahead: &mut Lookahead<L>,
        mut sum: W::Sum,
    ) -> W::Sum {
        let (Self { law, me, .. }, isa, mut pair) = (self, self.unit.isa(), W::blank(self.unit));
        let mut other = self.measure(picks.next(isa), &mut pair);
        for _ in 1..picks.rows {
            lookahead.ask();
            other.acts = sees(occluders, other.offset, other.acts);
            let bodies = picks.next(isa);
            law.prepare(me, &other, &mut pair);
            let (last, prepared) = (other, pair);
            other = self.measure(bodies, &mut pair);
            law.add(me, &last, &prepared, &mut sum);
        }
        other.acts = sees(occluders, other.offset, other.acts);
        law.prepare(me, &other, &mut pair);
        law.add(me, &other, &pair, &mut sum);
        sum
    }
}

impl<L: Lanes> Step<'_, L> {
    /// A batch's bands are all pruned first. The CPU then knows in time how many rows each has.
    #[inline(always)]
    pub(super) fn meet_pruned<W: Law<L>>(
        &self,
        law: &W,
        batch: &mut Batch<L, W>,
        pruner: &mut Pruner<L::Real>,
        occluders: &mut Vec<Occluder<L>>,
        lookahead: &mut Lookahead<L>,
    ) {
        let (isa, walls, first) = (self.isa, batch.walls, batch.number());
        let following = self.lists.get(batch.slot / CHUNK + 1).unwrap_or(batch.lists);
        following.walls.prefetch(first);
        // A coarse place is rounded down in `x` and `y`.
        let limit = (self.physics.cutoff.people / self.unit() / 65536.0 + 2.0).powi(2);
        let (unit, limit) = (L::of(isa, self.unit()), Bits::<L>::word(isa, limit as u32));
        let cutoff_squared = L::of(isa, self.physics.cutoff.people.powi(2));
        let (mut pruned, end) = (ArrayVec::<_, BATCH>::new(), first + batch.blocks.len());
        while pruner.band_before(end).is_some() {
            pruned.clear();
            while let Some(band) = pruner.band_before(end)
                && !pruned.is_full()
            {
                let place =
                    self.shifted(batch.blocks[usize::from(band.block) - first].place, band.image.into());
                let own = Bits::<L>::from_lanes(place.x).high_halves(Words::from_lanes(place.y));
                pruned.push((band, pruner.prune(own, limit)));
            }
            for (band, picks) in &mut pruned {
                let number = usize::from(band.block);
                following.diagonals.prefetch(number, L::WIDTH);
                lookahead.ask();
                if picks.rows == 0 {
                    continue;
                }
                let block = &mut batch.blocks[number - first];
                occluders.clear();
                if walls.has_any(number) {
                    find_occluders_within(walls.rows(number)[1], block.moved, cutoff_squared, occluders);
                }
                let place = self.shifted(block.place, band.image.into());
                let yardstick = Yardstick { law, me: block.me, place, unit, cutoff_squared };
                block.sum = yardstick.meet(picks, occluders, lookahead, block.sum);
            }
        }
    }
}
