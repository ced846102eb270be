//! Each person's nearby wall faces, one person per lane and relative to their anchor. They are found as the
//! neighbours are: each face leaves one bit in each lane, and rows are drawn from the bits.

use std::cell::RefCell;
use std::ops::Range;

use jostle_model::Vec2;
use jostle_simd::{Isa, Lanes, MAX_WIDTH, Real, Record, Vector, Words, prefetch};

use crate::append::append;
use crate::bit_stack::{BitStack, Level};
use crate::wall_table::{FaceBounds, FaceProbe, TableFace, WallTable};

/// Start, end, direction, the anchor's height with the length if the face can hide anything, and the borders.
const FIELDS: usize = 12;

/// People in one block who are further apart than this, in m, have their faces searched for apart.
const GAP: f32 = 40.0;

/// Where the lanes without a person are put, in m.
const FAR: f32 = 1e18;

/// How far from an anchor faces are listed.
#[derive(Clone, Copy)]
pub struct WallRange {
    pub any_face: f64,
    pub hiding_face: f64,
    /// How far a person may move before the lists are rebuilt.
    pub skin: f64,
    /// The rounding error of distances between anchors.
    pub slack: f64,
}

/// The faces of one chunk, in rows like the Verlet lists.
#[derive(Default)]
pub struct NearbyWalls<T> {
    fields: Vec<T>,
    /// For each block: where its rows start, where those start that only hide, and where they end.
    blocks: Vec<[u32; 3]>,
}

#[derive(Default)]
struct Scratch {
    /// The faces round each block of a chunk, rising and followed by no face, and where each block's start.
    found: Vec<u32>,
    starts: Vec<usize>,
    part: Vec<u32>,
    stack: Vec<Level>,
    /// Words of the faces that may push, which go on the stack last.
    pushing: Vec<([f32; MAX_WIDTH], u32)>,
    /// Rows of places in `found`.
    rows: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

#[inline(always)]
fn rounded<T: Real>([x, y, ..]: &Record<T>) -> [f32; 2] {
    [x.wide() as f32, y.wide() as f32]
}

#[inline(always)]
fn bounds<T: Real>(anchors: &[Record<T>], margin: f64) -> FaceBounds {
    let mut least = [f32::MAX; 4];
    for [x, y] in anchors.iter().map(rounded) {
        for (least, value) in least.iter_mut().zip([x, y, -x, -y]) {
            *least = if value < *least { value } else { *least };
        }
    }
    least.map(|least| least - margin as f32)
}

impl Scratch {
    /// Finds the faces round a block. One that runs from floor to floor, or from a long strip's end to the next one's
    /// start, is taken in parts: its box would hold every face between them.
    #[inline(always)]
    fn search<S: Words, T: Real>(
        &mut self,
        isa: S::Isa,
        table: &WallTable<T>,
        block: &[Record<T>],
        margin: f64,
    ) {
        let (whole, start) = (bounds(block, margin), self.found.len());
        if (0..2).all(|axis| -whole[axis + 2] - whole[axis] < GAP) {
            table.search::<S>(isa, whole, &mut self.found);
        } else {
            self.part.clear();
            for part in
                block.chunk_by(|a, b| (0..2).all(|axis| (rounded(a)[axis] - rounded(b)[axis]).abs() < GAP))
            {
                table.search::<S>(isa, bounds(part, margin), &mut self.part);
            }
            self.part.sort_unstable();
            self.part.dedup();
            self.found.extend_from_slice(&self.part);
        }
        self.found[start..].iter().for_each(|&number| prefetch(&table.faces, number as usize, 1));
        self.found.push(table.no_face());
        self.starts.push(self.found.len());
    }

