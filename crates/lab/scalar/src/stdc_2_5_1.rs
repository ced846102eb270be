//! From `stdc_2_4`: each pair is met once and both of its forces are computed, which shares the distance
//! with its root and division. Eight people are taken at a time, so each other person is loaded once for
//! sixteen forces, and eight independent sums keep the pipelines full. A force is complete only when
//! every pair is done, so moving is a phase of its own again.

use jostle_exp::{Limit, Number};
use jostle_ladder::{Exact, Field, Law, Point, Separation, State, Step, Table, WHOLE, Walkway};

const ACCUMULATORS: usize = 8;

/// One vector for each of the eight, as columns.
struct Eight<N>([N; ACCUMULATORS], [N; ACCUMULATORS]);

impl<N: Number> Eight<N> {
    #[inline(always)]
    fn load(like: N, table: &Table<N::Element, WHOLE>, field: Field, first: usize) -> Self {
        let mut eight = Self([like; ACCUMULATORS], [like; ACCUMULATORS]);
        for k in 0..ACCUMULATORS {
            eight.set(k, table.get(like, field, first + k));
        }
        eight
    }

    #[inline(always)]
    fn get(&self, k: usize) -> Point<N> {
        Point(self.0[k], self.1[k])
    }

    #[inline(always)]
    fn set(&mut self, k: usize, vector: Point<N>) {
        Point(self.0[k], self.1[k]) = vector;
    }
}

pub struct Stdc251<N: Number> {
    law: Law<N, Exact, Limit>,
    table: Table<N::Element, WHOLE>,
}

impl<N: Number> Stdc251<N> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        Self { law: Law::new(like, walkway), table: Table::new(walkway, ACCUMULATORS) }
    }

    /// Sets the forces on the eight people from `first` on, and adds their forces on those before them.
    #[inline(always)]
    fn meet_earlier(&mut self, first: usize) {
        let (law, like, table) = (self.law, self.law.like(), &mut self.table);
        let positions = Eight::load(like, table, Field::Position, first);
        let strides = Eight::load(like, table, Field::Stride, first);
        let headings = Eight::load(like, table, Field::Heading, first);
        let mut forces = Eight([like.literal(0.0); ACCUMULATORS], [like.literal(0.0); ACCUMULATORS]);

        for beta in 0..first {
            let (other, heading) =
                (table.sources().register(like, beta), table.get(like, Field::Heading, beta));
            let mut reaction = table.get(like, Field::Force, beta);
            for k in 0..ACCUMULATORS {
                let way = Separation::new::<Exact>(positions.get(k) - other.position);
                forces.set(k, law.add_force(way, other.stride, headings.get(k), forces.get(k)));
                reaction = law.add_force(way.reversed(), strides.get(k), heading, reaction);
            }
            table.set(Field::Force, beta, reaction);
        }
        // Among the eight, each direction comes up by itself.
        for beta in first..first + ACCUMULATORS {
            let other = table.sources().register(like, beta);
            for k in 0..ACCUMULATORS {
                forces.set(k, law.add_pair(positions.get(k), headings.get(k), other, forces.get(k)));
            }
        }
        for k in 0..ACCUMULATORS {
            table.set(Field::Force, first + k, forces.get(k));
        }
    }
}

impl<N: Number> Step for Stdc251<N> {
    #[inline(always)]
    fn step(&mut self) {
        self.law.aim_everyone(&mut self.table);
        for first in (0..self.table.slots()).step_by(ACCUMULATORS) {
            self.meet_earlier(first);
        }
        self.law.move_everyone(&mut self.table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
