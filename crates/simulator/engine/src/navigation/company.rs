//! Who is alone.

use jostle_geometry::Occupancy;
use jostle_model::Vec2;

/// Anyone within this distance, in m, is company.
pub const COMPANY: f64 = 4.0;

/// Keeps its memory from one survey to the next.
pub struct Company {
    /// By rising index.
    pub everyone: Vec<(u32, Vec2)>,
    /// Where some of them appear on the levels beyond a joint.
    pub images: Vec<Vec2>,
    places: Occupancy,
}

impl Default for Company {
    fn default() -> Self {
        Self { everyone: Vec::new(), images: Vec::new(), places: Occupancy::new(0, COMPANY / 2.0, None) }
    }
}

impl Company {
    /// Notes by index who has none, and forgets everyone.
    pub fn find_loners(&mut self, loners: &mut Vec<bool>) {
        loners.clear();
        loners.resize(self.everyone.last().map_or(0, |&(index, _)| index as usize + 1), false);
        self.places.reset(self.everyone.len());
        self.everyone.iter().for_each(|&(_, position)| self.places.add(position, 0.0));
        self.images.drain(..).for_each(|image| self.places.add(image, 0.0));
        for (index, position) in self.everyone.drain(..) {
            loners[index as usize] = !self.places.has_other_within(position, COMPANY);
        }
    }
}
