//! The traits that kernels are written against.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Not, Sub};

use crate::pass::Unnamed;
use crate::{Pass, Real, Record};

/// No [`Lanes::WIDTH`] is larger, and each divides it.
pub const MAX_WIDTH: usize = 16;

/// Proof that this CPU has an instruction set.
pub trait Isa: Copy + Send + Sync + 'static {
    type F32: Words<Isa = Self>;
    type F64: Lanes<Real = f64, Isa = Self>;

    /// Runs `kernel` with the instruction set enabled. Mark the closure `#[inline(always)]`: whatever is
    /// not inlined into this call is compiled without it, and is correct but very slow.
    fn run<P: Pass, R>(self, name: P, kernel: impl FnOnce() -> R) -> R;

    /// The same, where a profile need not tell it from others.
    #[inline(always)]
    fn vectorize<R>(self, kernel: impl FnOnce() -> R) -> R {
        self.run(Unnamed, kernel)
    }
}

/// One truth value per lane.
pub trait Mask: Copy + Send + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self> {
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

    /// Whether [`Self::fraction`] and [`Self::scaled`] are one instruction each.
    const SCALES: bool = false;

    fn isa(self) -> Self::Isa;
    fn splat(isa: Self::Isa, value: Self::Real) -> Self;
    fn load(isa: Self::Isa, values: &[Self::Real]) -> Self;
    fn store(self, values: &mut [Self::Real]);

    /// The four fields of one record for each lane. Mark the closure `#[inline(always)]`.
    fn gather<'a>(isa: Self::Isa, record: impl Fn(usize) -> &'a Record<Self::Real>) -> [Self; 4];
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

    /// Logic on the bits, which is cheaper than comparing when only signs matter.
    fn and_bits(self, other: Self) -> Self;
    fn or_bits(self, other: Self) -> Self;
    fn xor_bits(self, other: Self) -> Self;
    /// The lanes whose sign bit is set.
    fn is_negative(self) -> Self::Mask;

    /// `self · 2ⁿ`, where `n` is the integer in `biased`'s significand above `zeros` bits that are zero.
    /// The result must be a normal number.
    fn times_power_of_two(self, biased: Self, zeros: i32) -> Self;

    /// The difference of two [coordinates](Real::coordinate), as a number.
    fn coordinate_offset(self, origin: Self) -> Self;
    /// The sum of two coordinates.
    fn plus_coordinate(self, term: Self) -> Self;
    /// A coordinate that includes the displacement `before`, with `after` in its place.
    fn displaced(self, before: Self, after: Self) -> Self;

    #[inline(always)]
    fn of(isa: Self::Isa, value: f64) -> Self {
        Self::splat(isa, Self::Real::of(value))
    }

    /// What a number has more than the integer below it or, if not `DOWN`, than the nearest.
    #[inline(always)]
    fn fraction<const DOWN: bool>(self) -> Self {
        let whole = |x: Self::Real| if DOWN { x.wide().floor() } else { x.wide().round_ties_even() };
        self - Self::load(self.isa(), &self.to_array().map(|x| Self::Real::of(whole(x))))
    }

    /// `self` times 2 to the integer below `exponent`.
    #[inline(always)]
    fn scaled(self, exponent: Self) -> Self {
        self * Self::load(self.isa(), &exponent.to_array().map(|x| Self::Real::of(x.wide().floor().exp2())))
    }

    /// Half of a normal number, without a multiplier.
    #[inline(always)]
    fn halved(self) -> Self {
        self.times_power_of_two(Self::splat(self.isa(), Self::Real::from_word(u32::MAX)), 0)
    }

    /// `value` in every lane of a vector like this one.
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::of(self.isa(), value)
    }

    /// The four fields of the first `WIDTH` records.
    #[inline(always)]
    fn load_records(isa: Self::Isa, records: &[Record<Self::Real>]) -> [Self; 4] {
        let records = &records[..Self::WIDTH];
        Self::gather(
            isa,
            #[inline(always)]
            |lane| &records[lane],
        )
    }

    /// `yes` in the lanes whose sign bit is set.
    #[inline(always)]
    fn if_negative(self, yes: Self, no: Self) -> Self {
        Self::select(self.is_negative(), yes, no)
    }

    /// Stores the lanes of `mask`, and returns what was there before in all of them.
    #[inline(always)]
    fn swap_where(self, mask: Self::Mask, values: &mut [Self::Real]) -> Self {
        // Without the fence the compiler would use a masked store, which is very slow on AMD.
        let before = Self::load(self.isa(), &values[..Self::WIDTH]);
        std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        Self::select(mask, self, before).store(values);
        before
    }

    /// The largest lane.
    #[inline(always)]
    fn largest(self) -> f64 {
        let mut values = self.to_array();
        let mut width = Self::WIDTH / 2;
        while width > 0 {
            for lane in 0..width {
                values[lane] =
                    if values[lane] > values[lane + width] { values[lane] } else { values[lane + width] };
            }
            width /= 2;
        }
        values[0].wide()
    }

    /// The sum of the lanes.
    #[inline(always)]
    fn total(self) -> f64 {
        self.to_array()[..Self::WIDTH].iter().map(|value| value.wide()).sum()
    }

    /// The lanes, followed by zeros.
    #[inline(always)]
    fn to_array(self) -> [Self::Real; MAX_WIDTH] {
        let mut values = [Self::Real::default(); MAX_WIDTH];
        self.store(&mut values);
        values
    }

    /// `1/√self` to about `bits` bits: the CPU's estimate, and as many terms of a series as that takes.
    #[inline(always)]
    fn rsqrt(self, bits: u32) -> Self {
        const SERIES: [f64; 4] = [0.5, 0.375, 0.3125, 0.2734375];
        let root = self.rsqrt_estimate();
        let terms = bits.div_ceil(Self::ESTIMATE_BITS) as usize - 1;
        if terms == 0 {
            return root;
        }
        let shortfall = (self * root).neg_mul_add(root, self.constant(1.0));
        if terms == 1 {
            return (root * self.constant(SERIES[0])).mul_add(shortfall, root);
        }
        let mut factor = self.constant(SERIES[terms - 1]);
        for term in (0..terms - 1).rev() {
            factor = factor.mul_add(shortfall, self.constant(SERIES[term]));
        }
        (root * shortfall).mul_add(factor, root)
    }
}

