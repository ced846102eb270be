//! The crowd in memory, in blocks of `K` people: all their x, then all their y, and so on.
//!
//! `K = 1` is an array of structs, and one block for everyone a struct of arrays.

use jostle_exp::Number;
use jostle_model::Vec2;
use jostle_simd::Real;

use crate::{Pedestrian, Point, State, Walkway};

/// The `K` of a table with a single block.
pub const WHOLE: usize = 0;

const CACHE_LINE: usize = 64;
const PAGE: usize = 4096;

/// The first of a vector's two columns, or a number's only one.
#[derive(Clone, Copy)]
pub enum Field {
    Position = 0,
    /// The next step, `|v| · step_time · heading`.
    Stride = 2,
    Heading = 4,
    /// The sum of the pair forces.
    Force = 6,
    Velocity = 8,
    Goal = 10,
    DesiredSpeed = 12,
}

const COLUMNS: usize = Field::DesiredSpeed as usize + 1;

/// Where the columns of a [`WHOLE`] table start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// Each directly after the last. With a power of two people, a person's values share a cache set.
    Together,
    /// Never a whole number of pages from the last.
    Apart,
}

/// Fills the last register: too far away to push anyone, and with no wish to move.
const NOBODY: Pedestrian = Pedestrian {
    state: State { position: Vec2::new(1e6, 1.0), velocity: Vec2::ZERO },
    goal: Vec2::ZERO,
    speed: 0.0,
};

/// A person as the cause of a force.
#[derive(Clone, Copy)]
pub struct Source<N> {
    pub position: Point<N>,
    pub stride: Point<N>,
}

/// The columns of one block that an inner loop reads. They have one length, so one bounds check serves.
#[derive(Clone, Copy)]
pub struct Sources<'a, T>([&'a [T]; 4]);

impl<'a, T: Real> Sources<'a, T> {
    #[inline(always)]
    fn new(block: &'a [T], pitch: usize, len: usize) -> Self {
        let column = |number: usize| &block[number * pitch..][..len];
        Self([column(0), column(1), column(2), column(3)])
    }

    /// How many registers of `N` the block fills.
    #[inline(always)]
    pub fn registers<N: Number>(&self) -> usize {
        self.0[0].len() / N::LANES
    }

    /// The people of one register.
    #[inline(always)]
    pub fn register<N: Number<Element = T>>(&self, like: N, register: usize) -> Source<N> {
        let ([x, y, stride_x, stride_y], at) = (self.0, register * N::LANES);
        Source {
            position: Point(like.read(&x[at..]), like.read(&y[at..])),
            stride: Point(like.read(&stride_x[at..]), like.read(&stride_y[at..])),
        }
    }
}

pub struct Table<T, const K: usize> {
    cells: Vec<T>,
    /// The first cell on a cache line's boundary.
    start: usize,
    people: usize,
    slots: usize,
    /// From one column of a `WHOLE` table to the next.
    pitch: usize,
}

impl<T: Real, const K: usize> Table<T, K> {
    /// The walkway's people, padded to whole blocks and to a multiple of `group`.
    pub fn new(walkway: &Walkway, group: usize) -> Self {
        Self::placed(walkway, group, Placement::Apart)
    }

    pub fn placed(walkway: &Walkway, group: usize, placement: Placement) -> Self {
        let (people, line) = (walkway.people.len(), CACHE_LINE / size_of::<T>());
        let slots = people.max(1).next_multiple_of(group.max(K));
        let mut pitch = slots;
        if K == WHOLE && placement == Placement::Apart && slots * size_of::<T>() >= PAGE {
            pitch = (slots.div_ceil(line) | 1) * line;
        }
        let cells = vec![T::default(); COLUMNS * pitch + line];
        let start = cells.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<T>();
        let mut table = Self { cells, start, people, slots, pitch };
        for slot in 0..slots {
            let Pedestrian { state, goal, speed } = *walkway.people.get(slot).unwrap_or(&NOBODY);
            for (field, vector) in
                [(Field::Position, state.position), (Field::Velocity, state.velocity), (Field::Goal, goal)]
            {
                table.set_one(field, slot, vector.to_array().map(T::of));
            }
            let cell = table.cell(Field::DesiredSpeed, slot);
            table.cells[cell] = T::of(speed);
        }
        table
    }

