//! A row of nearby wall faces, as a step reads it.

use jostle_model::limits::HIDDEN_DEPTH;
use jostle_simd::{Lanes, Mask, Vector};

use crate::law::Other;
use crate::occlusion::Occluder;

/// Start, end, direction, the anchor's height with the length if the face can hide anything, and the borders.
pub type ListedFaces<L> = [L; 12];

/// One row of faces, seen from where its people stand now.
pub struct FaceRow<L: Lanes> {
    borders: [Vector<L>; 2],
    start: Vector<L>,
    end: Vector<L>,
    direction: Vector<L>,
    height: L,
    hiding_length: L,
}

impl<L: Lanes> FaceRow<L> {
    #[inline(always)]
    pub fn load(row: &ListedFaces<L>, moved: Vector<L>) -> Self {
        let pair = |k: usize| Vector::new(row[2 * k], row[2 * k + 1]);
        let (start, end) = (pair(0) - moved, pair(1) - moved);
        let (direction, rest, borders) = (pair(2), pair(3), [pair(4), pair(5)]);
        Self {
            borders,
            start,
            end,
            direction,
            height: rest.x + direction.cross(moved),
            hiding_length: rest.y,
        }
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
        let zero = self.height.constant(0.0);
        zero.le(self.height)
            & self.start.dot(self.borders[0]).le(zero)
            & zero.lt(self.end.dot(self.borders[1]))
    }

    /// The lanes whose face can hide anything.
    #[inline(always)]
    fn occludes(&self) -> L::Mask {
        self.height.constant(0.0).lt(self.hiding_length.min(self.height))
    }

    #[inline(always)]
    fn as_occluder(&self) -> Occluder<L> {
        let (huge, depth) = (self.height.constant(1e30), self.height + self.height.constant(HIDDEN_DEPTH));
        let (depth, area) = (
            L::select(self.occludes(), depth, huge),
            L::select(self.occludes(), depth * self.hiding_length, huge),
        );
        Occluder { start: self.start, end: self.end, direction: self.direction, depth, area }
    }
}

/// Adds those of a block's rows of `faces` that can hide anything.
#[inline(always)]
pub fn find_occluders<L: Lanes>(
    faces: &[ListedFaces<L>],
    moved: Vector<L>,
    occluders: &mut Vec<Occluder<L>>,
) {
    for row in faces {
        let faces = FaceRow::load(row, moved);
        if faces.occludes().any() {
            occluders.push(faces.as_occluder());
        }
    }
}

/// The same, without those whose line is out of everyone's range.
#[inline(always)]
pub fn find_occluders_within<L: Lanes>(
    faces: &[ListedFaces<L>],
    moved: Vector<L>,
    range_squared: L,
    occluders: &mut Vec<Occluder<L>>,
) {
    for row in faces {
        let faces = FaceRow::load(row, moved);
        if (faces.occludes() & (faces.height * faces.height).lt(range_squared)).any() {
            occluders.push(faces.as_occluder());
        }
    }
}

/// Takes out those of `others` who are behind any of a block's rows of `faces`.
#[inline(always)]
pub fn hide_behind_faces<L: Lanes>(faces: &[ListedFaces<L>], moved: Vector<L>, others: &mut [Other<L>]) {
    for row in faces {
        let faces = FaceRow::load(row, moved);
        // Mostly nobody is even behind a face's line, which takes a third of the work to see.
        let mut deepest = faces.height.constant(0.0);
        for other in &*others {
            deepest = deepest.max(other.offset.cross(faces.direction));
        }
        if (faces.occludes() & faces.height.lt(deepest)).any() {
            faces.as_occluder().hide(others);
        }
    }
}
