//! Turns glimpses in a back end's order into rows by id.

use jostle_engine::Locator;
use jostle_model::Glimpse;
use jostle_simd::prefetch;

use crate::frame::Row;

/// Rows are handed over so few at a time that the CPU can wait for all of the next at once.
const AT_ONCE: usize = 16;

/// Where the indices span more than this many for each person, sorting is quicker than a table of them all.
const SPARSE: usize = 16;

const ABSENT: u32 = u32::MAX;

/// It keeps its memory from one frame to the next.
#[derive(Default)]
pub struct Ordering {
    places: Vec<u32>,
    rows: Vec<Row>,
}

impl Ordering {
    fn sort(&mut self, people: &[Glimpse]) {
        let mut span = 0;
        // This brings them over from the core that wrote them, which is quickest in their own order.
        for (place, person) in people.iter().enumerate() {
            prefetch(people, place + 64, 1);
            span = span.max(person.index as usize + 1);
        }
        self.places.clear();
        if span > SPARSE * people.len() {
            self.places.extend(0..people.len() as u32);
            self.places.sort_unstable_by_key(|&place| people[place as usize].index);
        } else {
            self.places.resize(span, ABSENT);
            (0..).zip(people).for_each(|(place, person)| self.places[person.index as usize] = place);
            self.places.retain(|&place| place != ABSENT);
        }
    }

    pub fn rows<E>(
        &mut self,
        people: &[Glimpse],
        locator: &Locator,
        mut take: impl FnMut(&[Row]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.sort(people);
        for (number, places) in self.places.chunks(AT_ONCE).enumerate() {
            self.rows.clear();
            self.rows.extend(places.iter().map(|&place| Row::glimpsed(&people[place as usize], locator)));
            // The next come from memory while these are written.
            let next = self.places.iter().skip((number + 1) * AT_ONCE).take(AT_ONCE);
            next.for_each(|&place| prefetch(people, place as usize, 1));
            take(&self.rows)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dense_and_sparse_indices_both_come_out_rising() {
        for spacing in [1, 3, 1000] {
            let people = [4, 0, 9, 2].map(|index| Glimpse { index: index * spacing, ..Glimpse::default() });
            let mut ordering = Ordering::default();
            ordering.sort(&people);
            assert_eq!(ordering.places, [1, 3, 0, 2]);
        }
    }
}
