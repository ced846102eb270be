//! From `aosoa_shuffle`: the loop body holds one force, not four. The four orders stay in memory and are
//! loaded where they are used, as the paper does by naming its variables after registers. What is live
//! then fits the sixteen registers, and nothing is spilled.

use jostle_exp::{Exp, Number};
use jostle_ladder::{Exact, Law};

use super::aosoa_shuffle::{Blocks, InnerLoop, Orders};

pub struct OneAtATime;

impl InnerLoop for OneAtATime {
    #[inline(always)]
    fn run<N: Number<Element = f64>, E: Exp>(law: &Law<N, Exact, E>, table: &Blocks, us: &mut Orders<N>) {
        let Orders { positions, headings, sums } = us;
        // With a count that it cannot see, the compiler cannot unroll this back into four at once.
        let orders = std::hint::black_box(sums.len()).min(sums.len());
        for others in table.blocks() {
            for beta in 0..others.registers::<N>() {
                let other = others.register(law.like(), beta);
                for order in 0..orders {
                    sums[order] = law.add_pair(positions[order], headings[order], other, sums[order]);
                }
            }
        }
    }
}
