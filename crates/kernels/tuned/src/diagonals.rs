//! Verlet lists by diagonals, as in the DIA format of sparse matrices, for laws whose pairs are dear.
//!
//! On a diagonal, each lane meets the person a fixed number of slots from its own. Both strips are sorted by `x`, so
//! a block's neighbours lie on few diagonals, and each is one load of coarse places. Every step tries those against
//! the cutoff, and only the pairs in range go on to the law: dynamic pruning (Páll et al. 2020,
//! doi:10.1063/5.0018516). The skin then costs little, so it can be wide, and the lists can last.

mod search;

use jostle_simd::{Isa, Lanes, MAX_WIDTH, Real, Record, Words, in_register, prefetch};

use crate::append::copy_tightly;
use crate::coarse::COARSE_PADDING;
use crate::law::Law;

/// The most diagonals in a band. Each has one bit in each lane's two words.
const BAND: usize = 64;

/// A band's diagonals are tried this many at a time.
const GROUP: usize = 4;

/// Whether a law has these lists. Their bits and coarse places need `f32` lanes.
pub const fn prunes<L: Lanes, W: Law<L>>() -> bool {
    W::PRUNES && L::Real::BITS == f32::MANTISSA_DIGITS
}

pub type Bits<L> = <<L as Lanes>::Isa as Isa>::F32;

/// Bodies are asked for this many slots ahead of a diagonal.
const AHEAD: usize = 48;

/// Some diagonals of one block. Most blocks have one band, and those without neighbours have none.
#[derive(Clone, Copy)]
pub struct Band {
    /// Where its entries start, and how many groups they are. The block's own diagonal follows them.
    start: u32,
    groups: u8,
    /// Its place in the chunk.
    pub block: u8,
    /// The image of the period that it leads into.
    pub image: u8,
}

/// The lists of one chunk.
#[derive(Default)]
pub struct Diagonals {
    /// For each diagonal, twice the sum of its first lane's slot and [`COARSE_PADDING`]. An x86 load can scale that to a
    /// coarse place or to a body without a shift.
    entries: Vec<u32>,
    /// By rising block.
    bands: Vec<Band>,
    /// For each band, a vector of high words and one of low words. The last diagonal has the highest bit, which is set
    /// in the lanes whose person on it was within the skin.
    masks: Vec<f32>,
    /// Every lane of every diagonal lies within columns that are padded to this many slots.
    slots: usize,
}

/// The lists of one chunk, with columns that they are known to fit.
pub struct Pruner<'a, T> {
    lists: &'a Diagonals,
    coarse: &'a [f32],
    bodies: &'a [Record<T>],
    /// The next band.
    next: usize,
}

/// For each lane, the neighbours in one band that it has yet to meet.
pub struct Picks<'a, T> {
    left: [u64; MAX_WIDTH],
    entries: &'a [u32],
    bodies: &'a [Record<T>],
    /// The most that any lane had at first.
    pub rows: usize,
}

impl Diagonals {
    /// The pairs that a step tries against the cutoff.
    pub fn pairs(&self, width: usize) -> usize {
        (self.entries.len() - self.bands.len()) * width
    }

    /// Asks for about one block's share of the lists.
    #[inline(always)]
    pub fn prefetch(&self, block: usize, width: usize) {
        prefetch(&self.entries, block * 3 * width, 3 * width);
        prefetch(&self.masks, block * 2 * width, 2 * width);
        prefetch(&self.bands, block, 1);
    }

    pub fn copy_tightly(&mut self, Self { entries, bands, masks, slots }: &Self) {
        copy_tightly(&mut self.entries, entries);
        copy_tightly(&mut self.bands, bands);
        copy_tightly(&mut self.masks, masks);
        self.slots = *slots;
    }

    /// Whether a slot in someone's list passes a test. `person` is their place in the chunk.
    pub fn any_neighbour(&self, person: usize, width: usize, test: &mut dyn FnMut(usize) -> bool) -> bool {
        let (block, lane) = ((person >> width.ilog2()) as u8, person & (width - 1));
        let first = self.bands.partition_point(|band| band.block < block);
        for (number, band) in (first..).zip(&self.bands[first..]).take_while(|(_, band)| band.block == block)
        {
            let [high, low] = [0, 1].map(|half| self.masks[(2 * number + half) * width + lane].word());
            let mut left = u64::from(high) << 32 | u64::from(low);
            while left != 0 {
                let last = band.start as usize + usize::from(band.groups) * GROUP;
                let entry = self.entries[last + left.trailing_zeros() as usize - BAND];
                if test(entry as usize / 2 + lane - COARSE_PADDING) {
                    return true;
                }
                left &= left - 1;
            }
        }
        false
    }