    /// The number of people with the padding.
    #[inline(always)]
    pub fn slots(&self) -> usize {
        self.slots
    }

    #[inline(always)]
    pub fn block_size(&self) -> usize {
        if K == WHOLE { self.slots } else { K }
    }

    #[inline(always)]
    fn pitch(&self) -> usize {
        if K == WHOLE { self.pitch } else { K }
    }

    #[inline(always)]
    fn cell(&self, field: Field, slot: usize) -> usize {
        let (block, lane) = if K == WHOLE { (0, slot) } else { (slot / K, slot % K) };
        self.start + (block * COLUMNS + field as usize) * self.pitch() + lane
    }

    /// The sources of every block in turn.
    #[inline(always)]
    pub fn blocks(&self) -> impl Iterator<Item = Sources<'_, T>> {
        let (pitch, len) = (self.pitch(), self.block_size());
        let cells = &self.cells[self.start..][..self.slots / len * COLUMNS * pitch];
        cells.chunks_exact(COLUMNS * pitch).map(
            #[inline(always)]
            move |block| Sources::new(block, pitch, len),
        )
    }

    /// The x and the y of the block that starts at `slot`.
    #[inline(always)]
    pub fn columns(&self, field: Field, slot: usize) -> [&[T]; 2] {
        let cells = &self.cells[self.cell(field, slot)..];
        [&cells[..self.block_size()], &cells[self.pitch()..][..self.block_size()]]
    }

    /// A register of people from `slot` on.
    #[inline(always)]
    pub fn get<N: Number<Element = T>>(&self, like: N, field: Field, slot: usize) -> Point<N> {
        let cells = &self.cells[self.cell(field, slot)..];
        Point(like.read(cells), like.read(&cells[self.pitch()..]))
    }

    #[inline(always)]
    pub fn desired_speed<N: Number<Element = T>>(&self, like: N, slot: usize) -> N {
        like.read(&self.cells[self.cell(Field::DesiredSpeed, slot)..])
    }

    /// One person, in every lane.
    #[inline(always)]
    pub fn broadcast<N: Number<Element = T>>(&self, like: N, field: Field, slot: usize) -> Point<N> {
        let [x, y] = self.one(field, slot);
        Point(like.broadcast(x), like.broadcast(y))
    }

    #[inline(always)]
    fn one(&self, field: Field, slot: usize) -> [T; 2] {
        let cell = self.cell(field, slot);
        [self.cells[cell], self.cells[cell + self.pitch()]]
    }

    #[inline(always)]
    pub fn set<N: Number<Element = T>>(&mut self, field: Field, slot: usize, Point(x, y): Point<N>) {
        let (cell, pitch) = (self.cell(field, slot), self.pitch());
        x.write(&mut self.cells[cell..]);
        y.write(&mut self.cells[cell + pitch..]);
    }

    #[inline(always)]
    pub fn set_one(&mut self, field: Field, slot: usize, [x, y]: [T; 2]) {
        let (cell, pitch) = (self.cell(field, slot), self.pitch());
        (self.cells[cell], self.cells[cell + pitch]) = (x, y);
    }

    pub fn states(&self) -> Vec<State> {
        let vector = |field, slot| Vec2::from(self.one(field, slot).map(T::wide));
        let state =
            |slot| State { position: vector(Field::Position, slot), velocity: vector(Field::Velocity, slot) };
        (0..self.people).map(state).collect()
    }
}

impl<T: Real> Table<T, WHOLE> {
    /// The sources of the only block.
    #[inline(always)]
    pub fn sources(&self) -> Sources<'_, T> {
        Sources::new(&self.cells[self.start..], self.pitch, self.slots)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{LENGTH, crowd};

    #[test]
    fn only_columns_together_alias_at_a_power_of_two() {
        let offset_in_page = |placement| {
            let table = Table::<f32, WHOLE>::placed(&crowd(1 << 14, LENGTH, 0), 8, placement);
            let [x, y] = table.columns(Field::Position, 0).map(|column| column.as_ptr().addr());
            assert_eq!((x % CACHE_LINE, y % CACHE_LINE), (0, 0));
            (y - x) % PAGE
        };
        assert_eq!(offset_in_page(Placement::Together), 0);
        assert_eq!(offset_in_page(Placement::Apart), CACHE_LINE);
    }
}
