//! Finds those who stand in someone's way. Walkers step round most people who stand, so routes take notice of
//! them only once somebody has come to a halt against one.

use jostle_model::Vec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::saved::Blocker;

/// Below this share of their desired speed people have come to a halt. Bodies with less of a gap than this, in m,
/// are then up against each other. Those who push never keep so still, but they touch.
const HALTED: f64 = 0.07;
const NEAR: f64 = 0.2;

/// Someone who has been pushed this far, in m, stands somewhere else.
const MOVED: f64 = 0.3;

pub type Body = Blocker;

impl Body {
    fn centre(&self) -> Vec2 {
        Vec2::new(self.x, self.y)
    }
}

/// Those of `before` who still stand, and each cluster of `standers` that one of the `slowed` is up against.
/// These come with their share of their desired speed, and a cluster has no gap for them. All lists are by rising
/// index.
pub fn blockers(before: &[Blocker], standers: &[Body], slowed: &[(Body, f64)]) -> Vec<Blocker> {
    let earlier = |stander: &Body| {
        let known = before[before.binary_search_by_key(&stander.index, |known| known.index).ok()?];
        (known.centre().distance(stander.centre()) < MOVED).then_some(known)
    };
    let mut found: Vec<Option<Blocker>> = standers.iter().map(earlier).collect();
    if !slowed.is_empty() && !standers.is_empty() {
        let entry = |(number, stander): (usize, &Body)| GeomWithData::new([stander.x, stander.y], number);
        let tree = RTree::bulk_load(standers.iter().enumerate().map(entry).collect());
        let widest = standers.iter().map(|stander| stander.radius).fold(0.0, f64::max);
        let mut reached = Vec::new();
        for &(walker, share) in slowed {
            reached.push((walker, if share < HALTED { NEAR } else { 0.0 }));
            while let Some((body, gap)) = reached.pop() {
                let reach = body.radius + gap;
                for &GeomWithData { data: number, .. } in
                    tree.locate_within_distance([body.x, body.y], (reach + widest).powi(2))
                {
                    let other = standers[number];
                    if found[number].is_none()
                        && other.centre().distance(body.centre()) < reach + other.radius
                    {
                        found[number] = Some(other);
                        reached.push((other, 2.0 * walker.radius + NEAR));
                    }
                }
            }
        }
    }
    found.into_iter().flatten().collect()
}
