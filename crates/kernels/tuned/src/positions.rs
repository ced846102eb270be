//! Everyone's position in one table.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use jostle_model::Vec2;
use jostle_simd::Real;
use rayon::prelude::*;

use crate::columns::Columns;
use crate::records::{anchor_position, index, unpack};
use crate::workers::{CHUNK, Workers};

/// Going by slot reads each column in order, which is faster than writing the table in order.
pub fn write_positions<T: Real>(
    columns: &Columns<T>,
    origin: Vec2,
    rows: &[u32],
    table: &mut [[f64; 2]],
    workers: &Workers,
) {
    assert!(table.is_empty() || table.as_ptr().cast::<AtomicU64>().is_aligned());
    // SAFETY: the two types have one size, the table is aligned for both, any bits are valid in both,
    // and the table is ours alone for as long as this view lives.
    let table = unsafe { &*(std::ptr::from_mut(table) as *const [[AtomicU64; 2]]) };
    let chunks = (
        columns.anchors.par_chunks(CHUNK),
        columns.motions.par_chunks(CHUNK),
        columns.tags[..columns.len].par_chunks(CHUNK),
    );
    workers.each(chunks.into_par_iter(), |(anchors, motions, tags)| {
        for ((anchor, motion), tag) in anchors.iter().zip(motions).zip(tags) {
            if let Some([x, y]) = table.get(rows[index(tag) as usize] as usize) {
                let position = anchor_position(anchor) + unpack(motion).1 + origin;
                x.store(position.x.to_bits(), Relaxed);
                y.store(position.y.to_bits(), Relaxed);
            }
        }
    });
}
