//! A hashed cell list of numbered points, which is quick to fill and keeps its memory.

use jostle_geometry::grid_square;
use jostle_model::Vec2;

const END: u32 = u32::MAX;

#[derive(Default)]
pub struct CellList {
    per_metre: f64,
    /// By bucket its last point, and by point the one before it.
    heads: Vec<u32>,
    earlier: Vec<u32>,
}

impl CellList {
    /// Empties it, for about this many points in squares of this width.
    pub fn reset(&mut self, points: usize, width: f64) {
        self.per_metre = width.recip();
        self.earlier.clear();
        self.earlier.reserve_exact(points);
        self.heads.clear();
        self.heads.resize(points.next_power_of_two().max(64), END);
    }

    #[inline]
    fn bucket(&self, [x, y]: [i64; 2]) -> usize {
        (y.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32).wrapping_add(x) as usize & (self.heads.len() - 1)
    }

    /// Gives it the next number. Returns the last one that may have been in its square.
    #[inline]
    pub fn push(&mut self, point: Vec2) -> Option<usize> {
        let bucket = self.bucket(grid_square(point * self.per_metre));
        let last = std::mem::replace(&mut self.heads[bucket], self.earlier.len() as u32);
        self.earlier.push(last);
        (last != END).then_some(last as usize)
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
