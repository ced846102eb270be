//! A column that starts at a cache line, so that no vector of it lies across two.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

// SAFETY: it is bytes without padding.
unsafe impl Zeroable for CacheLine {}
// SAFETY: as above.
unsafe impl Pod for CacheLine {}

/// The size of a value must divide that of a cache line.
#[derive(Default)]
pub struct Aligned<V> {
    lines: Vec<CacheLine>,
    len: usize,
    values: PhantomData<V>,
}

impl<V: Pod> Aligned<V> {
    /// New values are zero.
    pub fn resize(&mut self, len: usize) {
        self.lines.resize((len * size_of::<V>()).div_ceil(size_of::<CacheLine>()), CacheLine::zeroed());
        let before = std::mem::replace(&mut self.len, len);
        let rest_of_line = before.next_multiple_of(size_of::<CacheLine>() / size_of::<V>());
        self[before.min(len)..rest_of_line.min(len)].fill(V::zeroed());
    }

    pub fn shrink_to_fit(&mut self) {
        self.lines.shrink_to_fit();
    }
}

impl<V: Pod> Deref for Aligned<V> {
    type Target = [V];

    #[inline(always)]
    fn deref(&self) -> &[V] {
        &bytemuck::cast_slice(&self.lines)[..self.len]
    }
}

impl<V: Pod> DerefMut for Aligned<V> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [V] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.len]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_were_cut_off_do_not_come_back() {
        let mut column = Aligned::<u32>::default();
        column.resize(40);
        column.fill(7);
        column.resize(3);
        column.resize(20);
        assert_eq!(column[..], [[7; 3].as_slice(), &[0; 17]].concat());
        assert_eq!(column.as_ptr().addr() % 64, 0);
    }
}
