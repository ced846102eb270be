//! The packed tree against a search of all items.

use jostle_geometry::{BoxTree, overlap};
use jostle_model::Vec2;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

#[test]
fn it_finds_each_item_once_and_the_nearest_first() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    for count in (0..70).chain([255, 256, 257, 1025]) {
        // So far out that `f32` rounds a corner by centimetres.
        let mut point = || Vec2::new(1e6, -3.0) + 6.0 * Vec2::new(rng.random(), rng.random());
        let points = Vec::from_iter((0..count).map(|_| point()));
        let bounds = |item: u32| [points[item as usize], points[item as usize] + 0.3];
        for tree in [BoxTree::new(count, bounds), BoxTree::of_sorted(count, bounds)] {
            let (from, all) = (point(), 0..count as u32);
            let touches = |&item: &u32| overlap(bounds(item), [from, from + 1.0]);
            let mut found = Vec::from_iter(tree.near([from, from + 1.0]).filter(touches));
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(all.filter(touches)));
            assert_eq!(tree.near([Vec2::NEG_INFINITY, Vec2::INFINITY]).count(), count);

            let distance = |item: u32| points[item as usize].distance_squared(from);
            let distances = Vec::from_iter(tree.nearest(from, distance).map(distance));
            assert!(distances.len() == count && distances.is_sorted(), "{count}");
        }
    }
}
