//! Who walks alone.

use jostle_geometry::Occupancy;
use jostle_model::Vec2;

/// Another walker within this distance, in m, is company.
pub const COMPANY: f64 = 4.0;

/// By index, whether they are one of the `walkers` and have no company. The walkers are by rising index.
pub fn loners(walkers: &[(u32, Vec2)]) -> Vec<bool> {
    let mut loners = vec![false; walkers.last().map_or(0, |&(index, _)| index as usize + 1)];
    let mut everyone = Occupancy::new(walkers.len(), COMPANY / 2.0, None);
    walkers.iter().for_each(|&(_, position)| everyone.add(position, 0.0));
    for &(index, position) in walkers {
        loners[index as usize] = !everyone.has_other_within(position, COMPANY);
    }
    loners
}
