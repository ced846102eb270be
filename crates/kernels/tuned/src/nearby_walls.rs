//! Each person's nearby wall faces, one person per lane and relative to their anchor.

use std::cell::RefCell;

use jostle_model::Vec2;
use jostle_model::limits::HIDDEN_DEPTH;
use jostle_simd::{Isa, Lanes, MAX_WIDTH, Mask, Real, Record, Vector};

use crate::append::append;
use crate::occlusion::Occluder;
use crate::wall_table::{FaceBounds, TableFace, WallTable};

/// Start, end, direction, the anchor's height with the length if the face can hide anything, and the borders.
const FIELDS: usize = 12;

/// Fills a lane that has no face in this row: everyone is far behind it.
const NO_FACE: [f64; FIELDS] = [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, -1e9, 0.0, 0.0, 0.0, 0.0, 0.0];

/// People in one block who are further apart than this, in m, have their faces searched for apart.
const GAP: f64 = 40.0;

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
    found: Vec<u32>,
    more: Vec<u32>,
    /// The faces that only hide, with the lanes that they concern.
    hiding: Vec<(u32, u32)>,
    /// The lanes in use in each row of a block.
    taken: Vec<u32>,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

#[inline(always)]
fn bounds<T: Real>(anchors: &[Record<T>], margin: f64) -> FaceBounds {
    let mut least = [f32::MAX; 4];
    for [x, y, ..] in anchors {
        let (x, y) = (x.wide() as f32, y.wide() as f32);
        for (least, value) in least.iter_mut().zip([x, y, -x, -y]) {
            *least = if value < *least { value } else { *least };
        }
    }
    least.map(|least| least - margin as f32)
}