    /// Puts each face that was found into the lanes that it concerns. Returns how many rows may push.
    #[inline(always)]
    fn deal<S: Words, T: Real>(
        &mut self,
        isa: S::Isa,
        table: &WallTable<T>,
        block: &[Record<T>],
        found: Range<usize>,
        reach: WallRange,
    ) -> usize {
        let (mut xs, mut ys) = ([FAR; MAX_WIDTH], [FAR; MAX_WIDTH]);
        for ((x, y), anchor) in xs.iter_mut().zip(&mut ys).zip(block) {
            [*x, *y] = rounded(anchor);
        }
        let anchor = Vector::new(S::load(isa, &xs), S::load(isa, &ys));
        let (mut stack, mut pushing_faces, mut end) =
            (BitStack::new(isa, &mut self.stack), S::of(isa, 0.0), found.start as u32);
        for numbers in self.found[found].chunks(32) {
            let (mut pushing, mut concerned) = (S::word(isa, 0), S::word(isa, 0));
            for &number in numbers {
                let (near, far) = concerns(&table.faces[number as usize].probe, anchor, reach);
                (pushing, concerned) = (pushing.push_sign(near), concerned.push_sign(far));
                pushing_faces = pushing_faces + S::of(isa, 1.0).keep(near.is_negative());
            }
            end += numbers.len() as u32;
            stack.push(concerned.without(pushing), end - 1);
            self.pushing.push((pushing.to_array(), end - 1));
        }
        for (word, last) in self.pushing.drain(..) {
            stack.push(S::load(isa, &word), last);
        }
        stack.drain(S::word(isa, end), &mut self.rows);
        pushing_faces.largest() as usize
    }
}

/// Negative in the lanes that a face may push, and in those that it may push or hide something from.
#[inline(always)]
fn concerns<S: Words>(face: &FaceProbe, anchor: Vector<S>, reach: WallRange) -> (S, S) {
    let isa = anchor.x.isa();
    let (from_start, unit) = (anchor - splat(isa, face.start), splat::<S>(isa, face.direction));
    let (along, height) = (unit.dot(from_start), unit.cross(from_start));
    let beyond = along - along.max(S::of(isa, 0.0)).min(S::splat(isa, face.length));
    let (distance_squared, slack) =
        (Vector::new(beyond, height).square(), S::of(isa, reach.slack) + S::splat(isa, face.slack));
    let in_front = S::of(isa, -reach.skin) - slack - height;
    let near = S::of(isa, reach.any_face) + slack;
    let far = S::of(isa, reach.hiding_face - reach.any_face).mul_add(S::splat(isa, face.hides), near);
    (
        near.neg_mul_add(near, distance_squared).and_bits(in_front),
        far.neg_mul_add(far, distance_squared).and_bits(in_front),
    )
}

#[inline(always)]
fn splat<S: Words>(isa: S::Isa, [x, y]: [f32; 2]) -> Vector<S> {
    Vector::new(S::splat(isa, x), S::splat(isa, y))
}

impl<T: Real> NearbyWalls<T> {
    /// `anchors` is padded to whole vectors, and the first `present` of them are people's.
    pub fn rebuild<L: Lanes<Real = T>>(
        &mut self,
        isa: L::Isa,
        table: &WallTable<T>,
        anchors: &[Record<T>],
        present: usize,
        reach: WallRange,
    ) {
        self.fields.clear();
        self.blocks.clear();
        SCRATCH.with_borrow_mut(|scratch| {
            isa.vectorize(
                #[inline(always)]
                || self.fill::<L, <L::Isa as Isa>::F32>(isa, table, anchors, present, reach, scratch),
            );
        });
    }

    /// The search is in `f32`, so two blocks of `f64` share one.
    #[inline(always)]
    fn fill<L: Lanes<Real = T>, S: Words<Isa = L::Isa>>(
        &mut self,
        isa: L::Isa,
        table: &WallTable<T>,
        anchors: &[Record<T>],
        present: usize,
        reach: WallRange,
        scratch: &mut Scratch,
    ) {
        let blocks = anchors[..present].chunks(S::WIDTH);
        scratch.found.clear();
        scratch.starts.clear();
        scratch.starts.push(0);
        // All are searched first, which gives the faces time to come from memory.
        for block in blocks.clone() {
            scratch.search::<S, T>(isa, table, block, reach.hiding_face + 2.0 * reach.slack);
        }
        for (number, block) in blocks.enumerate() {
            let (first, found) = (number * S::WIDTH, scratch.starts[number]..scratch.starts[number + 1] - 1);
            scratch.rows.clear();
            let pushing =
                if found.is_empty() { 0 } else { scratch.deal::<S, T>(isa, table, block, found, reach) };
            for lane in (0..block.len()).step_by(L::WIDTH) {
                let start = self.fields.len();
                for row in scratch.rows.chunks_exact(S::WIDTH) {
                    let mut faces = [&table.faces[0]; MAX_WIDTH];
                    for (face, &place) in faces.iter_mut().zip(&row[lane..][..L::WIDTH]) {
                        *face = &table.faces[scratch.found[place as usize] as usize];
                    }
                    self.push_row::<L>(isa, &faces, &anchors[first + lane..][..L::WIDTH]);
                }
                self.blocks.push(
                    [start, start + pushing * FIELDS * L::WIDTH, self.fields.len()].map(|at| at as u32),
                );
            }
        }
    }

    #[inline(always)]
    fn push_row<L: Lanes<Real = T>>(
        &mut self,
        isa: L::Isa,
        faces: &[&TableFace<T>; MAX_WIDTH],
        anchors: &[Record<T>],
    ) {
        // A long face's height is the small difference of large numbers, so it is found in f64.
        let mut heights = [T::default(); MAX_WIDTH];
        for ((height, face), [x, y, x_rest, y_rest]) in heights.iter_mut().zip(faces).zip(anchors) {
            *height = T::of(face.height(Vec2::new(x.wide() + x_rest.wide(), y.wide() + y_rest.wide())));
        }
        let anchor = L::load_records(isa, anchors);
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
        let fields: [L; FIELDS] =
            [from.x, from.y, to.x, to.y, along_x, along_y, L::load(isa, &heights), hiding_length, a, b, c, d];
        let mut row = [T::default(); FIELDS * MAX_WIDTH];
        for (field, values) in fields.into_iter().zip(row.chunks_exact_mut(L::WIDTH)) {
            field.store(values);
        }
        append(&mut self.fields, &row[..FIELDS * L::WIDTH]);
    }

    /// A block's rows that may push, and those that only hide.
    #[inline(always)]
    pub fn rows<L: Lanes<Real = T>>(&self, block: usize) -> [std::slice::ChunksExact<'_, T>; 2] {
        let [start, pushing, end] = self.blocks[block].map(|at| at as usize);
        [
            self.fields[start..pushing].chunks_exact(FIELDS * L::WIDTH),
            self.fields[pushing..end].chunks_exact(FIELDS * L::WIDTH),
        ]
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
