//! The foot of the second paper's ladder: one kernel with an accurate exp, in which only the block size
//! `K` changes. The innermost loop runs over the people of a block. They lie side by side in memory and
//! have a sum each, so the compiler may vectorise it without reordering an addition, unless `K` is 1.

use jostle_exp::{Accurate, Number};
use jostle_ladder::{Exact, Field, Law, Point, State, Step, Table, WHOLE, Walkway};

pub struct Layout<N: Number, const K: usize> {
    law: Law<N, Exact, Accurate>,
    table: Table<N::Element, K>,
    /// The x and the y of the forces in a `WHOLE` table, which are too many for the stack.
    sums: [Vec<N>; 2],
}

impl<N: Number, const K: usize> Layout<N, K> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        let table = Table::new(walkway, 1);
        let sums = [(); 2].map(|()| vec![like; if K == WHOLE { table.slots() } else { 0 }]);
        Self { law: Law::new(like, walkway), table, sums }
    }
}

/// Sets the forces on the block that starts at `first`.
#[inline(always)]
fn push_block<N: Number, const K: usize>(
    law: Law<N, Exact, Accurate>,
    table: &mut Table<N::Element, K>,
    first: usize,
    sum_x: &mut [N],
    sum_y: &mut [N],
) {
    let (like, size) = (law.like(), table.block_size());
    let ([x, y], [heading_x, heading_y]) =
        (table.columns(Field::Position, first), table.columns(Field::Heading, first));
    let (sum_x, sum_y) = (&mut sum_x[..size], &mut sum_y[..size]);
    sum_x.fill(like.literal(0.0));
    sum_y.fill(like.literal(0.0));
    for others in table.blocks() {
        for beta in 0..size {
            let other = others.register(like, beta);
            for k in 0..size {
                let position = Point(like.broadcast(x[k]), like.broadcast(y[k]));
                let heading = Point(like.broadcast(heading_x[k]), like.broadcast(heading_y[k]));
                Point(sum_x[k], sum_y[k]) = law.add_pair(position, heading, other, Point(sum_x[k], sum_y[k]));
            }
        }
    }
    for k in 0..size {
        table.set(Field::Force, first + k, Point(sum_x[k], sum_y[k]));
    }
}

impl<N: Number, const K: usize> Step for Layout<N, K> {
    #[inline(always)]
    fn step(&mut self) {
        let Self { law, table, sums: [sum_x, sum_y] } = self;
        law.aim_everyone(table);
        for first in (0..table.slots()).step_by(table.block_size()) {
            let [mut local_x, mut local_y] = [[law.like(); K]; 2];
            let (sum_x, sum_y) = if K == WHOLE {
                (&mut sum_x[..], &mut sum_y[..])
            } else {
                (&mut local_x[..], &mut local_y[..])
            };
            push_block(*law, table, first, sum_x, sum_y);
        }
        law.move_everyone(table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
