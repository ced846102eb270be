//! A hashed cell list of numbered points, which is quick to fill and keeps its memory.

use jostle_geometry::grid_square;
use jostle_model::Vec2;

const END: u32 = u32::MAX;

#[derive(Default)]
pub struct CellList {
    per_metre: f64,
    /// By bucket its last entry, and by entry the one before it.
    heads: Vec<u32>,
    earlier: Vec<u32>,
}

impl CellList {
    #[inline]
    pub fn hash([x, y]: [i64; 2]) -> usize {
        (y.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32).wrapping_add(x) as usize
    }

    fn reset(&mut self, entries: usize, width: f64) {
        self.per_metre = width.recip();
        self.earlier.clear();
        self.earlier.reserve(entries.max(1024));
        self.heads.clear();
        self.heads.resize(entries.next_power_of_two().max(1024), END);
    }

    #[inline]
    fn bucket(&self, square: [i64; 2]) -> usize {
        Self::hash(square) & (self.heads.len() - 1)
    }

    #[inline]
    fn push(&mut self, square: [i64; 2]) {
        let bucket = self.bucket(square);
        self.earlier.push(std::mem::replace(&mut self.heads[bucket], self.earlier.len() as u32));
    }

    /// For [`Self::any_near`], with each point in one square of this width.
    pub fn fill(&mut self, points: impl ExactSizeIterator<Item = Vec2>, width: f64) {
        self.reset(points.len(), width);
        points.for_each(|point| self.push(grid_square(point * self.per_metre)));
    }

    /// For [`Self::retain_at`], with each point in the four squares that hold all within `range` of it.
    pub fn cover(&mut self, points: impl ExactSizeIterator<Item = Vec2>, range: f64) {
        self.reset(4 * points.len(), 2.0 * range);
        for point in points {
            let [x, y] = grid_square((point - range) * self.per_metre);
            [[x, y], [x + 1, y], [x, y + 1], [x + 1, y + 1]].into_iter().for_each(|square| self.push(square));
        }
    }

    /// Shows `keeps` all whose range holds a point, and others too. Those that it rejects are not shown here again.
    #[inline]
    pub fn retain_at(&mut self, point: Vec2, mut keeps: impl FnMut(usize) -> bool) {
        let bucket = self.bucket(grid_square(point * self.per_metre));
        let (mut entry, mut later) = (self.heads[bucket] as usize, END as usize);
        while let Some(&earlier) = self.earlier.get(entry) {
            if keeps(entry / 4) {
                later = entry;
            } else {
                *self.earlier.get_mut(later).unwrap_or(&mut self.heads[bucket]) = earlier;
            }
            entry = earlier as usize;
        }
    }

    /// Whether `test` holds for any of those within `range` of a point. It is shown others too, and some twice.
    #[inline]
    pub fn any_near(&self, point: Vec2, range: f64, mut test: impl FnMut(usize) -> bool) -> bool {
        let [[left, bottom], [right, top]] =
            [point - range, point + range].map(|at| grid_square(at * self.per_metre));
        for y in bottom..top + 1 {
            for x in left..right + 1 {
                let mut number = self.heads[self.bucket([x, y])] as usize;
                while let Some(&earlier) = self.earlier.get(number) {
                    if test(number) {
                        return true;
                    }
                    number = earlier as usize;
                }
            }
        }
        false
    }
}