/// `f32` lanes whose bits are read as unsigned integers. See [`Real::from_word`].
pub trait Words: Lanes<Real = f32> {
    fn is_zero(self) -> Self::Mask;
    /// Wraps round.
    fn minus(self, other: Self) -> Self;
    /// Shifts each word left by one, and takes in the sign bit of `value`.
    fn push_sign(self, value: Self) -> Self;
    /// The high half of each word below that of `other`'s: two coordinates as one coarse place.
    fn high_halves(self, other: Self) -> Self;
    /// Shifts each word left by one, and takes in whether the squared distance between two coarse places is below
    /// `limit`. Differences wrap round in 16 bits.
    fn push_nearness(self, here: Self, there: Self, limit: Self) -> Self;
    fn shifted_left(self, bits: u32) -> Self;
    /// The position of the one bit that is set. Any value for a zero.
    fn bit_position(self) -> Self;

    #[inline(always)]
    fn word(isa: Self::Isa, word: u32) -> Self {
        Self::splat(isa, f32::from_word(word))
    }

    /// The same bits, if `lanes` are of this type under another name.
    #[inline(always)]
    fn from_lanes<L: Lanes<Isa = Self::Isa>>(lanes: L) -> Self {
        Self::load(lanes.isa(), bytemuck::cast_slice(&lanes.to_array()))
    }

    /// The bits that are not in `other`.
    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.minus(self.and_bits(other))
    }

    #[inline(always)]
    fn lowest_bit(self) -> Self {
        self.and_bits(Self::word(self.isa(), 0).minus(self))
    }
}