    /// This panics if the lists are older than the columns.
    #[inline(always)]
    pub fn pruner<'a, T>(&'a self, coarse: &'a [f32], bodies: &'a [Record<T>]) -> Pruner<'a, T> {
        assert!(self.slots <= bodies.len() && self.slots + 2 * COARSE_PADDING <= coarse.len());
        Pruner { lists: self, coarse, bodies, next: 0 }
    }
}

impl<'a, T> Pruner<'a, T> {
    /// The next band, if its block comes before `end`.
    #[inline(always)]
    pub fn band_before(&self, end: usize) -> Option<Band> {
        self.lists.bands.get(self.next).copied().filter(|band| usize::from(band.block) < end)
    }

    /// Takes the next band, and picks those whose coarse places are less than the root of `limit` from `own`.
    #[inline(always)]
    pub fn prune<S: Words>(&mut self, own: S, limit: S) -> Picks<'a, T> {
        let (isa, Band { start, groups, .. }) = (own.isa(), self.lists.bands[self.next]);
        let entries = &self.lists.entries[start as usize..][..usize::from(groups) * GROUP + 1];
        let masks = &self.lists.masks[2 * S::WIDTH * self.next..][..2 * S::WIDTH];
        self.next += 1;
        let groups = entries.as_chunks::<GROUP>().0;
        let (low, high) = groups.split_at(groups.len().saturating_sub(32 / GROUP));
        // The last diagonal is in the next strip, which is not in the cache yet.
        let furthest = high.last().map_or(0, |group| group[0] as usize / 2);
        prefetch(self.bodies, furthest + AHEAD, S::WIDTH);
        prefetch(self.coarse, furthest + AHEAD, 1);

        let high = self.word(high, own, limit).and_bits(S::load(isa, masks)).to_array();
        let low = self.word(low, own, limit).and_bits(S::load(isa, &masks[S::WIDTH..])).to_array();
        let (mut left, mut rows) = ([0; MAX_WIDTH], 0);
        for lane in 0..S::WIDTH {
            left[lane] = u64::from(high[lane].word()) << 32 | u64::from(low[lane].word());
        }
        pin::<S>(&mut left);
        for left in &left[..S::WIDTH] {
            rows = rows.max(in_register(left.count_ones().into()));
        }
        Picks { left, entries, bodies: self.bodies, rows: rows as usize }
    }

    /// The last diagonal leaves the highest bit.
    #[inline(always)]
    fn word<S: Words>(&self, groups: &[[u32; GROUP]], own: S, limit: S) -> S {
        let mut word = S::word(own.isa(), 0);
        if groups.is_empty() {
            return word;
        }
        for group in groups.iter().rev() {
            for &entry in group.iter().rev() {
                // SAFETY: the search keeps each diagonal within the padding of `slots`, and `pruner` has checked that
                // `coarse` has that. An entry is even, and counts halves of a place.
                let theirs = unsafe {
                    std::slice::from_raw_parts(self.coarse.as_ptr().byte_add(2 * entry as usize), S::WIDTH)
                };
                word = word.push_nearness(own, S::load(own.isa(), theirs), limit);
            }
        }
        word.shifted_left((32 - GROUP * groups.len()) as u32)
    }
}

/// Eight words fit the integer registers. More are better kept in memory, and changed in vectors.
#[inline(always)]
fn pin<L: Lanes>(words: &mut [u64; MAX_WIDTH]) {
    if L::WIDTH > 8 {
        std::hint::black_box(words);
    } else {
        words[..L::WIDTH].iter_mut().for_each(|word| *word = in_register(*word));
    }
}

impl<T: Real> Picks<'_, T> {
    /// The body of each lane's next neighbour, or its own once it has none left.
    #[inline(always)]
    pub fn next<L: Lanes<Real = T>>(&mut self, isa: L::Isa) -> [L; 4] {
        let by_bit = self.entries.as_ptr_range().end.wrapping_sub(BAND + 1);
        let halves = self.bodies.as_ptr().wrapping_sub(COARSE_PADDING).cast::<[T; 2]>();
        let left = &self.left;
        let bodies = L::gather(
            isa,
            #[inline(always)]
            // SAFETY: a mask has bits only for its band's diagonals, and only in lanes that lie on a slot below `slots`,
            // which `bodies` has. Without a bit this is the band's last entry, which is the block itself.
            |lane| unsafe {
                let entry = *by_bit.wrapping_add(in_register(left[lane]).trailing_zeros() as usize);
                &*halves.wrapping_add(entry as usize + 2 * lane).cast()
            },
        );
        for left in &mut self.left[..L::WIDTH] {
            *left &= left.wrapping_sub(1);
        }
        pin::<L>(&mut self.left);
        bodies
    }
}
