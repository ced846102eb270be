//! Offsets keep an area whole, however it is turned and rounded.

use jostle_geometry::Area;
use jostle_model::Vec2;
use rand::{Rng, SeedableRng};

/// Two rectangles side by side, from triangles whose corners are rounded as a mesh's are.
fn strip(rng: &mut impl Rng, size: Vec2) -> Area {
    let (turn, at) =
        (Vec2::from_angle(rng.random_range(0.0..7.0)), Vec2::new(rng.random(), rng.random()) * 30.0);
    let mut corner = |x: f64, y: f64| {
        let noise = Vec2::new(rng.random(), rng.random()) * 2e-5;
        ((at + noise + turn.rotate(size * Vec2::new(x, y))) * 1e4).round() / 1e4
    };
    let mut triangles = Vec::new();
    for [near, far] in [[0.0, 0.5], [0.5, 1.0], [0.0, 1.0]] {
        let [a, b, c, d] = [corner(0.0, near), corner(1.0, near), corner(1.0, far), corner(0.0, far)];
        triangles.extend([vec![a, b, c], vec![d, c, a]]);
    }
    Area::covered_by(&triangles)
}

#[test]
fn offsets_give_the_sizes_that_they_should() {
    let mut rng = rand_pcg::Pcg32::seed_from_u64(1);
    let mut faults = std::collections::BTreeMap::<&str, u32>::new();
    for _ in 0..3000 {
        let size = Vec2::new(rng.random_range(0.5..9.0), rng.random_range(0.2..0.6));
        let area = strip(&mut rng, size);
        for (change, changed, margin) in [
            ("none", area.clone(), 0.0),
            ("closed", area.closed(0.025), 0.0),
            ("closed widely", area.closed(0.6), 0.0),
            ("opened", area.opened(0.02), 0.0),
            ("both", area.closed(0.025).opened(0.02), 0.0),
            ("simplified", area.simplified(0.002), 0.0),
            ("grown", area.offset(0.3), 0.3),
            ("shrunk", area.offset(-0.055), -0.055),
            ("eroded", area.eroded(0.055, &[]), -0.055),
            ("dilated", area.dilated(0.05), 0.05),
        ] {
            let (expected, found) = ((size + 2.0 * margin).element_product(), changed.size());
            if (found - expected).abs() > 0.03 * expected || changed.parts().count() != 1 {
                *faults.entry(change).or_default() += 1;
            }
        }
    }
    assert!(faults.is_empty(), "{faults:?}");
}

#[test]
fn a_spike_does_not_turn_an_area_inside_out() {
    let corners = [[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0], [-1.0, 1e-9]].map(Vec2::from);
    let area = Area::convex(&corners);
    assert!(jostle_geometry::signed_size(&area.outlines()[0].outer) > 0.0);
    assert!((Area::union(&[&area]).size() - 2.0).abs() < 1e-6);
    assert!((area.offset(-0.25).size() - 0.75).abs() < 1e-6);
    let sliver = Area::convex(&[Vec2::ZERO, Vec2::X, Vec2::ZERO, Vec2::ONE]);
    assert!((Area::union(&[&sliver, &area]).size() - 2.0).abs() < 1e-6);
}
