//! Points in a hashed grid, to find those that are all but equal to another.

use std::collections::HashMap;

use foldhash::fast::FixedState;
use jostle_model::Vec2;

/// A square is this many ranges wide, so most searches look into only one.
const WIDTH: f64 = 64.0;

const END: u32 = u32::MAX;

pub struct PointGrid {
    range: f64,
    pub points: Vec<Vec2>,
    /// The last point in each square, and for each point the one before it.
    last: HashMap<u64, u32, FixedState>,
    earlier: Vec<u32>,
}

impl PointGrid {
    pub fn new(range: f64, expected: usize) -> Self {
        let (points, earlier) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Self {
            range,
            points,
            last: HashMap::with_capacity_and_hasher(expected, FixedState::default()),
            earlier,
        }
    }

    /// Squares that are far apart may share a key.
    fn square(&self, point: Vec2) -> u64 {
        let [x, y] = crate::grid_square(point / (WIDTH * self.range));
        (x as u64) << 32 | u64::from(y as u32)
    }

    /// Returns its number.
    pub fn push(&mut self, point: Vec2) -> usize {
        self.earlier.push(self.last.insert(self.square(point), self.points.len() as u32).unwrap_or(END));
        self.points.push(point);
        self.points.len() - 1
    }

    /// Shows the number of each point within the range, and its squared distance.
    #[inline]
    pub fn visit_near(&self, point: Vec2, mut visitor: impl FnMut(usize, f64)) {
        let [low, high] = [point - self.range, point + self.range].map(|corner| self.square(corner));
        let mixed = |x: u64, y: u64| x >> 32 << 32 | y << 32 >> 32;
        for square in &[low, high, mixed(low, high), mixed(high, low)][..if low == high { 1 } else { 4 }] {
            let mut number = self.last.get(square).map_or(END, |&last| last) as usize;
            while let Some(other) = self.points.get(number) {
                if other.distance_squared(point) <= self.range * self.range {
                    visitor(number, other.distance_squared(point));
                }
                number = self.earlier[number] as usize;
            }
        }
    }

    /// That of the first point within the range. Without one, this point is added.
    pub fn number(&mut self, point: Vec2) -> usize {
        let mut first = usize::MAX;
        self.visit_near(point, |number, _| first = first.min(number));
        if first == usize::MAX { self.push(point) } else { first }
    }
}
