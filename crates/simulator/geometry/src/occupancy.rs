//! A spatial hash, which finds room for one more body among those that are there.

use jostle_model::{Period, Vec2};

const END: u32 = u32::MAX;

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

    fn bucket(&self, point: Vec2, dx: i64, dy: i64) -> usize {
        let cell = (point * self.per_cell).floor();
        let row = (cell.y as i64 + dy).wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32;
        (row + cell.x as i64 + dx) as usize & (self.heads.len() - 1)
    }

    pub fn add(&mut self, centre: Vec2, radius: f64) {
        let bucket = self.bucket(centre, 0, 0);
        let next = std::mem::replace(&mut self.heads[bucket], self.discs.len() as u32);
        self.discs.push(Disc { centre, radius: radius as f32, next });
    }

    pub fn len(&self) -> usize {
        self.discs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.discs.is_empty()
    }

    /// Empties it, and makes room for about this many.
    pub fn reset(&mut self, expected: usize) {
        self.discs.clear();
        self.heads.clear();
        self.heads.resize(expected.next_power_of_two().max(64), END);
    }

    /// Takes out the latest discs, until `len` are left.
    pub fn truncate(&mut self, len: usize) {
        while let Some(disc) = (self.discs.len() > len).then(|| self.discs.pop()).flatten() {
            let bucket = self.bucket(disc.centre, 0, 0);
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

    /// Leaves out whoever stands on `point` itself.
    pub fn has_other_within(&self, point: Vec2, distance: f64) -> bool {
        self.any_near(point, |distance_squared, _| {
            distance_squared > 0.0 && distance_squared < distance * distance
        })
    }

    fn any_near(&self, point: Vec2, test: impl Fn(f64, f64) -> bool) -> bool {
        const AROUND: [(i64, i64); 9] =
            [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1), (-1, -1), (1, -1), (-1, 1), (1, 1)];
        Period::images(self.period).map(|shift| point + Vec2::X * shift).any(|point| {
            AROUND.iter().any(|&(dx, dy)| {
                let first = self.discs.get(self.heads[self.bucket(point, dx, dy)] as usize);
                let mut discs = std::iter::successors(first, |disc| self.discs.get(disc.next as usize));
                discs.any(|disc| test(disc.centre.distance_squared(point), disc.radius.into()))
            })
        })
    }
}
