//! How far people have moved since the Verlet lists were built, which says when to rebuild them.

use jostle_model::Vec2;
use jostle_simd::{Lanes, Vector};

/// Bounds on how people have moved from their anchors.
#[derive(Clone, Copy)]
pub struct DisplacementBounds {
    min: Vec2,
    max: Vec2,
    furthest: f64,
}

impl DisplacementBounds {
    pub const NONE: Self = Self { min: Vec2::MAX, max: Vec2::MIN, furthest: 0.0 };

    pub fn of(moved: Vec2) -> Self {
        Self { min: moved, max: moved, furthest: moved.length() }
    }

    pub fn merge(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            furthest: self.furthest.max(other.furthest),
        }
    }

    pub fn furthest(&self) -> f64 {
        self.furthest
    }

    /// The most that anyone can have closed in on a wall or on another person. A crowd that moves as one
    /// keeps its neighbours for longer.
    pub fn approach(&self) -> f64 {
        (self.max - self.min).length().clamp(self.furthest, 2.0 * self.furthest)
    }
}

/// A [`DisplacementBounds`] in the making, with one bound for each lane.
pub struct LaneBounds<L> {
    min: Vector<L>,
    max: Vector<L>,
    furthest_squared: L,
}

impl<L: Lanes> LaneBounds<L> {
    #[inline(always)]
    pub fn new(isa: L::Isa) -> Self {
        let (high, low) = (L::of(isa, 1e9), L::of(isa, -1e9));
        Self { min: Vector::new(high, high), max: Vector::new(low, low), furthest_squared: L::of(isa, 0.0) }
    }

    #[inline(always)]
    pub fn add(&mut self, moved: Vector<L>, present: L::Mask) {
        let Self { min, max, .. } = *self;
        self.min = Vector::select(present, Vector::new(min.x.min(moved.x), min.y.min(moved.y)), min);
        self.max = Vector::select(present, Vector::new(max.x.max(moved.x), max.y.max(moved.y)), max);
        self.add_length(moved, present);
    }

    /// Leaves out the direction, for lists whose skin lasts however people move.
    #[inline(always)]
    pub fn add_length(&mut self, moved: Vector<L>, present: L::Mask) {
        self.furthest_squared = self.furthest_squared.max(moved.square().keep(present));
    }

    #[inline(always)]
    pub fn finish(self) -> DisplacementBounds {
        let negated = Vector::zero(self.min.x.isa()) - self.min;
        DisplacementBounds {
            min: -Vec2::new(negated.x.largest(), negated.y.largest()),
            max: Vec2::new(self.max.x.largest(), self.max.y.largest()),
            furthest: self.furthest_squared.largest().sqrt(),
        }
    }
}
