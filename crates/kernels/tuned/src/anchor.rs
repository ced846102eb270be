//! Sets new anchors and puts the columns in strip order.

use bytemuck::Pod;
use jostle_model::{Layout, Period, Vec2};
use jostle_simd::{Isa, Lanes, MAX_WIDTH, Real, Record, Vector};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::aligned::Aligned;
use crate::coarse::coarse_place;
use crate::columns::{ByLifetime, Columns};
use crate::records::{anchor_at, anchor_position};
use crate::strips::Strips;
use crate::workers::{CHUNK, Workers};

jostle_simd::pass!(ResetAnchors);

/// How the `x` and `y` of a body are to be read.
#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    /// As [coordinates](Real::coordinate) in fixed point, with this many metres to a unit. They wrap, so only listed
    /// neighbours may be compared.
    FixedPoint(f64),
    /// As the way from the rounded anchor. Any two people may be compared.
    FromAnchor,
}

impl Encoding {
    /// The finest fixed point that leaves room for people `radius` apart, and for the far-away place of those
    /// who have left.
    pub fn fixed_point_for(radius: f64) -> Self {
        Self::FixedPoint(((4.0 * radius).log2().ceil() - 31.0).exp2())
    }
}

/// Moves every anchor to where its person stands, on the level that they have come to. Returns the largest
/// coordinate.
pub fn reset<L: Lanes>(
    isa: L::Isa,
    columns: &mut Columns<L::Real>,
    period: Option<Period>,
    layout: Option<&Layout>,
    workers: &Workers,
) -> f32 {
    let extent = AtomicU32::new(0);
    let Columns { anchors, motions, aims, .. } = columns;
    let chunks = (anchors.par_chunks_mut(CHUNK), motions.par_chunks_mut(CHUNK), aims.par_chunks_mut(CHUNK));
    workers.each(chunks.into_par_iter(), |(anchors, motions, aims)| {
        let mut largest = isa.run(
            ResetAnchors,
            #[inline(always)]
            || reset_chunk::<L>(isa, anchors, motions, aims),
        );
        if let Some(period) = period {
            let inside = period.start + 1e-3..period.start + period.length - 1e-3;
            for anchor in anchors.iter_mut().filter(|anchor| !inside.contains(&anchor[0].wide())) {
                *anchor = anchor_at(period.wrap(anchor_position(anchor)));
            }
        }
        if let Some(layout) = layout {
            for anchor in anchors {
                if let Some(settled) = layout.resettled(anchor_position(anchor)) {
                    (*anchor, largest) = (anchor_at(settled), largest.max(settled.y));
                }
            }
        }
        // Positive floats order as their bits do.
        extent.fetch_max(
            ((largest + period.map_or(0.0, |period| period.length)) as f32).to_bits(),
            Ordering::Relaxed,
        );
    });
    f32::from_bits(extent.into_inner())
}

/// Returns the largest coordinate.
#[inline(always)]
fn reset_chunk<L: Lanes>(
    isa: L::Isa,
    anchors: &mut [Record<L::Real>],
    motions: &mut [Record<L::Real>],
    aims: &mut [Record<L::Real>],
) -> f64 {
    let (zero, mut largest) = (L::of(isa, 0.0), L::of(isa, 0.0));
    for at in (0..anchors.len()).step_by(L::WIDTH) {
        let [x, y, rest_x, rest_y] = L::load_records(isa, &anchors[at..]);
        let [vx, vy, moved_x, moved_y] = L::load_records(isa, &motions[at..]);
        let [aim_x, aim_y, steered_x, steered_y] = L::load_records(isa, &aims[at..]);
        let (before, way) = (Vector::new(x, y), Vector::new(rest_x + moved_x, rest_y + moved_y));
        let rounded = before + way;
        let rest = way - (rounded - before);
        L::store_records([rounded.x, rounded.y, rest.x, rest.y], &mut anchors[at..]);
        L::store_records([vx, vy, zero, zero], &mut motions[at..]);
        L::store_records([aim_x, aim_y, steered_x - moved_x, steered_y - moved_y], &mut aims[at..]);
        largest = largest.max(rounded.x.abs().max(rounded.y.abs()));
    }
    largest.largest()
}

/// Sorts the columns into strips of the given height, without those who have left.
pub fn sort<T: Real>(columns: &mut Columns<T>, strips: &mut Strips, height: f64, workers: &Workers) {
    columns.len = strips.sort(columns, height, workers);
    let (len, ByLifetime { mut lasting, lasting_scalars, mut scratch, scratch_scalars }) =
        (columns.len, columns.by_lifetime());
    let (pairs, []) = lasting.as_chunks_mut() else { unreachable!("the lasting columns come in pairs") };
    for pair in pairs {
        reorder_two(pair, &mut scratch, len, strips, workers);
    }
    lasting_scalars.into_iter().for_each(|column| reorder(column, scratch_scalars[0], len, strips, workers));
    let padded = len.next_multiple_of(MAX_WIDTH);
    for column in scratch {
        // A step writes only the blocks in use, and the rest of the padding would keep another column's values.
        column.resize(padded);
        column[len..].fill(Default::default());
    }
    scratch_scalars.into_iter().for_each(|column| column.resize(padded));
    [&mut columns.coarse, &mut columns.next_coarse].into_iter().for_each(|column| column.resize(padded));
}

