//! Bodies' places in 16 bits each way, so that a vector load takes in as many people as it has lanes.

use jostle_simd::{MAX_WIDTH, Real, Record};

use crate::aligned::Aligned;

/// A coarse column has this many entries before the first slot, and after the last.
pub const COARSE_PADDING: usize = MAX_WIDTH;

/// [Words](jostle_simd::Words::high_halves) by slot. Only lists of [diagonals](crate::diagonals) read them.
#[derive(Default)]
pub struct CoarseColumn(Aligned<f32>);

impl CoarseColumn {
    pub fn resize(&mut self, slots: usize) {
        self.0.resize(slots + 2 * COARSE_PADDING);
    }

    pub fn padded(&self) -> &[f32] {
        &self.0
    }

    pub fn by_slot(&mut self) -> &mut [f32] {
        let end = self.0.len().saturating_sub(COARSE_PADDING);
        &mut self.0[COARSE_PADDING.min(end)..end]
    }
}

#[inline(always)]
pub fn coarse_place<T: Real>(body: &Record<T>) -> f32 {
    f32::from_word(body[0].word() >> 16 | body[1].word() & 0xffff_0000)
}
