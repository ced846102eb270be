//! From `vectorize_2`: a row is summed in a register as it is computed. The matrix goes, and with it the
//! stores, the second pass and the trip to main memory.
//!
//! The paper takes the blocks on the diagonal apart, to mask each person's force on themselves. Here the
//! guard for two people on one spot already makes that force zero.

use jostle_exp::{Limit, Number};
use jostle_ladder::{Estimated, Field, Law, Point, State, Step, Table, WHOLE, Walkway, lane_sum};

pub struct Vectorize3<N: Number> {
    law: Law<N, Estimated, Limit>,
    table: Table<N::Element, WHOLE>,
}

impl<N: Number> Vectorize3<N> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        Self { law: Law::new(like, walkway), table: Table::new(walkway, N::LANES) }
    }
}

impl<N: Number> Step for Vectorize3<N> {
    #[inline(always)]
    fn step(&mut self) {
        let (law, like, table) = (self.law, self.law.like(), &mut self.table);
        law.aim_everyone(table);
        for alpha in 0..table.slots() {
            let position = table.broadcast(like, Field::Position, alpha);
            let heading = table.broadcast(like, Field::Heading, alpha);
            let (others, mut sum) = (table.sources(), Point::zero(like));
            for beta in 0..others.registers::<N>() {
                sum = law.add_pair(position, heading, others.register(like, beta), sum);
            }
            table.set_one(Field::Force, alpha, lane_sum(sum));
        }
        law.move_everyone(table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
