//! A row of nearby wall faces, as a step reads it.

use jostle_model::limits::HIDDEN_DEPTH;
use jostle_simd::{Lanes, Mask, Vector};

use crate::occlusion::Occluder;

/// One row of faces, seen from where its people stand now.
pub struct FaceRow<'a, L: Lanes> {
    row: &'a [L::Real],
    start: Vector<L>,
    end: Vector<L>,
    direction: Vector<L>,
    height: L,
    hiding_length: L,
}

#[inline(always)]
fn pair<L: Lanes>(isa: L::Isa, row: &[L::Real], k: usize) -> Vector<L> {
    Vector::new(L::load(isa, &row[2 * k * L::WIDTH..]), L::load(isa, &row[(2 * k + 1) * L::WIDTH..]))
}

impl<'a, L: Lanes> FaceRow<'a, L> {
    #[inline(always)]
    pub fn load(row: &'a [L::Real], moved: Vector<L>) -> Self {
        let isa = moved.x.isa();
        let (start, end) = (pair(isa, row, 0) - moved, pair(isa, row, 1) - moved);
        let (direction, rest) = (pair::<L>(isa, row, 2), pair::<L>(isa, row, 3));
        Self { row, start, end, direction, height: rest.x + direction.cross(moved), hiding_length: rest.y }
    }

    /// The way to each face's nearest point.
    #[inline(always)]
    pub fn nearest(&self) -> Vector<L> {
        let zero = self.height.constant(0.0);
        let along = self.start.dot(self.direction).max(zero).min(self.end.dot(self.direction));
        self.direction.turned_mul_add(zero - self.height, self.direction * along)
    }

    /// The lanes in their face's sector.
    #[inline(always)]
    pub fn pushes(&self) -> L::Mask {
        let (isa, zero) = (self.height.isa(), self.height.constant(0.0));
        zero.le(self.height)
            & self.start.dot(pair(isa, self.row, 4)).le(zero)
            & zero.lt(self.end.dot(pair(isa, self.row, 5)))
    }

    /// What the faces hide, unless that is nothing.
    #[inline(always)]
    pub fn occluder(&self) -> Option<Occluder<L>> {
        let (zero, huge) = (self.height.constant(0.0), self.height.constant(1e30));
        let (occludes, depth) =
            (zero.lt(self.hiding_length) & zero.lt(self.height), self.height + zero.constant(HIDDEN_DEPTH));
        let (depth, area) =
            (L::select(occludes, depth, huge), L::select(occludes, depth * self.hiding_length, huge));
        if occludes.any() {
            Some(Occluder { start: self.start, end: self.end, direction: self.direction, depth, area })
        } else {
            None
        }
    }
}
