//! The fast path for all pairs: people as points, with no wall between any two.
//!
//! Everyone stands in plain columns, twice over. In row `j`, each lane meets the person `j` slots after its
//! own. A row is then a few loads that the arithmetic takes as operands, and nobody meets themselves.

use jostle_model::Vec2;
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Vector};

use crate::columns::{Frozen, TILE};

/// Rows are taken this many at a time.
const GROUP: usize = 4;

/// The entries of a column that one tile reads.
const WINDOW: usize = TILE + MAX_WIDTH;

/// Coarse places are good enough for a crowd this wide, in m.
const COARSE_WIDTH: f64 = 256.0;

/// The points that fill the last group stand this far from the crowd and each other, in m.
const FILLER: f64 = 1e4;

/// The first of two columns: the place, the law's shape, and the second part of an exact place.
const PLACE: usize = 0;
const SHAPE: usize = 2;
const REST: usize = 4;

#[derive(Clone, Copy)]
pub struct PointEncoding {
    /// Whether a place is one number from the crowd's middle, or else the sum of two parts.
    pub is_coarse: bool,
    /// Places and shapes are scaled by this.
    pub per_metre: f64,
}

/// The three stages of a [`Law`](crate::law::Law), for points.
pub trait PointLaw<L: Lanes>: Copy {
    type Pair: Copy;
    /// Whether its places are [coarse](PointEncoding::is_coarse).
    const COARSE: bool;

    fn measure(&self, offset: Vector<L>, shape: Vector<L>, pair: &mut Self::Pair);
    fn prepare(&self, pair: &mut Self::Pair);
    fn add(&self, pair: &Self::Pair, sum: &mut Vector<L>);
}

#[derive(Default)]
pub struct PointColumns<T> {
    /// One fewer than the points.
    rows: usize,
    columns: [Vec<T>; 6],
}

impl<T: Real> PointColumns<T> {
    /// Takes in a crowd that lies between the corners `min` and `max`, unless it is too small or too wide.
    pub fn fill(
        &mut self,
        places: PointEncoding,
        frozen: &Frozen<T>,
        [min, max]: [Vec2; 2],
    ) -> Option<&Self> {
        if frozen.len < 2 || (places.is_coarse && (max - min).max_element() > COARSE_WIDTH) {
            return None;
        }
        let (scale, used) = (places.per_metre, if places.is_coarse { REST } else { REST + 2 });
        self.rows = (frozen.len - 1).next_multiple_of(GROUP);
        let (points, middle) = (self.rows + 1, if places.is_coarse { min.midpoint(max) } else { Vec2::ZERO });
        self.columns.iter_mut().for_each(|column| column.resize(2 * points + WINDOW, T::default()));
        let mut put = |slot: usize, [anchor, rest, shape]: [Vec2; 3]| {
            let (far, near) = ((anchor - middle) * scale, rest * scale);
            let place = (far + near).map(|sum| T::of(sum).wide());
            let rest = far - place + near;
            let values = [place, shape * scale, rest].map(|value| value.to_array());
            for (column, value) in self.columns.iter_mut().zip(values.as_flattened()) {
                column[slot] = T::of(*value);
            }
        };
        let vector = |fields: &[T]| Vec2::new(fields[0].wide(), fields[1].wide());
        for (slot, (anchor, body)) in frozen.anchors.iter().zip(frozen.bodies).take(frozen.len).enumerate() {
            put(slot, [vector(anchor), vector(body), vector(&body[2..])]);
        }
        for slot in frozen.len..points {
            put(slot, [max + FILLER * (points - slot) as f64, Vec2::ZERO, Vec2::ZERO]);
        }
        for column in &mut self.columns[..used] {
            for copy in (points..column.len()).step_by(points) {
                let count = points.min(column.len() - copy);
                column.copy_within(..count, copy);
            }
        }
        Some(self)
    }