fn reorder<V: Pod + Send + Sync>(
    column: &mut Aligned<V>,
    spare: &mut Aligned<V>,
    len: usize,
    strips: &Strips,
    workers: &Workers,
) {
    workers.each(spare[..len].par_chunks_mut(CHUNK).enumerate(), |(chunk, values)| {
        // As a local slice it stays in registers. The column would be read again after each store.
        let column = &column[..];
        for (value, old) in values.iter_mut().zip(strips.old_slots(chunk * CHUNK)) {
            *value = column[old];
        }
    });
    take_over(column, spare, len);
}

/// Two columns share the reading of the old slots.
fn reorder_two<V: Pod + Send + Sync>(
    [one, other]: &mut [&mut Aligned<V>; 2],
    [spare, other_spare]: &mut [&mut Aligned<V>; 2],
    len: usize,
    strips: &Strips,
    workers: &Workers,
) {
    let chunks = (spare[..len].par_chunks_mut(CHUNK), other_spare[..len].par_chunks_mut(CHUNK));
    workers.each(chunks.into_par_iter().enumerate(), |(chunk, (ones, others))| {
        let (one, other) = (&one[..], &other[..one.len()]);
        for (values, old) in ones.iter_mut().zip(others).zip(strips.old_slots(chunk * CHUNK)) {
            (*values.0, *values.1) = (one[old], other[old]);
        }
    });
    take_over(one, spare, len);
    take_over(other, other_spare, len);
}

/// Makes the first `len` values of `spare` the column, and pads them.
fn take_over<V: Pod>(column: &mut Aligned<V>, spare: &mut Aligned<V>, len: usize) {
    spare.resize(len.next_multiple_of(MAX_WIDTH));
    spare[len..].fill(V::zeroed());
    column.resize(spare.len());
    std::mem::swap(column, spare);
}

/// Writes the fresh anchors into the strips, and into the bodies. Those are in the building's own coordinates, so
/// that a pair across a joint is like any other.
pub fn publish<T: Real>(
    columns: &mut Columns<T>,
    strips: &mut Strips,
    encoding: Encoding,
    layout: Option<&Layout>,
    workers: &Workers,
) {
    let (bodies, anchors) = (columns.bodies.par_chunks_mut(CHUNK), columns.anchors.par_chunks(CHUNK));
    let ([xs, ys], coarse) = (strips.coordinates_mut(), columns.coarse.by_slot().par_chunks_mut(CHUNK));
    let chunks = (bodies, anchors, xs.par_chunks_mut(CHUNK), ys.par_chunks_mut(CHUNK), coarse);
    workers.each(chunks.into_par_iter(), |(bodies, anchors, xs, ys, coarse)| {
        let encode = |position: Vec2, unit: f64| (position * unit.recip()).to_array().map(T::coordinate);
        for (((body, anchor), x), y) in bodies.iter_mut().zip(anchors).zip(xs).zip(ys) {
            (*x, *y) = (anchor[0].wide() as f32, anchor[1].wide() as f32);
            [body[0], body[1]] = match encoding {
                Encoding::FixedPoint(unit) => encode(anchor_position(anchor), unit),
                Encoding::FromAnchor => [anchor[2], anchor[3]],
            };
        }
        // A loop of its own leaves the first in vectors.
        if let (Some(layout), Encoding::FixedPoint(unit)) = (layout, encoding) {
            for (body, anchor) in bodies.iter_mut().zip(anchors) {
                [body[0], body[1]] = encode(layout.fold(anchor_position(anchor)).point, unit);
            }
        }
        coarse.iter_mut().zip(bodies).for_each(|(coarse, body)| *coarse = coarse_place(body));
    });
}

#[cfg(test)]
mod tests {
    use jostle_model::Person;

    use super::*;
    use crate::records::vacate;

    #[test]
    fn sorting_leaves_nothing_in_the_padding_of_any_column() {
        let people = Vec::from_iter((0..30).map(|id| Person::at(id, Vec2::splat(f64::from(id) + 1.0))));
        let mut columns = Columns::<f32>::new(&people, 1);
        (0..10).for_each(|slot| vacate(&mut columns.traits[slot], &mut columns.bodies[slot]));
        sort(&mut columns, &mut Strips::default(), 1.0, &Workers::default());
        let ByLifetime { lasting, scratch, .. } = columns.by_lifetime();
        for column in lasting.into_iter().chain(scratch) {
            assert_eq!(column[20..], [[0.0; 4]; 12]);
        }
    }
}
