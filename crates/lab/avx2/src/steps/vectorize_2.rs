//! From `vectorize_1`: FMA wherever a product is added, and the estimate of `1/√x` for every root and
//! division. Those nine shared one slow divider; the estimate is pipelined, and good to 11 bits.

use jostle_exp::{Limit, Number};
use jostle_ladder::{Estimated, Law, Point, Source};

use super::vectorize_1::Entry;

pub struct WithEstimates;

impl Entry for WithEstimates {
    type Roots = Estimated;

    #[inline(always)]
    fn force<N: Number>(
        law: &Law<N, Estimated, Limit>,
        position: Point<N>,
        heading: Point<N>,
        other: Source<N>,
    ) -> Point<N> {
        law.add_pair(position, heading, other, Point::zero(law.like()))
    }
}
