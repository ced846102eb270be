//! The plan as the shaders read it: rows of four words, which refer to each other by number.

use std::collections::HashMap;

use bytemuck::cast;
use jostle_model::{Face, Segment, Vec2, Walls};

use crate::layout::{FixedPoint, NONE, narrow};

/// A longer wall is cut into pieces, so that `f32` finds its nearest point to about a micrometre. In m.
const LONGEST_FACE: f64 = 8.0;

/// Something in a bounding-box tree: its row, and its box.
pub struct Leaf {
    row: u32,
    min: Vec2,
    max: Vec2,
}

impl Leaf {
    pub fn new(row: u32, corners: &[Vec2]) -> Self {
        let min = corners.iter().copied().fold(Vec2::MAX, Vec2::min);
        Self { row, min, max: corners.iter().copied().fold(Vec2::MIN, Vec2::max) }
    }
}

/// A bound on how many of the boxes lie within `reach` of one point, along both axes.
pub fn most_within(leaves: &[Leaf], reach: f64) -> u32 {
    let mut counts = HashMap::new();
    let square = |point: Vec2| (point / reach.max(1.0)).floor().to_array().map(|number| number as i64);
    for ([left, bottom], [right, top]) in
        leaves.iter().map(|leaf| (square(leaf.min - reach), square(leaf.max + reach)))
    {
        for key in (left..=right).flat_map(|x| (bottom..=top).map(move |y| [x, y])) {
            *counts.entry(key).or_insert(0) += 1;
        }
    }
    counts.into_values().max().unwrap_or(0)
}

#[derive(Clone, Default)]
pub struct Tables {
    pub rows: Vec<[u32; 4]>,
}

impl Tables {
    /// The number that the next row will have.
    pub fn end(&self) -> u32 {
        self.rows.len() as u32
    }

    /// Returns the row's number.
    pub fn words(&mut self, row: [u32; 4]) -> u32 {
        self.rows.push(row);
        self.end() - 1
    }

    pub fn pairs(&mut self, first: Vec2, second: Vec2) {
        self.words(cast([narrow(first), narrow(second)]));
    }

    pub fn places(&mut self, points: &[Vec2]) {
        self.rows.extend(points.iter().map(|&point| cast::<FixedPoint, [u32; 4]>(point.into())));
    }

    /// Adds the faces, and returns the leaves of their tree.
    pub fn walls(&mut self, walls: &dyn Walls) -> Vec<Leaf> {
        let mut leaves = Vec::new();
        walls.visit(Vec2::MIN, Vec2::MAX, &mut |face| {
            for Face { span, direction, start_border, end_border, can_occlude } in pieces(*face) {
                leaves.push(Leaf::new(self.end(), &[span.start, span.end]));
                self.places(&[span.start, span.end]);
                self.pairs(direction, Vec2::X * f64::from(can_occlude));
                self.pairs(start_border, end_border);
            }
        });
        leaves
    }

    /// Each node has its box, and then the row that follows its subtree and the row of its item if it has one.
    /// Returns the first row and the end.
    pub fn tree(&mut self, leaves: &mut [Leaf]) -> [u32; 2] {
        let first = self.end();
        if leaves.is_empty() {
            return [first, first];
        }
        let (min, max) = leaves
            .iter()
            .fold((Vec2::MAX, Vec2::MIN), |(min, max), leaf| (min.min(leaf.min), max.max(leaf.max)));
        // Searches are in `f32`, which is coarse far from the origin.
        let rounding = 1e-4 + 4.0 * f64::from(f32::EPSILON) * min.abs().max(max.abs()).max_element();
        self.pairs(min - rounding, max + rounding);
        let end = first + 2 * (2 * leaves.len() as u32 - 1);
        self.words([end, if let [leaf] = leaves { leaf.row } else { NONE }, 0, 0]);
        if leaves.len() > 1 {
            let (axis, half) = ((max - min).max_position(), leaves.len() / 2);
            let middle = |leaf: &Leaf| leaf.min[axis] + leaf.max[axis];
            leaves.select_nth_unstable_by(half, |a, b| middle(a).total_cmp(&middle(b)));
            self.tree(&mut leaves[..half]);
            self.tree(&mut leaves[half..]);
        }
        [first, end]
    }
}

fn pieces(face: Face) -> impl Iterator<Item = Face> {
    let Segment { start, end } = face.span;
    let count = (start.distance(end) / LONGEST_FACE).ceil().max(1.0) as u32;
    let cut = move |k: u32| {
        if k == count { end } else { start + (end - start) * (f64::from(k) / f64::from(count)) }
    };
    (0..count).map(move |k| Face {
        span: Segment::new(cut(k), cut(k + 1)),
        start_border: if k == 0 { face.start_border } else { face.direction },
        end_border: if k + 1 == count { face.end_border } else { face.direction },
        ..face
    })
}
