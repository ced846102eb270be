//! The wall index.

use jostle_model::{Face, Segment, Vec2, Walls};
use rstar::{AABB, RTree};

use crate::noding::{Boxed, boxed};

/// Faces in an R-tree, so that memory follows their number and not the size of the site.
pub struct WallIndex(RTree<Boxed<Face>>);

impl WallIndex {
    pub fn new(faces: &[Face]) -> Self {
        Self(RTree::bulk_load(faces.iter().map(|face| boxed(&face.span, *face)).collect()))
    }

    pub fn faces(&self) -> impl Iterator<Item = &Face> {
        self.0.iter().map(|entry| &entry.data)
    }

    /// Whether no wall lies between the two points.
    pub fn clear(&self, from: Vec2, to: Vec2) -> bool {
        let (path, mut clear) = (Segment::new(from, to), true);
        self.visit(from.min(to), from.max(to), &mut |face| clear &= face.span.gap(&path) > 0.0);
        clear
    }

    /// The nearest face within `range` of a point.
    pub fn nearest(&self, point: Vec2, range: f64) -> Option<Face> {
        let (mut least, mut nearest) = (range, None);
        self.visit(point - range, point + range, &mut |face| {
            let distance = face.span.distance(point);
            if distance < least {
                (least, nearest) = (distance, Some(*face));
            }
        });
        nearest
    }
}

impl Walls for WallIndex {
    fn visit(&self, min: Vec2, max: Vec2, visitor: &mut dyn FnMut(&Face)) {
        // The internal iterator needs no stack on the heap.
        let _ = self.0.locate_in_envelope_intersecting_int(
            &AABB::from_corners(min.into(), max.into()),
            |entry| {
                visitor(&entry.data);
                std::ops::ControlFlow::<()>::Continue(())
            },
        );
    }
}
