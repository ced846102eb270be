//! From `stdc_2_5_1`: its eight accumulators become the lanes of a register, with the arithmetic of
//! `vectorize_2`. Against `vectorize_3` it saves one estimated root in eight and has two independent
//! chains in the inner loop, but it loads and stores a sum there.

use jostle_exp::{Limit, Number};
use jostle_ladder::{Estimated, Field, Law, Point, Separation, State, Step, Table, WHOLE, Walkway, lane_sum};

pub struct Vectorize251<N: Number> {
    law: Law<N, Estimated, Limit>,
    table: Table<N::Element, WHOLE>,
    /// For each register of people, the forces from those in later registers.
    reactions: Vec<Point<N>>,
}

impl<N: Number> Vectorize251<N> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        let table = Table::new(walkway, N::LANES);
        let reactions = vec![Point::zero(like); table.slots() / N::LANES];
        Self { law: Law::new(like, walkway), table, reactions }
    }
}

impl<N: Number> Step for Vectorize251<N> {
    #[inline(always)]
    fn step(&mut self) {
        let (law, like, table) = (self.law, self.law.like(), &mut self.table);
        law.aim_everyone(table);
        for alpha in 0..table.slots() {
            let position = table.broadcast(like, Field::Position, alpha);
            let stride = table.broadcast(like, Field::Stride, alpha);
            let heading = table.broadcast(like, Field::Heading, alpha);
            let (others, [heading_x, heading_y]) = (table.sources(), table.columns(Field::Heading, 0));
            // In the block on the diagonal, each direction comes up by itself.
            let diagonal = alpha / N::LANES;
            let mut sum = law.add_pair(position, heading, others.register(like, diagonal), Point::zero(like));
            for (beta, reaction) in (0..others.registers::<N>()).zip(&mut self.reactions[..diagonal]) {
                let (other, at) = (others.register(like, beta), beta * N::LANES);
                let headings = Point(like.read(&heading_x[at..]), like.read(&heading_y[at..]));
                let way = Separation::new::<Estimated>(position - other.position);
                sum = law.add_force(way, other.stride, heading, sum);
                *reaction = law.add_force(way.reversed(), stride, headings, *reaction);
            }
            table.set_one(Field::Force, alpha, lane_sum(sum));
        }
        for (slot, reaction) in (0..).step_by(N::LANES).zip(&mut self.reactions) {
            let reaction = std::mem::replace(reaction, Point::zero(like));
            table.set(Field::Force, slot, table.get(like, Field::Force, slot) + reaction);
        }
        law.move_everyone(table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