    /// The sum over everyone for the block at `slot`, if that is finite.
    #[inline(always)]
    pub fn meet<L: Lanes<Real = T>, P: PointLaw<L>>(
        &self,
        isa: L::Isa,
        law: P,
        slot: usize,
        pairs: &mut [P::Pair; TILE],
    ) -> Option<Vector<L>> {
        let round = self.round(isa, law, slot);
        // Only the widest vectors have registers enough to stream.
        let sum = if size_of::<L>() == 64 { round.stream(pairs[0]) } else { round.stage(pairs) };
        let finite = (sum.x.abs() + sum.y.abs()).lt(sum.x.constant(f64::INFINITY));
        (!(!finite).any()).then_some(sum)
    }

    #[inline(always)]
    fn round<L: Lanes<Real = T>, P>(&self, isa: L::Isa, law: P, slot: usize) -> Round<'_, L, P> {
        let ([a, b, c, d, e, f], zero) = (&self.columns, Vector::<L>::zero(isa));
        let (from, to) = (slot, slot + 1 + self.rows + WINDOW);
        let columns = [&a[from..to], &b[from..to], &c[from..to], &d[from..to], &e[from..to], &f[from..to]];
        let (place, rest) = (zero - load(isa, &columns, PLACE, 0), zero - load(isa, &columns, REST, 0));
        Round { law, columns, rows: self.rows, place, rest }
    }
}

#[inline(always)]
fn load<L: Lanes>(isa: L::Isa, columns: &[&[L::Real]; 6], first: usize, row: usize) -> Vector<L> {
    Vector::new(L::load(isa, &columns[first][row..]), L::load(isa, &columns[first + 1][row..]))
}

/// One block's pass over all points.
struct Round<'a, L: Lanes, P> {
    law: P,
    /// From the block's own slot on.
    columns: [&'a [L::Real]; 6],
    rows: usize,
    /// Minus the two parts of the block's place. Unlike a difference, a sum can take the other person
    /// straight from memory.
    place: Vector<L>,
    rest: Vector<L>,
}

impl<L: Lanes, P: PointLaw<L>> Round<'_, L, P> {
    /// Takes a tile of pairs through one stage after the other.
    #[inline(always)]
    fn stage(&self, pairs: &mut [P::Pair; TILE]) -> Vector<L> {
        // The last stage is shorter than the latency of one sum.
        let (mut sums, groups) = ([Vector::zero(self.place.x.isa()); 2], pairs.as_chunks_mut().0);
        for tile in 0..self.rows / TILE {
            self.tile(tile * TILE, groups, &mut sums);
        }
        let rest = self.rows % TILE;
        self.tile(self.rows - rest, &mut groups[..rest / GROUP], &mut sums);
        sums[0] + sums[1]
    }

    #[inline(always)]
    fn tile(&self, first: usize, groups: &mut [[P::Pair; GROUP]], sums: &mut [Vector<L>; 2]) {
        let window = self.window(first);
        for (group, pairs) in (0..TILE / GROUP).zip(groups.iter_mut()) {
            for (row, pair) in pairs.iter_mut().enumerate() {
                self.measure(&window, group * GROUP + row, pair);
            }
        }
        for pairs in groups.iter_mut() {
            for pair in pairs {
                self.law.prepare(pair);
            }
        }
        for pairs in groups.iter() {
            for (row, pair) in pairs.iter().enumerate() {
                self.law.add(pair, &mut sums[row % 2]);
            }
        }
    }

    /// Keeps two pairs in each stage, which pass from one to the next in registers.
    #[inline(always)]
    fn stream(&self, blank: P::Pair) -> Vector<L> {
        let (mut sum, window) = (Vector::zero(self.place.x.isa()), self.window(0));
        let (mut prepared, mut measured) = ([blank; 2], [blank; 2]);
        for k in 0..2 {
            self.measure(&window, k, &mut prepared[k]);
            self.law.prepare(&mut prepared[k]);
            self.measure(&window, 2 + k, &mut measured[k]);
        }
        for first in (GROUP..self.rows).step_by(TILE) {
            let window = self.window(first);
            for two in 0..(self.rows - first).min(TILE) / 2 {
                for k in 0..2 {
                    self.law.add(&prepared[k], &mut sum);
                    prepared[k] = measured[k];
                    self.law.prepare(&mut prepared[k]);
                    self.measure(&window, 2 * two + k, &mut measured[k]);
                }
            }
        }
        for (prepared, measured) in prepared.iter().zip(&mut measured) {
            self.law.add(prepared, &mut sum);
            self.law.prepare(measured);
            self.law.add(measured, &mut sum);
        }
        sum
    }

    /// The columns from a row on, at a length that spares every later bounds check.
    #[inline(always)]
    fn window(&self, first: usize) -> [&[L::Real]; 6] {
        let ([a, b, c, d, e, f], from, to) = (self.columns, first + 1, first + 1 + WINDOW);
        [&a[from..to], &b[from..to], &c[from..to], &d[from..to], &e[from..to], &f[from..to]]
    }

    #[inline(always)]
    fn measure(&self, window: &[&[L::Real]; 6], row: usize, pair: &mut P::Pair) {
        let isa = self.place.x.isa();
        let mut offset = load(isa, window, PLACE, row) + self.place;
        if !P::COARSE {
            offset = offset + (load(isa, window, REST, row) + self.rest);
        }
        self.law.measure(offset, load(isa, window, SHAPE, row), pair);
    }
}

