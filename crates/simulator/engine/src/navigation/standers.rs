//! Finds those who stand in someone's way. Walkers step round most people who stand, so routes take notice of
//! them only once somebody has been held up by the same one at two surveys. Speed tells nothing: those who
//! push against someone sway.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use jostle_model::Vec2;

use super::cell_list::CellList;
use super::company::Place;
use crate::saved::Blocker;

/// Bodies with less of a gap than this, in m, are up against each other.
const NEAR: f64 = 0.2;

/// Someone who keeps moving swerves sooner, and may pass to and fro at this gap without getting by.
const SWERVING: f64 = 0.45;

/// Someone who has been pushed this far, in m, stands somewhere else.
const MOVED: f64 = 0.3;

/// Each stander who has held someone up, and that walker, by index.
pub type Contacts = BTreeSet<(u32, u32)>;

impl Blocker {
    fn centre(&self) -> Vec2 {
        Vec2::new(self.x, self.y)
    }

    fn gap_to(&self, other: &Self) -> f64 {
        self.centre().distance(other.centre()) - self.radius - other.radius
    }
}

/// What a survey notes of those who stand, and of the walkers near them. It keeps its memory for the next.
#[derive(Default)]
pub struct Standers {
    pub places: Vec<Place>,
    cells: CellList,
    /// By index.
    stands: Vec<bool>,
    /// The largest radius of anyone.
    widest: f64,
    /// Each with the gap at which they are held up.
    walkers: Vec<(Place, f64)>,
}

impl Standers {
    /// Once all `places` are there. Each index is below `people`.
    pub fn index(&mut self, people: usize, widest: f64) {
        self.widest = widest;
        self.cells.fill(self.places.iter().map(|&(_, position)| position), 2.0 * self.touching());
        self.stands.clear();
        self.stands.resize(people, false);
        self.places.iter().for_each(|&(index, _)| self.stands[index as usize] = true);
        self.walkers.clear();
    }

    /// No walker is held up by someone further off.
    pub fn touching(&self) -> f64 {
        2.0 * self.widest + SWERVING
    }

    fn any_within(&self, point: Vec2, range: f64, mut test: impl FnMut(Place) -> bool) -> bool {
        self.cells.any_near(point, range, |number| {
            self.places[number].1.distance_squared(point) < range * range && test(self.places[number])
        })
    }

    /// By rising index.
    fn list_within(&self, point: Vec2, range: f64, near: &mut Vec<Place>) {
        near.clear();
        self.any_within(point, range, |place| {
            near.push(place);
            false
        });
        near.sort_unstable_by_key(|&(index, _)| index);
        near.dedup();
    }

    /// Someone near a joint is noted on both its levels.
    #[inline]
    pub fn note_walker(&mut self, walker: Place, is_queueing: bool) {
        let gap = if is_queueing { NEAR } else { SWERVING };
        if self.any_within(walker.1, 2.0 * self.widest + gap, |_| true) {
            self.walkers.push((walker, gap));
        }
    }

    /// Those of `before` who still stand, and each cluster of standers that a walker is up against once more. A
    /// cluster has no gap for that person. Both lists are by rising index. `radius` is by index too.
    pub fn blockers(
        &mut self,
        before: &[Blocker],
        radius: impl Fn(u32) -> f64,
        contacts: &mut Contacts,
    ) -> Vec<Blocker> {
        let body = |&(index, Vec2 { x, y }): &Place| Blocker { index, x, y, radius: radius(index) };
        let stays =
            |known: &&Blocker| self.any_within(known.centre(), MOVED, |(index, _)| index == known.index);
        let mut found: BTreeMap<u32, Blocker> =
            before.iter().filter(stays).map(|&known| (known.index, known)).collect();
        contacts.retain(|&(index, _)| self.stands.get(index as usize) == Some(&true));

        self.walkers.sort_by_key(|&((index, _), _)| index);
        self.walkers.dedup();
        let (mut near, mut reached) = (Vec::new(), Vec::new());
        for (walker, held_at) in self.walkers.iter().map(|(place, gap)| (body(place), *gap)) {
            self.list_within(walker.centre(), self.touching(), &mut near);
            let holds_up_again =
                |one: &Blocker| walker.gap_to(one) < held_at && !contacts.insert((one.index, walker.index));
            reached.extend(near.iter().map(body).filter(holds_up_again));
            let gap = 2.0 * walker.radius + NEAR;
            while let Some(one) = reached.pop() {
                if let Entry::Vacant(entry) = found.entry(one.index) {
                    entry.insert(one);
                    self.list_within(one.centre(), one.radius + gap + self.widest, &mut near);
                    reached.extend(near.iter().map(body).filter(|other| one.gap_to(other) < gap));
                }
            }
        }
        found.into_values().collect()
    }
}
