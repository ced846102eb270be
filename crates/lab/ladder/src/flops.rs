//! Counts floating-point operations by running a kernel on numbers that count.
//!
//! Addition, multiplication, division and a root or its estimate are one flop each, and an FMA is two.
//! Comparisons, selections and bit operations are none.

use std::cell::Cell;
use std::cmp::Ordering;

use jostle_exp::{Accurate, Exp, Number, Scalar};
use jostle_reference::straightforward::Float;

use crate::{Kernel, LENGTH, Observed, Observer, Walkway, crowd};

thread_local!(static FLOPS: Cell<usize> = const { Cell::new(0) });

#[derive(Clone, Copy)]
pub struct Counter;

#[inline(never)]
fn count(flops: usize) {
    FLOPS.set(FLOPS.get() + flops);
}

impl Observer for Counter {
    #[inline(always)]
    fn observe<N: Number>(result: N, flops: usize) -> N {
        count(flops * N::LANES);
        result
    }
}

pub(crate) type CountedFloat = Observed<Scalar<f64, false>, Counter>;

impl PartialEq for CountedFloat {
    fn eq(&self, other: &Self) -> bool {
        self.wide() == other.wide()
    }
}

impl PartialOrd for CountedFloat {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.wide().partial_cmp(&other.wide())
    }
}

impl Float for CountedFloat {
    fn of(value: f64) -> Self {
        Self::new(Scalar(value))
    }

    fn wide(self) -> f64 {
        self.0.0
    }

    fn sqrt(self) -> Self {
        self.root()
    }

    /// The C library cannot be watched, so its exp is charged as the polynomial of the same accuracy.
    fn exp(self) -> Self {
        Accurate::exp(self)
    }
}

/// The flops of one step: `per_pair · n(n − 1) + per_person · n`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flops {
    pub per_pair: f64,
    pub per_person: f64,
}

impl Flops {
    /// The flops that one step of a kernel on counting numbers takes.
    pub fn count(kernel: &mut dyn Kernel) -> f64 {
        FLOPS.set(0);
        kernel.step();
        FLOPS.get() as f64
    }

    /// Fits the formula to the counts at two sizes that fill every register and block.
    pub fn fit(build: &dyn Fn(&Walkway) -> Box<dyn Kernel>) -> Self {
        const N: usize = 64;
        let [small, large] = [N, 2 * N].map(|n| Self::count(&mut *build(&crowd(n, LENGTH, 0))) / n as f64);
        let per_pair = (large - small) / N as f64;
        Self { per_pair, per_person: small - per_pair * (N - 1) as f64 }
    }

    pub fn per_step(&self, n: usize) -> f64 {
        (self.per_pair * (n as f64 - 1.0) + self.per_person) * n as f64
    }
}
