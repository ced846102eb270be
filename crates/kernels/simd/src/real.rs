//! The two element types.

/// Four values that are fetched together.
pub type Record<T> = [T; 4];

/// `f32` or `f64`.
pub trait Real: bytemuck::Pod + Default + PartialOrd + Send + Sync + std::fmt::Debug {
    /// Significant bits.
    const BITS: u32;

    fn of(value: f64) -> Self;

    fn wide(self) -> f64;

    /// Carries 32 bits that are not a number. Moves keep them; arithmetic does not.
    fn from_word(word: u32) -> Self;

    fn word(self) -> u32;

    /// A coordinate for [`Lanes::coordinate_offset`](crate::Lanes::coordinate_offset). In `f64` it is `units`
    /// itself.
    /// In `f32` it is the low 32 bits of the nearest integer, so differences below 2³¹ are exact however
    /// large the coordinates are.
    fn coordinate(units: f64) -> Self;

    /// A coordinate about 2³¹ fixed-point units from this one.
    fn far_away(self) -> Self;
}

impl Real for f32 {
    const BITS: u32 = f32::MANTISSA_DIGITS;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn wide(self) -> f64 {
        self.into()
    }

    #[inline(always)]
    fn from_word(word: u32) -> Self {
        f32::from_bits(word)
    }

    #[inline(always)]
    fn word(self) -> u32 {
        self.to_bits()
    }

    #[inline(always)]
    fn coordinate(units: f64) -> Self {
        // Adding this rounds to an integer and leaves it in the low bits.
        f32::from_bits((units + (3u64 << 51) as f64).to_bits() as u32)
    }

    fn far_away(self) -> Self {
        f32::from_bits(self.to_bits() ^ (1 << 31))
    }
}

impl Real for f64 {
    const BITS: u32 = f64::MANTISSA_DIGITS;

    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn wide(self) -> f64 {
        self
    }

    #[inline(always)]
    fn from_word(word: u32) -> Self {
        f64::from_bits(word.into())
    }

    #[inline(always)]
    fn word(self) -> u32 {
        self.to_bits() as u32
    }

    #[inline(always)]
    fn coordinate(units: f64) -> Self {
        units
    }

    fn far_away(self) -> Self {
        self + f64::from(1u32 << 31)
    }
}
