//! All wall faces in the kernel's own numbers, under a tree of boxes that a vector searches in few steps.

use jostle_model::{Face, Vec2, Walls};
use jostle_simd::{Lanes, MAX_WIDTH, Mask, Real, Record, prefetch};

use crate::records::anchor_at;

/// Boxes under one box of the level above.
const FAN: usize = MAX_WIDTH;

/// A table of this many faces outgrows the second-level cache.
const PREFETCHED_FROM: usize = 4096;

/// The least `x` and `y` and the negated greatest. Two boxes meet where no opposite pair adds up above 0.
pub type FaceBounds = [f32; 4];

/// What the search needs to know of a face.
pub struct FaceProbe {
    pub middle: [f32; 2],
    pub direction: [f32; 2],
    pub half_length: f32,
    /// 1 if it can hide anything, or else 0.
    pub hides: f32,
}

/// In `f32`, the records fill one cache line and the rest another.
#[repr(C, align(64))]
pub struct TableFace<T> {
    /// The ends, in the form of anchors.
    pub start: Record<T>,
    pub end: Record<T>,
    /// The direction, and the length if it can hide anything.
    pub course: Record<T>,
    pub borders: Record<T>,
    pub probe: FaceProbe,
    /// The start and the direction.
    pub line: Record<f64>,
}

impl<T: Real> TableFace<T> {
    fn new(&Face { span, direction, start_border, end_border, can_occlude }: &Face) -> Self {
        let (length, hides) = (span.length(), f32::from(can_occlude));
        Self {
            start: anchor_at(span.start),
            end: anchor_at(span.end),
            course: [direction.x, direction.y, length * f64::from(hides), 0.0].map(T::of),
            borders: [start_border.x, start_border.y, end_border.x, end_border.y].map(T::of),
            probe: FaceProbe {
                middle: span.middle().to_array().map(|value| value as f32),
                direction: direction.to_array().map(|value| value as f32),
                half_length: (length / 2.0) as f32,
                hides,
            },
            line: [span.start.x, span.start.y, direction.x, direction.y],
        }
    }
}

/// [`FAN`] boxes, side by side.
#[derive(Clone, Copy)]
struct BoxNode {
    sides: [[f32; FAN]; 4],
    in_use: u32,
}

pub struct WallTable<T> {
    pub faces: Vec<TableFace<T>>,
    /// The rounding error of a distance from the longest face.
    pub slack: f64,
    /// From the faces' own boxes up to a single node.
    levels: Vec<Vec<BoxNode>>,
}

/// Orders faces so that those under one node have like boxes, by splitting them at the side that varies most.
fn cluster(faces: &mut [(FaceBounds, Face)]) {
    if faces.len() <= FAN {
        return;
    }
    let spread = |side: usize| {
        let values = faces.iter().map(|(bounds, _)| bounds[side]);
        values.clone().fold(f32::MIN, f32::max) - values.fold(f32::MAX, f32::min)
    };
    let spreads = [0, 1, 2, 3].map(spread);
    let side = (1..4).fold(0, |widest, side| if spreads[side] > spreads[widest] { side } else { widest });
    // Every node but the last is full, and FAN is a power of two.
    let first_part = faces.len().next_power_of_two() / 2;
    faces.select_nth_unstable_by(first_part, |a, b| a.0[side].total_cmp(&b.0[side]));
    let (first, second) = faces.split_at_mut(first_part);
    cluster(first);
    cluster(second);
}

impl<T: Real> WallTable<T> {
    pub fn new(walls: &dyn Walls) -> Self {
        let (mut boxed, mut levels) = (Vec::new(), Vec::new());
        walls.visit(Vec2::MIN, Vec2::MAX, &mut |&face| {
            let (min, max) = (face.span.start.min(face.span.end), face.span.start.max(face.span.end));
            boxed.push(([min.x, min.y, -max.x, -max.y].map(|side| side as f32), face));
        });
        cluster(&mut boxed);
        let (mut boxes, mut faces): (Vec<_>, Vec<_>) =
            boxed.iter().map(|(bounds, face)| (*bounds, TableFace::new(face))).unzip();
        faces.push(TableFace::new(&Face::new(Vec2::new(0.0, 1e12), Vec2::new(1.0, 1e12))));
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
        let longest = boxed.iter().map(|(_, face)| face.span.length()).fold(0.0, f64::max);
        Self { faces, slack: 4.0 * f64::from(f32::EPSILON) * longest, levels }
    }

    /// The number of a face that fills a lane which has none: everyone is far behind it.
    #[inline(always)]
    pub fn no_face(&self) -> u32 {
        self.faces.len() as u32 - 1
    }

    /// A table that fits the cache needs none of this.
    #[inline(always)]
    pub fn prefetch(&self, numbers: &[u32]) {
        if self.faces.len() >= PREFETCHED_FROM {
            numbers.iter().for_each(|&number| prefetch(&self.faces, number as usize, 1));
        }
    }

    /// Adds to `found`, rising, the numbers of the faces whose boxes meet `bounds`.
    #[inline(always)]
    pub fn search<S: Lanes<Real = f32>>(&self, isa: S::Isa, bounds: FaceBounds, found: &mut Vec<u32>) {
        let start = found.len();
        found.extend((self.no_face() > 0).then_some(0));
        for level in self.levels.iter().rev() {
            let parents = found.len();
            for parent in start..parents {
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
            found.drain(start..parents);
        }
    }
}