#[cfg(test)]
mod tests {
    use jostle_simd::{Isa, Portable};

    use super::*;

    type Doubles = <Portable as Isa>::F64;

    /// Sums the others' shapes times their offsets, and counts the stages that they went through.
    #[derive(Clone, Copy)]
    struct Counting;

    impl PointLaw<Doubles> for Counting {
        type Pair = Vector<Doubles>;
        const COARSE: bool = false;

        fn measure(&self, offset: Vector<Doubles>, shape: Vector<Doubles>, pair: &mut Self::Pair) {
            *pair = Vector::new(offset.x * shape.x, shape.y);
        }

        fn prepare(&self, pair: &mut Self::Pair) {
            pair.y = pair.y + pair.y;
        }

        fn add(&self, pair: &Self::Pair, sum: &mut Vector<Doubles>) {
            *sum = *sum + *pair;
        }
    }

    /// Streaming is otherwise tried only on a CPU with AVX-512.
    #[test]
    fn both_ways_round_meet_everyone_else_once() {
        for len in 2..3 * TILE {
            let anchors: Vec<_> = (0..len).map(|k| [k as f64, 0.0, 0.0, 0.0]).collect();
            let bodies: Vec<_> = (0..len).map(|k| [0.0, 0.0, (k * k) as f64, 1.0]).collect();
            let (frozen, mut columns) =
                (Frozen { len, bodies: &bodies, motions: &[], anchors: &anchors }, PointColumns::default());
            let columns = columns
                .fill(
                    PointEncoding { is_coarse: false, per_metre: 1.0 },
                    &frozen,
                    [Vec2::ZERO, Vec2::X * len as f64],
                )
                .unwrap();
            for slot in (0..len).step_by(Doubles::WIDTH) {
                let (round, blank) = (columns.round(Portable, Counting, slot), Vector::zero(Portable));
                for sum in [round.stage(&mut [blank; TILE]), round.stream(blank)] {
                    for (lane, me) in (slot..len).take(Doubles::WIDTH).enumerate() {
                        let moment: f64 = (0..len).map(|k| (k as f64 - me as f64) * (k * k) as f64).sum();
                        let found = [sum.x.to_array()[lane], sum.y.to_array()[lane]];
                        assert_eq!(found, [moment, 2.0 * (len - 1) as f64], "{me} of {len}");
                    }
                }
            }
        }
    }
}
