//! Finds those who stand in someone's way. Walkers step round most people who stand, so routes take notice of
//! them only once somebody has been held up by the same one at two surveys. Speed tells nothing: those who
//! push against someone sway.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use jostle_model::Vec2;

use super::cell_list::CellList;
use super::company::Census;
use crate::saved::Blocker;

/// Bodies with less of a gap than this, in m, are up against each other.
const NEAR: f64 = 0.2;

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

/// Who stands and who walks, by their rising places in a census.
#[derive(Default)]
pub struct Roles {
    pub standers: Vec<u32>,
    pub walkers: Vec<u32>,
}

/// Those of `before` who still stand, and each cluster of standers that a walker is up against once more. A cluster
/// has no gap for that person. Both lists are by rising index. `radius` is by index too.
pub fn blockers(
    before: &[Blocker],
    (census, Roles { standers, walkers }): (&Census, &Roles),
    radius: impl Fn(u32) -> f64,
    cells: &mut CellList,
    contacts: &mut Contacts,
) -> Vec<Blocker> {
    let body = |place: u32| {
        let (index, Vec2 { x, y }) = (census.indices[place as usize], census.positions[place as usize]);
        Blocker { index, x, y, radius: radius(index) }
    };
    let stander = |index: u32| {
        let number = standers.binary_search_by_key(&index, |&place| census.indices[place as usize]);
        number.ok().map(|number| standers[number])
    };
    let stays = |known: &&Blocker| {
        stander(known.index)
            .is_some_and(|place| known.centre().distance(census.positions[place as usize]) < MOVED)
    };
    let mut found: BTreeMap<u32, Blocker> =
        before.iter().filter(stays).map(|&known| (known.index, known)).collect();
    contacts.retain(|&(index, _)| stander(index).is_some());
    if walkers.is_empty() || standers.is_empty() {
        return found.into_values().collect();
    }

    let widest =
        census.indices.iter().map(|&index| radius(index)).fold(0.0, |a, b| if b > a { b } else { a });
    let (touching, mut near, mut reached) = (2.0 * widest + NEAR, Vec::new(), Vec::new());
    cells.reset(standers.len(), 2.0 * touching);
    standers.iter().for_each(|&place| _ = cells.push(census.positions[place as usize]));
    let within = |point: Vec2, range: f64, near: &mut Vec<u32>| {
        near.clear();
        cells.any_near(point, range, |number| {
            if census.positions[standers[number] as usize].distance_squared(point) < range * range {
                near.push(standers[number]);
            }
            false
        });
    };
    for &place in walkers {
        within(census.positions[place as usize], touching, &mut near);
        if near.is_empty() {
            continue;
        }
        near.sort_unstable();
        near.dedup();
        let walker = body(place);
        let holds_up_again =
            |one: &Blocker| walker.gap_to(one) < NEAR && !contacts.insert((one.index, walker.index));
        reached.extend(near.iter().map(|&place| body(place)).filter(holds_up_again));
        let gap = 2.0 * walker.radius + NEAR;
        while let Some(one) = reached.pop() {
            if let Entry::Vacant(entry) = found.entry(one.index) {
                entry.insert(one);
                within(one.centre(), one.radius + gap + widest, &mut near);
                reached.extend(near.iter().map(|&place| body(place)).filter(|other| one.gap_to(other) < gap));
            }
        }
    }
    found.into_values().collect()
}
