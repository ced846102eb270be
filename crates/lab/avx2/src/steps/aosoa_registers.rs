//! From `aosoa_shuffle`: the inner loop serves one order, not four. Six values then last from one iteration
//! to the next instead of 24, which leaves registers for the work and cuts the spills.
//!
//! The paper gets there by naming its variables after registers, which means nothing to LLVM. Here each
//! order has a pass of its own, at the price of loading the others four times.

use jostle_exp::{Exp, Number};
use jostle_ladder::{Exact, Law};

use super::aosoa_shuffle::{Blocks, InnerLoop, Orders};

pub struct OneAtATime;

impl InnerLoop for OneAtATime {
    #[inline(always)]
    fn run<N: Number<Element = f64>, E: Exp>(law: &Law<N, Exact, E>, table: &Blocks, us: &mut Orders<N>) {
        for order in 0..us.sums.len() {
            let (position, heading, mut sum) = (us.positions[order], us.headings[order], us.sums[order]);
            for others in table.blocks() {
                for beta in 0..others.registers::<N>() {
                    sum = law.add_pair(position, heading, others.register(law.like(), beta), sum);
                }
            }
            us.sums[order] = sum;
        }
    }
}