impl Scratch {
    /// Finds the faces round a block, rising. One that runs from a strip's end to the next one's start, or from
    /// floor to floor, is taken in parts: its box would hold every face between them.
    #[inline(always)]
    fn search<L: Lanes>(
        &mut self,
        isa: L::Isa,
        table: &WallTable<L::Real>,
        block: &[Record<L::Real>],
        margin: f64,
    ) {
        let whole = bounds(block, margin);
        if (0..2).all(|axis| -whole[axis + 2] - whole[axis] < GAP as f32) {
            return table.search::<<L::Isa as Isa>::F32>(isa, whole, &mut self.found);
        }
        self.found.clear();
        for part in block.chunk_by(|a, b| (0..2).all(|axis| (a[axis].wide() - b[axis].wide()).abs() < GAP)) {
            table.search::<<L::Isa as Isa>::F32>(isa, bounds(part, margin), &mut self.more);
            self.found.extend_from_slice(&self.more);
            self.found.sort_unstable();
            self.found.dedup();
        }
    }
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
                || {
                    for first in (0..present).step_by(L::WIDTH) {
                        let lanes = L::WIDTH.min(present - first);
                        scratch.search::<L>(
                            isa,
                            table,
                            &anchors[first..first + lanes],
                            reach.hiding_face + 2.0 * reach.slack,
                        );
                        self.push_block(
                            table,
                            scratch,
                            L::load_records(isa, &anchors[first..]),
                            (1 << lanes) - 1,
                            reach,
                        );
                    }
                },
            );
        });
    }

    #[inline(always)]
    fn push_block<L: Lanes<Real = T>>(
        &mut self,
        table: &WallTable<T>,
        scratch: &mut Scratch,
        anchor: [L; 4],
        lanes: u32,
        reach: WallRange,
    ) {
        let (Scratch { found, hiding, taken, .. }, start) = (scratch, self.fields.len());
        taken.clear();
        for &number in found.iter() {
            let face = &table.faces[number as usize];
            let (near, far) = concerns(face, Vector::new(anchor[0], anchor[1]), reach);
            if near & lanes != 0 {
                self.place(face, anchor, (near | far) & lanes, start, taken);
            } else if far & lanes != 0 {
                hiding.push((number, far & lanes));
            }
        }
        let pushing = self.fields.len();
        for (number, lanes) in hiding.drain(..) {
            self.place(&table.faces[number as usize], anchor, lanes, start, taken);
        }
        self.blocks.push([start, pushing, self.fields.len()].map(|at| at as u32));
    }

    /// Puts a face into the first row in which all of `lanes` are free.
    #[inline(always)]
    fn place<L: Lanes<Real = T>>(
        &mut self,
        face: &TableFace<T>,
        anchor: [L; 4],
        lanes: u32,
        start: usize,
        taken: &mut Vec<u32>,
    ) {
        let isa = anchor[0].isa();
        let row = taken.iter().position(|taken| taken & lanes == 0).unwrap_or(taken.len());
        if row == taken.len() {
            taken.push(0);
            let mut blank = [T::default(); FIELDS * MAX_WIDTH];
            for (field, value) in NO_FACE.into_iter().enumerate() {
                L::of(isa, value).store(&mut blank[field * L::WIDTH..]);
            }
            append(&mut self.fields, &blank[..FIELDS * L::WIDTH]);
        }
        taken[row] |= lanes;

        // A long face's height is the small difference of large numbers, so it is found in f64.
        let (x, y, x_rest, y_rest) =
            (anchor[0].to_array(), anchor[1].to_array(), anchor[2].to_array(), anchor[3].to_array());
        let (mut heights, mut wanted) = (x, x);
        for lane in 0..L::WIDTH {
            heights[lane] = T::of(face.exact.height(Vec2::new(
                x[lane].wide() + x_rest[lane].wide(),
                y[lane].wide() + y_rest[lane].wide(),
            )));
            wanted[lane] = T::of(if lanes >> lane & 1 == 1 { -1.0 } else { 1.0 });
        }
        let (from, to, direction) =
            (relative(face.start, anchor), relative(face.end, anchor), splat::<L>(isa, &face.direction));
        let (start_border, end_border) =
            (splat::<L>(isa, &face.borders), splat::<L>(isa, &face.borders[2..]));
        let rest = Vector::new(
            L::load(isa, &heights),
            L::splat(isa, if face.exact.can_occlude { face.length } else { T::default() }),
        );
        let (row, wanted) = (
            &mut self.fields[start + row * FIELDS * L::WIDTH..][..FIELDS * L::WIDTH],
            L::load(isa, &wanted).is_negative(),
        );
        for (fields, value) in
            row.chunks_exact_mut(2 * L::WIDTH).zip([from, to, direction, rest, start_border, end_border])
        {
            value.x.swap_where(wanted, fields);
            value.y.swap_where(wanted, &mut fields[L::WIDTH..]);
        }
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

#[inline(always)]
fn splat<L: Lanes>(isa: L::Isa, pair: &[L::Real]) -> Vector<L> {
    Vector::new(L::splat(isa, pair[0]), L::splat(isa, pair[1]))
}

/// The lanes that a face may push, and those for which it may hide something.
#[inline(always)]
fn concerns<L: Lanes>(face: &TableFace<L::Real>, anchor: Vector<L>, reach: WallRange) -> (u32, u32) {
    let isa = anchor.x.isa();
    let (from_start, unit) = (anchor - splat(isa, &face.start), splat::<L>(isa, &face.direction));
    let (along, height) = (unit.dot(from_start), unit.cross(from_start));
    let beyond = along - along.max(L::of(isa, 0.0)).min(L::splat(isa, face.length));
    let (distance_squared, slack) =
        (Vector::new(beyond, height).square(), L::of(isa, reach.slack) + L::splat(isa, face.slack));
    let in_front = !(height + slack + L::of(isa, reach.skin)).is_negative();
    let (near, far) = (L::of(isa, reach.any_face) + slack, L::of(isa, reach.hiding_face) + slack);
    let (near, far) =
        (in_front & distance_squared.le(near * near), in_front & distance_squared.le(far * far));
    (near.bits(), if face.exact.can_occlude { far.bits() } else { 0 })
}

/// The way from each anchor to a point, with the rounding of neither.
#[inline(always)]
fn relative<L: Lanes>(point: Record<L::Real>, [x, y, x_rest, y_rest]: [L; 4]) -> Vector<L> {
    (splat(x.isa(), &point) - Vector::new(x, y)) + (splat(x.isa(), &point[2..]) - Vector::new(x_rest, y_rest))
}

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
