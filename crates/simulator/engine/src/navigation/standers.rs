//! Finds those who stand in someone's way. Walkers step round most people who stand, so routes take notice of
//! them only once somebody has been held up by the same one at two surveys. Speed tells nothing: those who
//! push against someone sway.

use std::collections::BTreeSet;

use jostle_model::Vec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::saved::Blocker;

/// Bodies with less of a gap than this, in m, are up against each other.
const NEAR: f64 = 0.2;

/// Someone who has been pushed this far, in m, stands somewhere else.
const MOVED: f64 = 0.3;

pub type Body = Blocker;

/// Each stander who has held someone up, and that walker, by index.
pub type Contacts = BTreeSet<(u32, u32)>;

impl Body {
    fn centre(&self) -> Vec2 {
        Vec2::new(self.x, self.y)
    }

    fn gap_to(&self, other: &Self) -> f64 {
        self.centre().distance(other.centre()) - self.radius - other.radius
    }
}

/// Those of `before` who still stand, and each cluster of `standers` that one of the `walkers` is up against once
/// more. A cluster has no gap for that person. All lists are by rising index.
pub fn blockers(
    before: &[Blocker],
    standers: &[Body],
    walkers: &[Body],
    contacts: &mut Contacts,
) -> Vec<Blocker> {
    let earlier = |stander: &Body| {
        let known = before[before.binary_search_by_key(&stander.index, |known| known.index).ok()?];
        (known.centre().distance(stander.centre()) < MOVED).then_some(known)
    };
    let mut found: Vec<Option<Blocker>> = standers.iter().map(earlier).collect();
    contacts.retain(|(stander, _)| standers.binary_search_by_key(stander, |body| body.index).is_ok());
    if !walkers.is_empty() && !standers.is_empty() {
        let entry = |(number, stander): (usize, &Body)| GeomWithData::new([stander.x, stander.y], number);
        let tree = RTree::bulk_load(standers.iter().enumerate().map(entry).collect());
        let widest = standers.iter().map(|stander| stander.radius).fold(0.0, f64::max);
        let within = |body: Body, gap: f64| {
            let near = tree.locate_within_distance([body.x, body.y], (body.radius + gap + widest).powi(2));
            near.map(|entry| entry.data).filter(move |&number| body.gap_to(&standers[number]) < gap)
        };
        for &walker in walkers {
            let is_known = |&number: &usize| !contacts.insert((standers[number].index, walker.index));
            let mut reached: Vec<usize> = within(walker, NEAR).filter(is_known).collect();
            while let Some(number) = reached.pop() {
                if found[number].is_none() {
                    found[number] = Some(standers[number]);
                    reached.extend(within(standers[number], 2.0 * walker.radius + NEAR));
                }
            }
        }
    }
    found.into_iter().flatten().collect()
}
