//! A spatial hash, which finds room for one more body among those that are there.

use jostle_model::{Period, Vec2};

const END: u32 = u32::MAX;

/// The unit square round a point. Adding 1.5·2⁵² rounds it, where `floor` would be a call on most x86 builds.
#[inline]
pub fn grid_square(point: Vec2) -> [i64; 2] {
    (point + 1.5 * (1u64 << 52) as f64).to_array().map(|sum| sum.to_bits() as i64)
}

struct Disc {
    centre: Vec2,
    radius: f32,
    next: u32,
}

/// Discs in a hashed grid, whose memory follows their number and not their spread.
pub struct Occupancy {
    per_cell: f64,
    period: Option<Period>,
    heads: Vec<u32>,
    discs: Vec<Disc>,
}

impl Occupancy {
    pub fn new(expected: usize, largest_radius: f64, period: Option<Period>) -> Self {
        let heads = vec![END; expected.next_power_of_two().max(64)];
        Self { per_cell: 0.5 / largest_radius, period, heads, discs: Vec::with_capacity(expected) }
    }

    fn square(&self, point: Vec2) -> [i64; 2] {
        grid_square(point * self.per_cell)
    }

    fn bucket(&self, [x, y]: [i64; 2], dx: i64, dy: i64) -> usize {
        let row = y.wrapping_add(dy).wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32;
        (row + dx).wrapping_add(x) as usize & (self.heads.len() - 1)
    }

    pub fn add(&mut self, centre: Vec2, radius: f64) {
        let bucket = self.bucket(self.square(centre), 0, 0);
        let next = std::mem::replace(&mut self.heads[bucket], self.discs.len() as u32);
        self.discs.push(Disc { centre, radius: radius as f32, next });
    }

    pub fn len(&self) -> usize {
        self.discs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.discs.is_empty()
    }

    /// Takes out the latest discs, until `len` are left.
    pub fn truncate(&mut self, len: usize) {
        while let Some(disc) = (self.discs.len() > len).then(|| self.discs.pop()).flatten() {
            let bucket = self.bucket(self.square(disc.centre), 0, 0);
            self.heads[bucket] = disc.next;
        }
    }

    /// Bodies that just touch do not overlap.
    pub fn overlaps(&self, centre: Vec2, radius: f64) -> bool {
        self.any_near(centre, |distance_squared, other| distance_squared < (radius + other - 1e-6).powi(2))
    }

    pub fn has_centre_within(&self, point: Vec2, distance: f64) -> bool {
        self.any_near(point, |distance_squared, _| distance_squared < distance * distance)
    }

    fn any_near(&self, point: Vec2, test: impl Fn(f64, f64) -> bool) -> bool {
        const AROUND: [(i64, i64); 9] =
            [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (1, -1), (-1, 1), (1, 1)];
        Period::images(self.period).map(|shift| point + Vec2::X * shift).any(|point| {
            let square = self.square(point);
            AROUND.iter().any(|&(dx, dy)| {
                let first = self.discs.get(self.heads[self.bucket(square, dx, dy)] as usize);
                let mut discs = std::iter::successors(first, |disc| self.discs.get(disc.next as usize));
                discs.any(|disc| test(disc.centre.distance_squared(point), disc.radius.into()))
            })
        })
    }
}
