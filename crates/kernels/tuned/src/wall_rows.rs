//! A chunk's [nearby faces](crate::nearby_walls) as a step reads them: one person per lane, relative to their anchor.

use std::ops::Range;

use jostle_simd::{Isa, Lanes, MAX_WIDTH, Real, Record, Vector};

use crate::append::push_within_capacity;
use crate::face_row::ListedFaces;
use crate::nearby_walls::NearbyWalls;
use crate::records::anchor_position;
use crate::wall_table::{TableFace, WallTable};

jostle_simd::pass!(UnpackWalls);

type Wide<L> = <<L as Lanes>::Isa as Isa>::F64;

pub struct WallRows<L> {
    rows: Vec<ListedFaces<L>>,
    /// As in [`NearbyWalls`].
    blocks: Vec<[u32; 3]>,
    /// A bit for each block that has rows.
    near_walls: u64,
}

impl<L> Default for WallRows<L> {
    fn default() -> Self {
        Self { rows: Vec::new(), blocks: Vec::new(), near_walls: 0 }
    }
}

impl<T: Real, L: Lanes<Real = T>> WallRows<L> {
    /// `anchors` start at the chunk's first.
    pub fn unpack(&mut self, isa: L::Isa, nearby: &NearbyWalls, table: &WallTable<T>, anchors: &[Record<T>]) {
        self.blocks.clone_from(&nearby.blocks);
        self.near_walls =
            self.blocks.iter().rfold(0, |bits, [start, _, end]| bits << 1 | u64::from(start < end));
        self.rows.clear();
        self.rows.reserve(nearby.faces.len() / L::WIDTH);
        isa.run(
            UnpackWalls,
            #[inline(always)]
            || {
                for (&[start, _, end], anchors) in nearby.blocks.iter().zip(anchors.chunks_exact(L::WIDTH)) {
                    if start < end {
                        let numbers = &nearby.faces[start as usize * L::WIDTH..end as usize * L::WIDTH];
                        self.push_rows(isa, &table.faces, numbers, anchors);
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn push_rows(&mut self, isa: L::Isa, table: &[TableFace<T>], numbers: &[u32], anchors: &[Record<T>]) {
        let (anchor, [mut xs, mut ys]) = (L::load_records(isa, anchors), [[0.0; MAX_WIDTH]; 2]);
        for ((x, y), anchor) in xs.iter_mut().zip(&mut ys).zip(anchors) {
            [*x, *y] = anchor_position(anchor).to_array();
        }
        for numbers in numbers.chunks_exact(L::WIDTH) {
            let (mut faces, mut heights) = ([&table[0]; MAX_WIDTH], [T::default(); MAX_WIDTH]);
            for (face, &number) in faces.iter_mut().zip(numbers) {
                *face = &table[number as usize];
            }
            // A long face's height is the small difference of large numbers, so it is found in f64.
            for first in (0..L::WIDTH).step_by(Wide::<L>::WIDTH) {
                let [x, y, along_x, along_y] = Wide::<L>::gather(
                    isa,
                    #[inline(always)]
                    |lane| &faces[first + lane].line,
                );
                let here =
                    Vector::new(Wide::<L>::load(isa, &xs[first..]), Wide::<L>::load(isa, &ys[first..]));
                let exact = Vector::new(along_x, along_y).cross(here - Vector::new(x, y)).to_array();
                for lane in 0..Wide::<L>::WIDTH {
                    heights[first + lane] = T::of(exact[lane]);
                }
            }
            let from = relative(
                L::gather(
                    isa,
                    #[inline(always)]
                    |lane| &faces[lane].start,
                ),
                anchor,
            );
            let to = relative(
                L::gather(
                    isa,
                    #[inline(always)]
                    |lane| &faces[lane].end,
                ),
                anchor,
            );
            let [along_x, along_y, hiding_length, _] = L::gather(
                isa,
                #[inline(always)]
                |lane| &faces[lane].course,
            );
            let [a, b, c, d] = L::gather(
                isa,
                #[inline(always)]
                |lane| &faces[lane].borders,
            );
            push_within_capacity(
                &mut self.rows,
                [
                    from.x,
                    from.y,
                    to.x,
                    to.y,
                    along_x,
                    along_y,
                    L::load(isa, &heights),
                    hiding_length,
                    a,
                    b,
                    c,
                    d,
                ],
            );
        }
    }

    /// Asks for where a block's rows are.
    #[inline(always)]
    pub fn prefetch(&self, block: usize) {
        jostle_simd::prefetch(&self.blocks, block, 1);
    }

    /// The rows of those of `blocks` that there are.
    #[inline(always)]
    pub fn of_blocks(&self, blocks: Range<usize>) -> &[ListedFaces<L>] {
        let start = |block: usize| self.blocks.get(block).map_or(self.rows.len(), |ends| ends[0] as usize);
        &self.rows[start(blocks.start)..start(blocks.end)]
    }

    #[inline(always)]
    pub fn has_any(&self, block: usize) -> bool {
        self.near_walls >> block & 1 == 1
    }

    /// A block's rows that may push, and all of its rows.
    #[inline(always)]
    pub fn rows(&self, block: usize) -> [&[ListedFaces<L>]; 2] {
        let [start, pushing, end] = self.blocks[block].map(|at| at as usize);
        [&self.rows[start..pushing], &self.rows[start..end]]
    }
}

/// The way from each anchor to a point, with the rounding of neither.
#[inline(always)]
fn relative<L: Lanes>(point: [L; 4], anchor: [L; 4]) -> Vector<L> {
    Vector::new(
        (point[0] - anchor[0]) + (point[2] - anchor[2]),
        (point[1] - anchor[1]) + (point[3] - anchor[3]),
    )
}
