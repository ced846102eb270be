//! Those who stand still out of reach of anyone who moves. Nothing changes for them, so they are kept apart from the
//! columns, where no step, sort or search sees them: the *sleeping* of rigid-body engines.

use jostle_model::{Totals, Vec2};
use jostle_simd::Real;

use crate::directory::{Directory, Place};
use crate::records::{anchor_position, index};
use crate::row::Row;

const END: u32 = u32::MAX;

/// Forces are summed in whole parts of a newton, so that the sum does not depend on who has come and gone.
const PARTS: f64 = 1e9;

struct Sleeper<T> {
    row: Row<T>,
    /// The next in its bucket.
    next: u32,
}

/// In a hashed grid, whose memory follows their number and not their spread.
#[derive(Default)]
pub struct Sleepers<T> {
    all: Vec<Sleeper<T>>,
    /// The first in each bucket. There is a power of two of them.
    heads: Vec<u32>,
    per_cell: f64,
    force_parts: u128,
    /// `None` once its owner has woken.
    max_force: Option<f64>,
}

impl<T: Real> Sleeper<T> {
    #[inline]
    fn position(&self) -> Vec2 {
        anchor_position(&self.row.anchor)
    }

    fn force(&self) -> f64 {
        self.row.squared_force.wide().sqrt()
    }

    fn force_parts(&self) -> u128 {
        ((self.force() * PARTS) as u64).into()
    }
}

impl<T: Real> Sleepers<T> {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline]
    pub fn row(&self, number: usize) -> &Row<T> {
        &self.all[number].row
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row<T>> {
        self.all.iter().map(|sleeper| &sleeper.row)
    }

    /// Makes room for `more`, and for searches as wide as `range`.
    pub fn reserve(&mut self, more: usize, range: f64) {
        self.all.reserve(more);
        let (wanted, per_cell) = ((self.len() + more).next_power_of_two(), 0.5 / range);
        if self.heads.len() < wanted || self.per_cell != per_cell {
            (self.heads, self.per_cell) = (vec![END; wanted], per_cell);
            (0..self.len()).for_each(|number| self.link(number));
        }
    }

    /// There must be room, and they must stand at their anchor.
    pub fn add(&mut self, row: Row<T>, directory: &mut Directory) {
        let (sleeper, number) = (Sleeper { row, next: END }, self.len());
        self.force_parts += sleeper.force_parts();
        self.max_force = self.max_force.map(|most| most.max(sleeper.force()));
        directory.set(index(&row.tag), Place::Asleep(number));
        self.all.push(sleeper);
        self.link(number);
    }

    /// The last takes their number.
    pub fn remove(&mut self, number: usize, directory: &mut Directory) -> Row<T> {
        let last = self.len() - 1;
        self.unlink(number);
        if number != last {
            self.unlink(last);
            self.all.swap(number, last);
            self.link(number);
            directory.set(index(&self.row(number).tag), Place::Asleep(number));
        }
        let sleeper = self.all.swap_remove(last);
        if self.len() < self.all.capacity() / 4 {
            self.all.shrink_to_fit();
        }
        self.force_parts -= sleeper.force_parts();
        self.max_force.take_if(|most| *most == sleeper.force() && *most > 0.0);
        sleeper.row
    }

    /// Visits the index of everyone within `range` of a point, perhaps twice.
    #[inline]
    pub fn near(&self, point: Vec2, range: f64, mut visitor: impl FnMut(u32)) {
        let [column, row] = self.cell(point - range);
        for cell in [[column, row], [column + 1, row], [column, row + 1], [column + 1, row + 1]] {
            let mut next = self.heads[self.bucket(cell)];
            while let Some(sleeper) = self.all.get(next as usize) {
                if sleeper.position().distance_squared(point) < range * range {
                    visitor(index(&sleeper.row.tag));
                }
                next = sleeper.next;
            }
        }
    }

    pub fn totals(&mut self) -> Totals {
        let most =
            || self.all.iter().map(|sleeper| sleeper.row.squared_force.wide()).fold(0.0, f64::max).sqrt();
        let max_force = self.max_force.unwrap_or_else(most);
        self.max_force = Some(max_force);
        Totals { speeds: 0.0, forces: self.force_parts as f64 / PARTS, max_force }
    }

    #[inline]
    fn cell(&self, point: Vec2) -> [i64; 2] {
        // Truncating rounds down what is positive, and takes no call.
        (point * self.per_cell + 1e9).to_array().map(|cell| cell.min(1e18) as i64)
    }

    #[inline]
    fn bucket(&self, [column, row]: [i64; 2]) -> usize {
        (row.wrapping_mul(0x2545_f491_4f6c_dd1d) >> 32).wrapping_add(column) as usize & (self.heads.len() - 1)
    }

    fn link(&mut self, number: usize) {
        let bucket = self.bucket(self.cell(self.all[number].position()));
        self.all[number].next = std::mem::replace(&mut self.heads[bucket], number as u32);
    }

    fn unlink(&mut self, number: usize) {
        let (bucket, after) = (self.bucket(self.cell(self.all[number].position())), self.all[number].next);
        let mut link = &mut self.heads[bucket];
        while *link as usize != number {
            let next = *link as usize;
            link = &mut self.all[next].next;
        }
        *link = after;
    }
}
