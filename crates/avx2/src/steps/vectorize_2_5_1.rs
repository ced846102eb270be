//! From `stdc_2_5_1`: its eight accumulators become the lanes of a register, with the arithmetic of
//! `vectorize_2`. Against `vectorize_3` it saves one estimated root in eight and has two independent
//! chains in the inner loop, but it loads and stores a sum there.

use jostle_exp::{Limit, Number};
use jostle_ladder::{Estimated, Field, Law, Point, Separation, State, Step, Table, WHOLE, Walkway, lane_sum};

pub struct Vectorize251<N: Number> {
    law: Law<N, Estimated, Limit>,
    table: Table<N::Element, WHOLE>,
}

impl<N: Number> Vectorize251<N> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        Self { law: Law::new(like, walkway), table: Table::new(walkway, N::LANES) }
    }

    /// Sets the force on `alpha`, and adds their forces on the registers before their own.
    #[inline(always)]
    fn meet_earlier(&mut self, alpha: usize) {
        let (law, like, table) = (self.law, self.law.like(), &mut self.table);
        let position = table.broadcast(like, Field::Position, alpha);
        let stride = table.broadcast(like, Field::Stride, alpha);
        let heading = table.broadcast(like, Field::Heading, alpha);
        // In the block on the diagonal, each direction comes up by itself.
        let diagonal = alpha / N::LANES;
        let mut sum =
            law.add_pair(position, heading, table.sources().register(like, diagonal), Point::zero(like));
        for beta in 0..diagonal {
            let (others, slot) = (table.sources().register(like, beta), beta * N::LANES);
            let (headings, reactions) =
                (table.get(like, Field::Heading, slot), table.get(like, Field::Force, slot));
            let way = Separation::new::<Estimated>(position - others.position);
            sum = law.add_force(way, others.stride, heading, sum);
            table.set(Field::Force, slot, law.add_force(way.reversed(), stride, headings, reactions));
        }
        table.set_one(Field::Force, alpha, lane_sum(sum));
    }
}

impl<N: Number> Step for Vectorize251<N> {
    #[inline(always)]
    fn step(&mut self) {
        self.law.aim_everyone(&mut self.table);
        for alpha in 0..self.table.slots() {
            self.meet_earlier(alpha);
        }
        self.law.move_everyone(&mut self.table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
