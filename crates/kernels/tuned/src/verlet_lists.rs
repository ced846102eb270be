//! Verlet lists (Verlet 1967, doi:10.1103/PhysRev.159.98), with one person per lane, so that a force needs no
//! sum across lanes.

use jostle_simd::{Record, prefetch};

use crate::workers::CHUNK;

/// The lists of one chunk. A block of one `f32` vector's worth of people has as many rows as its longest
/// list. A row holds one neighbour for each lane, or the lane's own person where its list has ended.
#[derive(Default)]
pub struct VerletLists {
    /// The slot that entries count from, and one past the last that they name.
    base: usize,
    bound: usize,
    /// One of these is in use: the narrow one, unless the slots lie too far apart.
    narrow: Vec<u16>,
    wide: Vec<u32>,
    /// Where each list's rows start, and where the last one's end.
    starts: Vec<u32>,
}

/// Twice a neighbour's distance from the base in slots, which an x86 load can scale without a shift.
pub trait ListEntry: Copy {
    fn half_records(self) -> usize;
}

impl ListEntry for u16 {
    #[inline(always)]
    fn half_records(self) -> usize {
        self.into()
    }
}

impl ListEntry for u32 {
    #[inline(always)]
    fn half_records(self) -> usize {
        self as usize
    }
}

/// Rows of entries that all lie within a column.
#[derive(Clone, Copy)]
pub struct Rows<'a, T, E> {
    entries: &'a [E],
    column: &'a [Record<T>],
}

pub enum AnyRows<'a, T> {
    Narrow(Rows<'a, T, u16>),
    Wide(Rows<'a, T, u32>),
}

impl VerletLists {
    /// Takes over rows of slots, which `starts` divides into lists.
    #[inline(always)]
    pub fn assign(&mut self, slots: &[u32], starts: &[u32]) {
        let (least, most) =
            slots.iter().fold((u32::MAX, 0), |(least, most), &slot| (least.min(slot), most.max(slot)));
        (self.base, self.bound) = (least.min(most) as usize, most as usize + 1);
        if most.saturating_sub(least) <= u32::from(u16::MAX / 2) {
            self.wide.clear();
            refill(&mut self.narrow, slots, |slot| (2 * (slot - least)) as u16);
        } else {
            self.narrow.clear();
            refill(&mut self.wide, slots, |slot| 2 * (slot - least));
        }
        self.starts.clear();
        self.starts.extend_from_slice(starts);
    }

    pub fn entries(&self) -> usize {
        self.narrow.len() + self.wide.len()
    }

    pub fn wide_entries(&self) -> usize {
        self.wide.len()
    }

    /// Whether a slot in someone's list passes a test. `person` is their place in the chunk, and there is no period.
    pub fn any_neighbour(&self, person: usize, width: usize, test: &mut dyn FnMut(usize) -> bool) -> bool {
        let [start, end] = [0, 1].map(|next| self.starts[person / width + next] as usize);
        let entry =
            |at: usize| if self.wide.is_empty() { self.narrow[at].into() } else { self.wide[at] as usize };
        (start + person % width..end).step_by(width).any(|at| test(self.base + entry(at) / 2))
    }

    /// Asks for one of `parts` of the entries, and of the records that they will be the first to name.
    #[inline(always)]
    pub fn prefetch<T>(&self, part: usize, parts: usize, column: &[Record<T>]) {
        let (share, records) = (self.narrow.len().div_ceil(parts), CHUNK / parts);
        prefetch(&self.narrow, part * share, share);
        prefetch(column, self.bound.saturating_sub(CHUNK) + part * records, records);
    }

    /// One list, read against `column`. This panics if the lists are older than the column.
    #[inline(always)]
    pub fn rows<'a, T>(&'a self, list: usize, column: &'a [Record<T>]) -> AnyRows<'a, T> {
        let (range, column) =
            (self.starts[list] as usize..self.starts[list + 1] as usize, &column[self.base..self.bound]);
        if self.wide.is_empty() {
            AnyRows::Narrow(Rows { entries: &self.narrow[range], column })
        } else {
            AnyRows::Wide(Rows { entries: &self.wide[range], column })
        }
    }
}

#[inline(always)]
fn refill<E: Copy + Default>(list: &mut Vec<E>, slots: &[u32], entry_of: impl Fn(u32) -> E) {
    // Lists are most of a crowd's memory, so they do not double.
    if list.capacity() < slots.len() {
        *list = Vec::with_capacity(slots.len() + slots.len() / 6);
    }
    // `extend` may not be inlined, and would then miss the caller's instruction set.
    list.resize(slots.len(), E::default());
    for (entry, &slot) in list.iter_mut().zip(slots) {
        *entry = entry_of(slot);
    }
}

impl<T> AnyRows<'_, T> {
    #[inline(always)]
    pub fn entries(&self) -> usize {
        match self {
            Self::Narrow(rows) => rows.entries.len(),
            Self::Wide(rows) => rows.entries.len(),
        }
    }
}

impl<'a, T, E: ListEntry> Rows<'a, T, E> {
    /// Just the `len` entries from `first` on.
    #[inline(always)]
    pub fn part(self, first: usize, len: usize) -> Self {
        Self { entries: &self.entries[first..first + len], ..self }
    }

    #[inline(always)]
    pub fn record(&self, entry: usize) -> &'a Record<T> {
        // SAFETY: `assign` made every entry twice an index below `bound - base`, and `rows` cut the column
        // to that length. Two half records are one record.
        unsafe { &*self.column.as_ptr().cast::<[T; 2]>().add(self.entries[entry].half_records()).cast() }
    }
}
