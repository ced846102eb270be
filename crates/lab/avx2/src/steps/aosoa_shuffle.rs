//! From `aosoa_16`: vectorised by hand, with an exp as accurate as SLEEF's. Four people meet four others
//! in four passes. The outer loop's register is permuted once, so the inner loop has no shuffle, and
//! loads each register of others once for sixteen pairs.

use std::marker::PhantomData;

use jostle_exp::{Exp, Number};
use jostle_ladder::{Exact, Field, Law, Point, State, Step, Table, Walkway};
use jostle_simd::Avx2;

use super::permutations::{gathered, permuted};

pub type Blocks = Table<f64, 16>;

/// Four people in each of the four orders: 24 registers' worth, on a CPU with 16.
pub struct Orders<N> {
    pub positions: [Point<N>; 4],
    pub headings: [Point<N>; 4],
    pub sums: [Point<N>; 4],
}

/// The inner loop, which adds everyone's force to the sums of `us`.
pub trait InnerLoop: 'static {
    fn run<N: Number<Element = f64>, E: Exp>(law: &Law<N, Exact, E>, table: &Blocks, us: &mut Orders<N>);
}

/// The four forces are written out in one loop body, and the compiler decides what to spill.
pub struct FourAtOnce;

impl InnerLoop for FourAtOnce {
    #[inline(always)]
    fn run<N: Number<Element = f64>, E: Exp>(law: &Law<N, Exact, E>, table: &Blocks, us: &mut Orders<N>) {
        let Orders { positions, headings, sums } = us;
        for others in table.blocks() {
            for beta in 0..others.registers::<N>() {
                let other = others.register(law.like(), beta);
                *sums = [
                    law.add_pair(positions[0], headings[0], other, sums[0]),
                    law.add_pair(positions[1], headings[1], other, sums[1]),
                    law.add_pair(positions[2], headings[2], other, sums[2]),
                    law.add_pair(positions[3], headings[3], other, sums[3]),
                ];
            }
        }
    }
}

pub struct Aosoa<N, E, L> {
    isa: Avx2,
    law: Law<N, Exact, E>,
    table: Blocks,
    inner_loop: PhantomData<L>,
}

impl<N: Number<Element = f64>, E: Exp, L: InnerLoop> Aosoa<N, E, L> {
    pub fn new(like: N, walkway: &Walkway) -> Self {
        let isa = Avx2::detect().expect("the rungs exist only with AVX2");
        Self { isa, law: Law::new(like, walkway), table: Table::new(walkway, 1), inner_loop: PhantomData }
    }
}

impl<N: Number<Element = f64>, E: Exp, L: InnerLoop> Step for Aosoa<N, E, L> {
    #[inline(always)]
    fn step(&mut self) {
        let (isa, law, like, table) = (self.isa, self.law, self.law.like(), &mut self.table);
        law.aim_everyone(table);
        for first in (0..table.slots()).step_by(N::LANES) {
            let mut us = Orders {
                positions: permuted(isa, table.get(like, Field::Position, first)),
                headings: permuted(isa, table.get(like, Field::Heading, first)),
                sums: [Point::zero(like); 4],
            };
            L::run(&law, table, &mut us);
            table.set(Field::Force, first, gathered(isa, us.sums));
        }
        law.move_everyone(table);
    }

    fn states(&self) -> Vec<State> {
        self.table.states()
    }
}
