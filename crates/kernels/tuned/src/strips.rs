//! The cell list: people sorted into strips as high as the search radius, and by `x` within each strip.
//!
//! A person's neighbours then lie in three short runs of slots. Strip numbers wrap round a table whose size
//! follows the number of people, so memory does not depend on how far apart they stand.

use jostle_simd::{MAX_WIDTH, Real, Record};
use rayon::prelude::*;

use crate::coarse::COARSE_PADDING;
use crate::columns::Columns;
use crate::presence::Presence;
use crate::records::index;
use crate::workers::{CHUNK, Workers};

/// Fewer keys than this are sorted on one thread.
const SORT_GRAIN: usize = 512;

/// For those who have left.
const NO_STRIP: u32 = u32::MAX;

#[derive(Default)]
pub struct Strips {
    per_metre: f64,
    /// Each strip's first slot, and the end of the last. The number of strips is a power of two.
    starts: Vec<u32>,
    len: usize,
    /// After a sort, a key for each new slot: `x` in an order-preserving form above the person's old slot. Once the
    /// columns are in that order, all `x` and then all `y` of the rounded anchors take their place.
    memory: Vec<u64>,
}

impl Strips {
    /// Works out the new order of everyone present, and returns how many they are.
    pub fn sort<T: Real>(&mut self, columns: &mut Columns<T>, height: f64, workers: &Workers) -> usize {
        let count = (columns.len / 4).next_power_of_two().max(4);
        self.per_metre = height.recip();
        self.starts.clear();
        self.starts.resize(count + 1, 0);
        // The next step writes this column anew.
        let spare = bytemuck::cast_slice_mut::<_, u32>(&mut columns.next_bodies);
        let (x_keys, strips) = spare[..2 * columns.len].split_at_mut(columns.len);
        let chunks = (
            x_keys.par_chunks_mut(CHUNK),
            strips.par_chunks_mut(CHUNK),
            columns.anchors.par_chunks(CHUNK),
            columns.traits.par_chunks(CHUNK),
        );
        workers.each(chunks.into_par_iter(), |(x_keys, strips, anchors, traits)| {
            for (((x_key, strip), anchor), traits) in x_keys.iter_mut().zip(strips).zip(anchors).zip(traits) {
                let is_empty = Presence::of(traits) == Presence::Empty;
                *strip = if is_empty { NO_STRIP } else { self.strip_of(anchor[1].wide() as f32) as u32 };
                *x_key = ordered(anchor[0].wide() as f32);
            }
        });
        // Neighbours in the old order mostly share a strip.
        let runs = || {
            let mut first = 0;
            let runs = strips.chunk_by(|a, b| a == b).map(move |run| {
                first += run.len();
                (run[0], first - run.len()..first)
            });
            runs.filter(|(strip, _)| *strip != NO_STRIP)
        };

        for (strip, slots) in runs() {
            self.starts[strip as usize + 1] += slots.len() as u32;
        }
        // Each entry starts as the first slot of the strip before it, and is filled up to its own.
        let mut present = 0;
        for start in &mut self.starts[1..] {
            present += std::mem::replace(start, present);
        }
        self.len = present as usize;
        let padded = self.len.next_multiple_of(MAX_WIDTH) + 2 * COARSE_PADDING;
        self.memory.resize(padded, 0);
        for (strip, slots) in runs() {
            let next = &mut self.starts[strip as usize + 1];
            let keys = &mut self.memory[*next as usize..];
            *next += slots.len() as u32;
            for ((key, &x_key), slot) in keys.iter_mut().zip(&x_keys[slots.clone()]).zip(slots) {
                *key = u64::from(x_key) << 32 | slot as u64;
            }
        }
        sort_each(&mut self.memory[..self.len], &self.starts, &columns.tags, workers);
        self.len
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// The `x` and `y` of the anchors, by slot plus [`COARSE_PADDING`]. The paddings are NaN, which is near nobody.
    #[inline(always)]
    pub fn padded(&self) -> [&[f32]; 2] {
        bytemuck::cast_slice(&self.memory).split_at(self.memory.len()).into()
    }

    /// The same by slot.
    #[inline(always)]
    pub fn coordinates(&self) -> [&[f32]; 2] {
        let [xs, ys] = self.padded();
        [&xs[COARSE_PADDING..], &ys[COARSE_PADDING..]]
    }

    /// Forgets the old slots, and returns room for the coordinates, without the paddings.
    pub fn coordinates_mut(&mut self) -> [&mut [f32]; 2] {
        let (len, padded) = (self.len, self.memory.len());
        <[_; 2]>::from(bytemuck::cast_slice_mut(&mut self.memory).split_at_mut(padded)).map(|coordinates| {
            coordinates[..COARSE_PADDING].fill(f32::NAN);
            coordinates[COARSE_PADDING + len..].fill(f32::NAN);
            &mut coordinates[COARSE_PADDING..COARSE_PADDING + len]
        })
    }

    /// The old slot of each person from the new slot `first` on.
    #[inline(always)]
    pub fn old_slots(&self, first: usize) -> impl Iterator<Item = usize> {
        self.memory[first..self.len].iter().map(|&key| key as u32 as usize)
    }

    #[inline(always)]
    pub fn strip_of(&self, y: f32) -> usize {
        // Adding this rounds to an integer and leaves it in the low bits.
        (f64::from(y) * self.per_metre + (3u64 << 51) as f64).to_bits() as usize & (self.starts.len() - 2)
    }

    /// The slots of `strip` and of the strips below and above it.
    #[inline(always)]
    pub fn around(&self, strip: usize) -> [std::ops::Range<usize>; 3] {
        [usize::MAX, 0, 1].map(|step| {
            let strip = strip.wrapping_add(step) & (self.starts.len() - 2);
            self.starts[strip] as usize..self.starts[strip + 1] as usize
        })
    }
}

/// Bits that sort as the number does.
fn ordered(x: f32) -> u32 {
    let bits = x.to_bits();
    bits ^ ((bits as i32 >> 31) as u32 | 1 << 31)
}

/// Those with the same `x` go by index, so that the new order does not depend on the old.
fn sort_each<T: Real>(keys: &mut [u64], starts: &[u32], tags: &[Record<T>], workers: &Workers) {
    let place = |start: u32| (start - starts[0]) as usize;
    if keys.len() > SORT_GRAIN && starts.len() > 2 {
        let middle =
            starts.partition_point(|&start| place(start) < keys.len() / 2).clamp(1, starts.len() - 2);
        // Halving the table as well keeps the recursion shallow where most strips are empty.
        let middle = if place(starts[middle]) % keys.len() == 0 { starts.len() / 2 } else { middle };
        let (low, high) = keys.split_at_mut(place(starts[middle]));
        workers.both(
            || sort_each(low, &starts[..=middle], tags, workers),
            || sort_each(high, &starts[middle..], tags, workers),
        );
    } else if keys.len() > 1 {
        for strip in starts.windows(2) {
            let keys = &mut keys[place(strip[0])..place(strip[1])];
            keys.sort_unstable();
            for tied in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
                tied.sort_unstable_by_key(|&key| index(&tags[key as u32 as usize]));
            }
        }
    }
}
