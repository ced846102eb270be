//! The wall index.

use jostle_model::{Face, Segment, Vec2, Walls};

use crate::box_tree::{BoxTree, bounds_round, overlap};

/// Faces in an R-tree, so that memory follows their number and not the size of the site.
pub struct WallIndex {
    faces: Vec<Face>,
    tree: BoxTree,
}

impl WallIndex {
    pub fn new(faces: &[Face]) -> Self {
        let tree = BoxTree::new(faces.len(), |face| bounds_round(&faces[face as usize].span, 0.0));
        Self { faces: faces.to_vec(), tree }
    }

    pub fn faces(&self) -> impl Iterator<Item = &Face> {
        self.faces.iter()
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
        let bounds = [min.min(max), min.max(max)];
        let near = self.tree.near(bounds).map(|face| &self.faces[face as usize]);
        near.filter(|face| overlap(bounds_round(&face.span, 0.0), bounds)).for_each(visitor);
    }
}
