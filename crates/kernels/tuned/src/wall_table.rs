//! All wall faces in the kernel's own numbers, under a tree of boxes that a vector searches in few steps.

use jostle_model::{Face, Vec2, Walls};
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Record};

use crate::columns::anchor_at;

/// Boxes under one box of the level above.
const FAN: usize = MAX_WIDTH;

/// The least `x` and `y` and the negated greatest. Two boxes meet where no opposite pair adds up above 0.
pub type FaceBounds = [f32; 4];

pub struct TableFace<T> {
    pub exact: Face,
    /// The ends, in the form of anchors.
    pub start: Record<T>,
    pub end: Record<T>,
    pub direction: [T; 2],
    pub borders: Record<T>,
    pub length: T,
    /// The rounding error of a distance from it.
    pub slack: T,
}

/// [`FAN`] boxes, side by side.
#[derive(Clone, Copy)]
struct BoxNode {
    sides: [[f32; FAN]; 4],
    in_use: u32,
}

pub struct WallTable<T> {
    pub faces: Vec<TableFace<T>>,
    /// From the faces' own boxes up to a single node.
    levels: Vec<Vec<BoxNode>>,
}

impl<T: Real> WallTable<T> {
    /// Faces that `walls` visits one after the other should lie close together.
    pub fn new(walls: &dyn Walls) -> Self {
        let (mut faces, mut boxes, mut levels) = (Vec::new(), Vec::new(), Vec::new());
        walls.visit(Vec2::MIN, Vec2::MAX, &mut |&exact| {
            let Face { span, direction, start_border, end_border, .. } = exact;
            let (min, max, length) =
                (span.start.min(span.end), span.start.max(span.end), span.start.distance(span.end));
            boxes.push([min.x, min.y, -max.x, -max.y].map(|side| side as f32));
            faces.push(TableFace {
                exact,
                start: anchor_at(span.start),
                end: anchor_at(span.end),
                direction: direction.to_array().map(T::of),
                borders: [start_border.x, start_border.y, end_border.x, end_border.y].map(T::of),
                length: T::of(length),
                slack: T::of(4.0 * f64::from(f32::EPSILON) * length),
            });
        });
        while levels.last().is_none_or(|level: &Vec<BoxNode>| level.len() > 1) {
            let side = |boxes: &[FaceBounds], side: usize| {
                std::array::from_fn(|k| boxes[k.min(boxes.len() - 1)][side])
            };
            let node = |boxes: &[FaceBounds]| BoxNode {
                sides: [0, 1, 2, 3].map(|k| side(boxes, k)),
                in_use: (1 << boxes.len()) - 1,
            };
            let level: Vec<BoxNode> = boxes.chunks(FAN).map(node).collect();
            boxes = level
                .iter()
                .map(|node| node.sides.map(|side| side.into_iter().fold(f32::MAX, f32::min)))
                .collect();
            levels.push(level);
        }
        Self { faces, levels }
    }

    /// Leaves in `found` the numbers of the faces whose boxes meet `bounds`.
    #[inline(always)]
    pub fn search<S: Lanes<Real = f32>>(&self, isa: S::Isa, bounds: FaceBounds, found: &mut Vec<u32>) {
        found.clear();
        found.extend((!self.faces.is_empty()).then_some(0));
        for level in self.levels.iter().rev() {
            let parents = found.len();
            for parent in 0..parents {
                let (number, mut meeting) = (found[parent], 0);
                let node = &level[number as usize];
                for first in (0..FAN).step_by(S::WIDTH) {
                    let mut apart = S::of(isa, -1.0);
                    for (side, theirs) in node.sides.iter().enumerate() {
                        apart = apart.max(S::load(isa, &theirs[first..]) + S::splat(isa, bounds[side ^ 2]));
                    }
                    meeting |= (apart.le(S::of(isa, 0.0)).bits() << first) & node.in_use;
                }
                while meeting != 0 {
                    found.push(number * FAN as u32 + meeting.trailing_zeros());
                    meeting &= meeting - 1;
                }
            }
            found.drain(..parents);
        }
    }
}
