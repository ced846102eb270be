//! Who is alone. It takes two looks at the crowd, in any order, and memory only for those who may be.

use jostle_geometry::grid_square;
use jostle_model::Vec2;

use super::cell_list::CellList;

/// Anyone within this distance, in m, is company.
pub const COMPANY: f64 = 4.0;

/// Two people in a square this small are company, which settles it for nearly everyone in a crowd.
const SQUARE: f64 = 0.7 * COMPANY;

/// The squares that are remembered at a time.
const REMEMBERED: usize = 1 << 12;

/// Someone's index, and where they are.
pub type Place = (u32, Vec2);

fn are_company(a: Vec2, b: Vec2) -> bool {
    (f64::MIN_POSITIVE..COMPANY * COMPANY).contains(&a.distance_squared(b))
}

/// It keeps its memory from one survey to the next.
#[derive(Default)]
pub struct Company {
    /// By hash, the last who was seen in a square.
    last_seen: Vec<Place>,
    /// Those who may be alone.
    doubtful: Vec<Place>,
    cells: CellList,
}

impl Company {
    /// `loners` is by index.
    pub fn begin(&mut self, loners: &mut Vec<bool>, people: usize) {
        let squares = people.next_power_of_two().min(REMEMBERED);
        self.last_seen.clear();
        self.last_seen.resize(squares, (0, Vec2::INFINITY));
        self.doubtful.clear();
        loners.clear();
        loners.resize(people, false);
    }

    /// Someone for whom it does not `matter` is still company for others.
    #[inline]
    pub fn first_look(&mut self, (index, position): Place, matters: bool, loners: &mut [bool]) {
        let bucket = CellList::hash(grid_square(position * SQUARE.recip())) & (self.last_seen.len() - 1);
        let (other, theirs) = std::mem::replace(&mut self.last_seen[bucket], (index, position));
        if are_company(position, theirs) {
            loners[other as usize] = false;
        } else if matters {
            loners[index as usize] = true;
            self.doubtful.push((index, position));
        }
    }

    /// Returns whether a second look is needed.
    pub fn narrow_down(&mut self, loners: &[bool]) -> bool {
        self.doubtful.retain(|&(index, _)| loners[index as usize]);
        self.cells.cover(self.doubtful.iter().map(|&(_, position)| position), COMPANY);
        !self.doubtful.is_empty()
    }

    /// At everyone, and at where they appear on the levels beyond a joint.
    #[inline]
    pub fn second_look(&mut self, position: Vec2, loners: &mut [bool]) {
        self.cells.retain_at(position, |number| {
            let (index, theirs) = self.doubtful[number];
            loners[index as usize] &= !are_company(position, theirs);
            loners[index as usize]
        });
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn loners_are_those_without_anyone_in_range() {
        for (seed, people, side) in [(1, 300, 150.0), (2, 9000, 700.0), (3, 2000, 60.0), (4, 1, 1.0)] {
            let mut rng = crate::random([seed, 0, 0]);
            let places = Vec::from_iter(
                (0..people).map(|index| (index, Vec2::new(rng.random(), rng.random()) * side - 20.0)),
            );
            let (mut company, mut loners) = (Company::default(), Vec::new());
            company.begin(&mut loners, places.len());
            places.iter().for_each(|&place| company.first_look(place, true, &mut loners));
            company.narrow_down(&loners);
            places.iter().for_each(|&(_, position)| company.second_look(position, &mut loners));
            let is_alone = |a: &Place| places.iter().all(|b| a.0 == b.0 || a.1.distance(b.1) >= COMPANY);
            assert_eq!(loners, Vec::from_iter(places.iter().map(is_alone)));
        }
    }
}
