//! Plane vectors over any [`Number`].

use std::ops::{Add, Mul, Sub};

use jostle_exp::Number;
use jostle_simd::MAX_WIDTH;

#[derive(Clone, Copy)]
pub struct Point<N>(pub N, pub N);

impl<N: Number> Point<N> {
    #[inline(always)]
    pub fn zero(like: N) -> Self {
        Self(like.literal(0.0), like.literal(0.0))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> N {
        self.0.times_plus(other.0, self.1 * other.1)
    }

    /// The squared length, never quite zero. Its inverse root is then finite, and a person's force on
    /// themselves comes out as zero without a test.
    #[inline(always)]
    pub fn square(self) -> N {
        self.0.times_plus(self.0, self.1.times_plus(self.1, self.0.literal(1e-30)))
    }

    /// `self · factor + term`.
    #[inline(always)]
    pub fn times_plus(self, factor: N, term: Self) -> Self {
        Self(self.0.times_plus(factor, term.0), self.1.times_plus(factor, term.1))
    }
}

macro_rules! operator {
    ($operator:ident::$method:ident($other:ident: $other_type:ty) with $x:expr, $y:expr) => {
        impl<N: Number> $operator<$other_type> for Point<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $other: $other_type) -> Self {
                Self(self.0.$method($x), self.1.$method($y))
            }
        }
    };
}

operator!(Add::add(other: Point<N>) with other.0, other.1);
operator!(Sub::sub(other: Point<N>) with other.0, other.1);
operator!(Mul::mul(factor: N) with factor, factor);

/// The sums over the lanes of `x` and of `y`.
#[inline(always)]
pub fn lane_sum<N: Number>(Point(x, y): Point<N>) -> [N::Element; 2] {
    [sum(x), sum(y)]
}

/// Adds the upper half of the lanes to the lower until one is left.
#[inline(always)]
fn sum<N: Number>(mut number: N) -> N::Element {
    let mut lanes = [N::Element::default(); 2 * MAX_WIDTH];
    number.write(&mut lanes);
    for halving in 1..=N::LANES.ilog2() {
        number = number + number.read(&lanes[N::LANES >> halving..]);
        number.write(&mut lanes);
    }
    lanes[0]
}
