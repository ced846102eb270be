//! Sets new anchors and puts the columns in strip order.

use jostle_model::{Period, Vec2};
use jostle_simd::{MAX_WIDTH, Real, Record};
use rayon::prelude::*;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::columns::{CHUNK, Columns, anchor_at, anchor_position, pack, unpack};
use crate::strips::Strips;
use crate::workers::Workers;

/// How the `x` and `y` of a body are to be read.
#[derive(Clone, Copy, Debug)]
pub enum Frame {
    /// As [coordinates](Real::coordinate) with this many metres to a tick. They wrap, so only listed
    /// neighbours may be compared.
    Ticks(f64),
    /// As the way from the rounded anchor. Any two people may be compared.
    FromAnchor,
}

impl Frame {
    /// The finest ticks that leave room for people `radius` apart, and for the far-away place of those
    /// who have left.
    pub fn ticks_for(radius: f64) -> Self {
        Self::Ticks(((4.0 * radius).log2().ceil() - 31.0).exp2())
    }
}

/// Moves every anchor to where its person stands. Returns how far an `f32` distance between two anchors
/// can be off.
pub fn reset<T: Real>(columns: &mut Columns<T>, period: Option<Period>, workers: &Workers) -> f64 {
    let extent = AtomicU32::new(0);
    let Columns { anchors, motions, aims, .. } = columns;
    let chunks = (anchors.par_chunks_mut(CHUNK), motions.par_chunks_mut(CHUNK), aims.par_chunks_mut(CHUNK));
    workers.each(chunks.into_par_iter(), |(anchors, motions, aims)| {
        let mut largest = Vec2::ZERO;
        for ((anchor, motion), aim) in anchors.iter_mut().zip(motions).zip(aims) {
            let ((velocity, moved), (offset, steered_at)) = (unpack(motion), unpack(aim));
            let position = anchor_position(anchor) + moved;
            let position = period.map_or(position, |period| period.wrap(position));
            *anchor = anchor_at(position);
            *motion = pack(velocity, Vec2::ZERO);
            *aim = pack(offset, steered_at - moved);
            largest = largest.max(position.abs());
        }
        // Positive floats order as their bits do.
        extent.fetch_max((largest.max_element() as f32).to_bits(), Ordering::Relaxed);
    });
    f64::from(4.0 * f32::EPSILON * (f32::from_bits(extent.into_inner()) + 10.0))
}

/// Sorts the columns into strips of the given height, without those who have left.
pub fn sort<T: Real>(columns: &mut Columns<T>, strips: &mut Strips, height: f64, workers: &Workers) {
    columns.len = strips.sort(columns, height, workers);
    let (len, padded) = (columns.len, columns.len.next_multiple_of(MAX_WIDTH));
    let Columns {
        bodies,
        motions,
        aims,
        traits,
        anchors,
        tags,
        forces,
        next_bodies: spare,
        next_motions,
        ..
    } = columns;
    for column in [bodies, motions, aims, traits, anchors, tags] {
        workers.each(spare[..len].par_chunks_mut(CHUNK).enumerate(), |(chunk, records)| {
            for (record, old) in records.iter_mut().zip(strips.old_slots(chunk * CHUNK)) {
                *record = column[old];
            }
        });
        spare.truncate(padded);
        spare[len..].fill(Record::default());
        std::mem::swap(column, spare);
    }
    spare.truncate(padded);
    next_motions.truncate(padded);
    forces.truncate(padded);
}

/// Writes the fresh anchors into the bodies and the strips.
pub fn publish<T: Real>(columns: &mut Columns<T>, strips: &mut Strips, frame: Frame, workers: &Workers) {
    let (bodies, anchors) = (columns.bodies.par_chunks_mut(CHUNK), columns.anchors.par_chunks(CHUNK));
    let chunks = (bodies, anchors, strips.xs.par_chunks_mut(CHUNK), strips.ys.par_chunks_mut(CHUNK));
    workers.each(chunks.into_par_iter(), |(bodies, anchors, xs, ys)| {
        for (((body, anchor), x), y) in bodies.iter_mut().zip(anchors).zip(xs).zip(ys) {
            (*x, *y) = (anchor[0].wide() as f32, anchor[1].wide() as f32);
            [body[0], body[1]] = match frame {
                Frame::Ticks(tick) => (anchor_position(anchor) * tick.recip()).to_array().map(T::coordinate),
                Frame::FromAnchor => [anchor[2], anchor[3]],
            };
        }
    });
}
