//! Meets everyone, without lists.

use jostle_simd::{Lanes, MAX_WIDTH, Mask, Record, Vector};

use super::{Block, Frozen, TILE, Tile};
use crate::laws::{Law, Other};

/// A block that lies within this distance of its first person, in m, may measure from there.
const COMPACT: f64 = 32.0;

/// The first two fields of a record, in every lane.
#[inline(always)]
fn front<L: Lanes>(isa: L::Isa, record: &Record<L::Real>) -> Vector<L> {
    Vector::new(L::splat(isa, record[0]), L::splat(isa, record[1]))
}

/// Where a block's people are.
#[derive(Clone, Copy)]
struct Whereabouts<L> {
    /// These two add up to it.
    anchor: Vector<L>,
    place: Vector<L>,
    /// The first person's anchor, over and over.
    origin: L,
    from_origin: Vector<L>,
}

impl<L: Lanes> Whereabouts<L> {
    #[inline(always)]
    fn new(anchor: Vector<L>, place: Vector<L>) -> Self {
        let (isa, first) = (place.x.isa(), [anchor.x.to_array()[0], anchor.y.to_array()[0]]);
        let origin = L::load(isa, &std::array::from_fn::<_, MAX_WIDTH, _>(|field| first[field % 2]));
        let from_origin = (anchor - Vector::new(L::splat(isa, first[0]), L::splat(isa, first[1]))) + place;
        Self { anchor, place, origin, from_origin }
    }

    #[inline(always)]
    fn is_compact(&self) -> bool {
        !self.origin.constant(COMPACT * COMPACT).lt(self.from_origin.square()).any()
    }

    #[inline(always)]
    fn offset(&self, anchor: &Record<L::Real>, body: &Record<L::Real>) -> Vector<L> {
        let isa = self.origin.isa();
        (front(isa, anchor) - self.anchor) + (front(isa, body) - self.place)
    }

    /// Adds up the two parts of several people at once, which leaves one subtraction to a pair.
    #[inline(always)]
    fn locate(&self, frozen: &Frozen<L::Real>, first: usize, places: &mut [Record<L::Real>; TILE]) {
        let isa = self.origin.isa();
        let bodies = frozen.bodies[first..].as_flattened().chunks_exact(L::WIDTH);
        let anchors = frozen.anchors[first..].as_flattened().chunks_exact(L::WIDTH);
        for ((place, body), anchor) in
            places.as_flattened_mut().chunks_exact_mut(L::WIDTH).zip(bodies).zip(anchors)
        {
            (L::load(isa, anchor) - self.origin + L::load(isa, body)).store(place);
        }
    }
}

impl<L: Lanes, W: Law<L>> Block<'_, L, W> {
    /// `anchor` and `place` add up to where the block's people are.
    #[inline(always)]
    pub fn meet_everyone(
        &self,
        anchor: Vector<L>,
        place: Vector<L>,
        tile: &mut Tile<L, W>,
        sum: &mut W::Sum,
    ) {
        let (isa, Frozen { len, bodies, anchors, motions }) = (place.x.isa(), self.frozen);
        let (us, everyone) = (Whereabouts::new(anchor, place), place.x.constant(-1.0).is_negative());
        let compact = W::LENIENT && !W::HAS_BODIES && us.is_compact();
        // Points need nothing of an `Other` but its mask, and that does not change.
        let unmasked = !W::HAS_BODIES && self.shades.is_empty();
        let mut done = 0;
        if unmasked {
            tile.others.iter_mut().for_each(
                #[inline(always)]
                |other| other.acts = everyone,
            );
            // Only the widest vectors have registers enough.
            if size_of::<L>() == 64 && compact == W::LENIENT {
                done = self.stream(&us, &mut tile.places, sum);
            }
        }
        for first in (done..*len).step_by(TILE) {
            let count = (len - first).min(TILE);
            let (bodies, anchors) = (&bodies[first..first + count], &anchors[first..first + count]);
            if !unmasked {
                for ((body, anchor), other) in bodies.iter().zip(anchors).zip(&mut tile.others) {
                    let offset = us.offset(anchor, body);
                    let distance_squared = offset.square();
                    *other =
                        Other { offset, distance_squared, acts: W::distinct(distance_squared, everyone) };
                }
                self.hide(&mut tile.others, count, L::of(isa, f64::INFINITY));
            }
            if compact {
                us.locate(self.frozen, first, &mut tile.places);
                for ((body, place), pair) in bodies.iter().zip(&tile.places).zip(&mut tile.pairs) {
                    self.measure(front(isa, place) - us.from_origin, body, pair);
                }
            } else {
                for ((body, anchor), pair) in bodies.iter().zip(anchors).zip(&mut tile.pairs) {
                    self.measure(us.offset(anchor, body), body, pair);
                }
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

    /// Meets all whole tiles of points that nothing hides, and returns how many people that was. Two pairs
    /// are in each stage at a time, and pass from one to the next in registers.
    #[inline(always)]
    fn stream(&self, us: &Whereabouts<L>, places: &mut [Record<L::Real>; TILE], sum: &mut W::Sum) -> usize {
        let (isa, zero, Frozen { len, bodies, anchors, .. }) =
            (us.origin.isa(), us.origin.constant(0.0), self.frozen);
        let other = Other {
            offset: Vector::zero(isa),
            distance_squared: zero,
            acts: zero.constant(-1.0).is_negative(),
        };
        let (mut measured, mut prepared, mut total) = ([W::blank(zero); 2], [W::blank(zero); 2], *sum);
        let tiles = bodies[..*len].as_chunks::<TILE>().0.iter().zip(anchors.as_chunks::<TILE>().0);
        for (number, (bodies, anchors)) in tiles.enumerate() {
            if W::LENIENT {
                us.locate(self.frozen, number * TILE, places);
            }
            for two in 0..TILE / 2 {
                for k in 0..2 {
                    self.law.add(self.me, &other, &prepared[k], &mut total);
                    prepared[k] = measured[k];
                    self.law.prepare(self.me, &other, &mut prepared[k]);
                    let row = 2 * two + k;
                    let offset = if W::LENIENT {
                        front(isa, &places[row]) - us.from_origin
                    } else {
                        us.offset(&anchors[row], &bodies[row])
                    };
                    self.measure(offset, &bodies[row], &mut measured[k]);
                }
            }
        }
        for (prepared, measured) in prepared.iter().zip(&mut measured) {
            self.law.add(self.me, &other, prepared, &mut total);
            self.law.prepare(self.me, &other, measured);
            self.law.add(self.me, &other, measured, &mut total);
        }
        *sum = total;
        len - len % TILE
    }

    #[inline(always)]
    fn measure(&self, offset: Vector<L>, body: &Record<L::Real>, pair: &mut W::Pair) {
        let shape = [L::splat(offset.x.isa(), body[2]), L::splat(offset.x.isa(), body[3])];
        self.law.measure(self.me, offset, offset.square(), shape, pair);
    }
}
