//! A number that shows the result of each operation to an observer.

use std::marker::PhantomData;
use std::ops::{Add, Div, Mul, Sub};

use jostle_exp::Number;

pub trait Observer: Copy + 'static {
    /// Returns `result`, which took `flops` operations in each lane.
    fn observe<N: Number>(result: N, flops: usize) -> N;
}

#[derive(Clone, Copy)]
pub struct Observed<N, O>(pub N, PhantomData<O>);

impl<N, O> Observed<N, O> {
    #[inline(always)]
    pub fn new(number: N) -> Self {
        Self(number, PhantomData)
    }
}

macro_rules! observe {
    ($flops:literal: $($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: Self),*) -> Self {
            Self::new(O::observe(self.0.$method($($argument.0),*), $flops))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident::$method:ident),*) => {$(
        impl<N: Number, O: Observer> $operator for Observed<N, O> {
            type Output = Self;
            observe!(1: $method(other));
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<N: Number, O: Observer> Number for Observed<N, O> {
    type Element = N::Element;
    const LANES: usize = N::LANES;

    observe!(2: times_plus(factor, term));
    observe!(1: root(), inverse_root_estimate());
    observe!(0: at_least(floor), at_most(ceiling), magnitude(), significand_as_bits(), scaled(biased));
    observe!(0: if_at_most(limit, yes, no), if_above(limit, value));

    #[inline(always)]
    fn broadcast(self, value: N::Element) -> Self {
        Self::new(self.0.broadcast(value))
    }

    #[inline(always)]
    fn read(self, values: &[N::Element]) -> Self {
        Self::new(self.0.read(values))
    }

    #[inline(always)]
    fn write(self, values: &mut [N::Element]) {
        self.0.write(values);
    }
}
