//! From `straightforward_f32`: the same phases and the same n × n matrix, with eight other people in a
//! register. AVX2 has no exp, so the limit form takes libm's place, and selections replace the branches.

use std::marker::PhantomData;

use jostle_exp::{Exp, Limit, Number};
use jostle_ladder::{Exact, Field, Law, Point, Roots, Source, State, Step, Table, WHOLE, Walkway, lane_sum};
use jostle_model::limits::DEGENERATE;

/// How one register of the matrix is computed.
pub trait Entry: 'static {
    type Roots: Roots;

    fn force<N: Number>(
        law: &Law<N, Self::Roots, Limit>,
        position: Point<N>,
        heading: Point<N>,
        other: Source<N>,
    ) -> Point<N>;
}

/// The formula as it is printed: four square roots, five divisions and no FMA outside the exp.
pub struct Textbook;

#[inline(always)]
fn dot<N: Number>(a: Point<N>, b: Point<N>) -> N {
    a.0 * b.0 + a.1 * b.1
}

impl Entry for Textbook {
    type Roots = Exact;

    #[inline(always)]
    fn force<N: Number>(
        law: &Law<N, Exact, Limit>,
        position: Point<N>,
        heading: Point<N>,
        other: Source<N>,
    ) -> Point<N> {
        let r = position - other.position;
        let q = r - other.stride;
        let (r_length, q_length) = (dot(r, r).root(), dot(q, q).root());
        let u = Point(r.0 / r_length + q.0 / q_length, r.1 / r_length + q.1 / q_length);
        let minor_axis_squared = (r_length * q_length + dot(r, q)) * r_length.literal(2.0);
        let minor_axis = minor_axis_squared.root();
        let force = u * (law.peak * Limit::exp(minor_axis * law.decay) * (r_length + q_length) / minor_axis);
        let edge = dot(force, force).root() * law.view_edge;
        let Point(x, y) = force * dot(force, heading).if_at_most(edge, edge.literal(1.0), law.behind_weight);
        // This clears the NaN of the diagonal too, so that needs no loop of its own.
        let least = edge.literal(DEGENERATE);
        Point(minor_axis_squared.if_above(least, x), minor_axis_squared.if_above(least, y))
    }
}

pub struct Matrix<N: Number, F: Entry> {
    law: Law<N, F::Roots, Limit>,
    table: Table<N::Element, WHOLE>,
    /// Row α holds the forces on α.
    forces: Vec<Point<N>>,
    entry: PhantomData<F>,
}

impl<N: Number, F: Entry> Matrix<N, F> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        let table = Table::new(walkway, N::LANES);
        let forces = vec![Point::zero(like); table.slots() * table.slots() / N::LANES];
        Self { law: Law::new(like, walkway), table, forces, entry: PhantomData }
    }
}

impl<N: Number, F: Entry> Step for Matrix<N, F> {
    #[inline(always)]
    fn step(&mut self) {
        let (law, like, table) = (self.law, self.law.like(), &mut self.table);
        law.aim_everyone(table);
        let others = table.sources();
        let row_length = others.registers::<N>();
        for (alpha, row) in self.forces.chunks_exact_mut(row_length).enumerate() {
            let position = table.broadcast(like, Field::Position, alpha);
            let heading = table.broadcast(like, Field::Heading, alpha);
            for (beta, force) in row.iter_mut().enumerate() {
                *force = F::force(&law, position, heading, others.register(like, beta));
            }
        }
        for (alpha, row) in self.forces.chunks_exact(row_length).enumerate() {
            let mut sum = Point::zero(like);
            for &force in row {
                sum = sum + force;
            }
            table.set_one(Field::Force, alpha, lane_sum(sum));
        }
        law.move_everyone(table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
