//! Who is alone.

use jostle_model::Vec2;

use super::cell_list::CellList;

/// Anyone within this distance, in m, is company.
pub const COMPANY: f64 = 4.0;

/// Where everyone is. It keeps its memory from one survey to the next.
#[derive(Default)]
pub struct Census {
    /// Rising.
    pub indices: Vec<u32>,
    pub positions: Vec<Vec2>,
    /// Where some of them appear on the levels beyond a joint.
    pub images: Vec<Vec2>,
}

impl Census {
    /// Notes by index who has no company.
    pub fn find_loners(&self, cells: &mut CellList, loners: &mut Vec<bool>) {
        let Self { indices, positions, images } = self;
        loners.clear();
        loners.resize(indices.last().map_or(0, |&index| index as usize + 1), false);
        let are_company =
            |a: Vec2, b: Vec2| (f64::MIN_POSITIVE..COMPANY * COMPANY).contains(&a.distance_squared(b));
        // Two people in a square this small are company, which settles it for nearly everyone in a crowd.
        cells.reset(positions.len() + images.len(), 0.7 * COMPANY);
        for (&index, &position) in indices.iter().zip(positions) {
            match cells.push(position).filter(|&other| are_company(position, positions[other])) {
                Some(other) => loners[indices[other] as usize] = false,
                None => loners[index as usize] = true,
            }
        }
        images.iter().for_each(|&image| _ = cells.push(image));
        let place =
            |number: usize| *positions.get(number).unwrap_or_else(|| &images[number - positions.len()]);
        for (&index, &position) in indices.iter().zip(positions) {
            if loners[index as usize] {
                let has_company =
                    |range| cells.any_near(position, range, |other| are_company(position, place(other)));
                loners[index as usize] = !(has_company(COMPANY / 3.0) || has_company(COMPANY));
            }
        }
    }

    pub fn clear(&mut self) {
        self.indices.clear();
        self.positions.clear();
        self.images.clear();
    }
}
