//! Plane vectors with one vector per lane.

use std::ops::{Add, Mul, Sub};

use crate::Lanes;

#[derive(Clone, Copy)]
pub struct Vector<L> {
    pub x: L,
    pub y: L,
}

impl<L: Lanes> Vector<L> {
    #[inline(always)]
    pub fn new(x: L, y: L) -> Self {
        Self { x, y }
    }

    #[inline(always)]
    pub fn zero(isa: L::Isa) -> Self {
        Self::new(L::of(isa, 0.0), L::of(isa, 0.0))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> L {
        self.x.mul_add(other.x, self.y * other.y)
    }

    /// Positive if `other` points to the left of `self`.
    #[inline(always)]
    pub fn cross(self, other: Self) -> L {
        self.y.neg_mul_add(other.x, self.x * other.y)
    }

    /// The squared length, kept above zero so that its reciprocal root is finite.
    #[inline(always)]
    pub fn square(self) -> L {
        self.x.mul_add(self.x, self.y.mul_add(self.y, self.x.constant(1e-30)))
    }

    /// `self · factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: L, term: Self) -> Self {
        Self::new(self.x.mul_add(factor, term.x), self.y.mul_add(factor, term.y))
    }

    /// `term` plus `self` turned left by 90° and scaled by `factor`.
    #[inline(always)]
    pub fn turned_mul_add(self, factor: L, term: Self) -> Self {
        Self::new(self.y.neg_mul_add(factor, term.x), self.x.mul_add(factor, term.y))
    }

    #[inline(always)]
    pub fn select(mask: L::Mask, yes: Self, no: Self) -> Self {
        Self::new(L::select(mask, yes.x, no.x), L::select(mask, yes.y, no.y))
    }

    #[inline(always)]
    pub fn keep(self, mask: L::Mask) -> Self {
        Self::new(self.x.keep(mask), self.y.keep(mask))
    }
}

impl<L: Lanes> Add for Vector<L> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl<L: Lanes> Sub for Vector<L> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl<L: Lanes> Mul<L> for Vector<L> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: L) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
