//! Who walks alone.

use jostle_geometry::Occupancy;
use jostle_model::Vec2;

use super::standers::Body;

/// Another walker within this distance, in m, is company.
pub const COMPANY: f64 = 4.0;

/// By index, whether they have no company. Those who stand are none, but may walk before the next survey.
pub fn loners(walkers: &[(u32, Vec2)], standers: &[Body]) -> Vec<bool> {
    let mut company = Occupancy::new(walkers.len(), COMPANY / 2.0, None);
    walkers.iter().for_each(|&(_, position)| company.add(position, 0.0));
    let everyone = walkers.iter().copied().chain(standers.iter().map(|body| (body.index, body.centre())));
    let mut loners = Vec::new();
    for (index, _) in everyone.filter(|&(_, position)| !company.has_other_within(position, COMPANY)) {
        loners.resize(loners.len().max(index as usize + 1), false);
        loners[index as usize] = true;
    }
    loners
}
