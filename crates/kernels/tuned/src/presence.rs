//! What a slot holds. It is kept in the mass, which the kernel loads anyway: positive for someone who walks,
//! negative for someone who is held, and zero where nobody is.

use jostle_simd::{Lanes, Real, Record};

/// The field of a person's traits that holds the signed mass.
const SIGNED_MASS: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Empty,
    Held,
    Walking,
}

impl Presence {
    #[inline(always)]
    pub fn of<T: Real>(traits: &Record<T>) -> Self {
        match traits[SIGNED_MASS] {
            mass if mass == T::default() => Self::Empty,
            mass if mass > T::default() => Self::Walking,
            _ => Self::Held,
        }
    }

    #[inline(always)]
    pub fn signed_mass<T: Real>(self, mass: f64) -> T {
        T::of(match self {
            Self::Empty => 0.0,
            Self::Held => -mass,
            Self::Walking => mass,
        })
    }

    /// An empty slot has lost its mass, and stays empty.
    #[inline(always)]
    pub fn store<T: Real>(self, traits: &mut Record<T>) {
        traits[SIGNED_MASS] = self.signed_mass(traits[SIGNED_MASS].wide().abs());
    }
}

/// The signed masses of a block.
#[derive(Clone, Copy)]
pub struct SignedMasses<L>(pub L);

impl<L: Lanes> SignedMasses<L> {
    #[inline(always)]
    pub fn mass(self) -> L {
        self.0.abs()
    }

    #[inline(always)]
    pub fn walking(self) -> L::Mask {
        self.0.constant(0.0).lt(self.0)
    }

    /// Those who walk or are held.
    #[inline(always)]
    pub fn present(self) -> L::Mask {
        self.0.constant(0.0).lt(self.mass())
    }
}
