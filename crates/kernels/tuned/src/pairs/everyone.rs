//! Meets everyone without lists, whatever the law and the walls.

use jostle_simd::{Lanes, Record, Vector};

use super::{Meeting, Tile};
use crate::columns::{Frozen, TILE};
use crate::law::Law;
use crate::occlusion::Occluder;

/// No law reaches this far, in m, and further away its numbers could overflow.
const HORIZON: f64 = 1e6;

/// The first two fields of a record, in every lane.
#[inline(always)]
fn front<L: Lanes>(isa: L::Isa, record: &Record<L::Real>) -> Vector<L> {
    Vector::new(L::splat(isa, record[0]), L::splat(isa, record[1]))
}

impl<L: Lanes, W: Law<L>> Meeting<'_, L, W> {
    /// `anchor` and `place` add up to where the block's people are.
    #[inline(always)]
    pub fn meet_everyone(
        &self,
        anchor: Vector<L>,
        place: Vector<L>,
        occluders: &[Occluder<L>],
        tile: &mut Tile<L, W>,
        sum: &mut W::Sum,
    ) {
        let (isa, Frozen { len, bodies, anchors, motions }) = (place.x.isa(), self.frozen);
        let horizon_squared = L::of(isa, HORIZON * HORIZON);
        for first in (0..*len).step_by(TILE) {
            let count = (len - first).min(TILE);
            for (row, (body, theirs)) in bodies[first..].iter().zip(&anchors[first..]).take(count).enumerate()
            {
                let offset = (front(isa, theirs) - anchor) + (front(isa, body) - place);
                let shape = [L::splat(isa, body[2]), L::splat(isa, body[3])];
                tile.measure(row, self.law, self.me, offset, shape, horizon_squared);
            }
            for occluder in occluders {
                occluder.hide(&mut tile.others[..count]);
            }
            let mut special = self.add(tile, count, sum);
            while special != 0 {
                let row = special.trailing_zeros() as usize;
                special &= special - 1;
                let velocity = front(isa, &motions[first + row]);
                self.law.add_special(self.me, &tile.others[row], &tile.pairs[row], velocity, sum);
            }
        }
    }
}
