//! Finds those who stand in someone's way. Walkers step round most people who stand, so routes take notice of
//! them only once somebody has come to a halt against one.

use jostle_model::Vec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::saved::Blocker;

/// Bodies with less of a gap than this, in m, are up against each other.
const TOUCHING: f64 = 0.2;

/// Someone who has been pushed this far, in m, stands somewhere else.
const MOVED: f64 = 0.3;

pub type Body = Blocker;

impl Body {
    fn centre(&self) -> Vec2 {
        Vec2::new(self.x, self.y)
    }
}

/// Those of `before` who still stand, and each cluster of `standers` that one of the `halted` is up against.
/// A cluster has no gap for that person. All lists are by rising index.
pub fn blockers(before: &[Blocker], standers: &[Body], halted: &[Body]) -> Vec<Blocker> {
    let earlier = |stander: &Body| {
        let known = before[before.binary_search_by_key(&stander.index, |known| known.index).ok()?];
        (known.centre().distance(stander.centre()) < MOVED).then_some(known)
    };
    let mut found: Vec<Option<Blocker>> = standers.iter().map(earlier).collect();
    if !halted.is_empty() {
        let entry = |(number, stander): (usize, &Body)| GeomWithData::new([stander.x, stander.y], number);
        let tree = RTree::bulk_load(standers.iter().enumerate().map(entry).collect());
        let widest = standers.iter().map(|stander| stander.radius).fold(0.0, f64::max);
        for walker in halted {
            let mut reached = vec![(*walker, TOUCHING)];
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
                        reached.push((other, 2.0 * walker.radius + TOUCHING));
                    }
                }
            }
        }
    }
    found.into_iter().flatten().collect()
}
