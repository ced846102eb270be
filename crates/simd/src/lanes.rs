//! The traits that kernels are written against.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use crate::{Real, Record};

/// No [`Lanes::WIDTH`] is larger, and each divides it.
pub const MAX_WIDTH: usize = 16;

/// Proof that this CPU has an instruction set.
pub trait Isa: Copy + Send + Sync + 'static {
    type F32: Lanes<Real = f32, Isa = Self>;
    type F64: Lanes<Real = f64, Isa = Self>;

    /// Runs `kernel` with the instruction set enabled. Mark the closure `#[inline(always)]`: whatever is
    /// not inlined into this call is compiled without it, and is correct but very slow.
    fn vectorize<R>(self, kernel: impl FnOnce() -> R) -> R;
}

/// One truth value per lane.
pub trait Mask: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
    /// Bit `k` is lane `k`.
    fn bits(self) -> u32;

    #[inline(always)]
    fn any(self) -> bool {
        self.bits() != 0
    }
}

/// A vector register of floating-point numbers. Slices that are too short cause a panic.
pub trait Lanes:
    Copy
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    type Real: Real;
    type Isa: Isa;
    type Mask: Mask;
    const WIDTH: usize;
    /// The relative error of [`Self::rsqrt_estimate`] is about 2 to the minus this.
    const ESTIMATE_BITS: u32;

    fn isa(self) -> Self::Isa;
    fn splat(isa: Self::Isa, value: Self::Real) -> Self;
    fn load(isa: Self::Isa, values: &[Self::Real]) -> Self;
    fn store(self, values: &mut [Self::Real]);

    /// The four fields of the records at the first `WIDTH` of `indices`.
    ///
    /// # Safety
    /// Those indices must be less than `records.len()`.
    unsafe fn gather(isa: Self::Isa, records: &[Record<Self::Real>], indices: &[u32]) -> [Self; 4];
    fn store_records(fields: [Self; 4], records: &mut [Record<Self::Real>]);

    /// `self · factor + term`, fused where the CPU can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `term − self · factor`, fused where the CPU can.
    fn neg_mul_add(self, factor: Self, term: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn rsqrt_estimate(self) -> Self;

    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// Zero in the lanes where `mask` is false.
    fn keep(self, mask: Self::Mask) -> Self;

    /// `self · 2ⁿ`, where `n` is the integer in the low bits of `biased`'s significand.
    /// The result must be a normal number.
    fn times_power_of_two(self, biased: Self) -> Self;

    /// The difference of two [coordinates](Real::coordinate), as a number.
    fn ticks_from(self, origin: Self) -> Self;
    /// The sum of two coordinates.
    fn plus_coordinate(self, term: Self) -> Self;
    /// A coordinate that includes the displacement `before`, with `after` in its place.
    fn displaced(self, before: Self, after: Self) -> Self;

    #[inline(always)]
    fn of(isa: Self::Isa, value: f64) -> Self {
        Self::splat(isa, Self::Real::of(value))
    }

    /// `value` in every lane of a vector like this one.
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::of(self.isa(), value)
    }

    /// The four fields of the first `WIDTH` records.
    #[inline(always)]
    fn load_records(isa: Self::Isa, records: &[Record<Self::Real>]) -> [Self; 4] {
        const FIRST: [u32; MAX_WIDTH] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        // SAFETY: the first `WIDTH` indices are below `WIDTH`, which is the slice's length.
        unsafe { Self::gather(isa, &records[..Self::WIDTH], &FIRST) }
    }

    /// The lanes, followed by zeros.
    #[inline(always)]
    fn to_array(self) -> [Self::Real; MAX_WIDTH] {
        let mut values = [Self::Real::default(); MAX_WIDTH];
        self.store(&mut values);
        values
    }

    /// `1/√self` to about `bits` bits: the CPU's estimate and as many Newton steps as that takes.
    #[inline(always)]
    fn rsqrt(self, bits: u32) -> Self {
        let mut root = self.rsqrt_estimate();
        let mut known = Self::ESTIMATE_BITS;
        while known < bits {
            let shortfall = (self * root).neg_mul_add(root, self.constant(1.0));
            root = (root * self.constant(0.5)).mul_add(shortfall, root);
            known = 2 * known - 1;
        }
        root
    }
}
