//! Each person's nearby wall faces, one person per lane. They are found as the
//! neighbours are: each face leaves one bit in each lane, and rows are drawn from the bits.

use std::cell::RefCell;
use std::ops::Range;

use jostle_simd::{Isa, Lanes, MAX_WIDTH, Mask, Real, Record, Vector, Words};

use crate::append::copy_tightly;
use crate::bit_stack::{BitStack, LANE_NUMBERS, Level};
use crate::wall_table::{FaceBounds, FaceProbe, WallTable};

jostle_simd::pass!(WallSearch);

/// People in one block who are further apart than this, in m, have their faces searched for apart.
const GAP: f64 = 40.0;

/// How far from an anchor faces are listed.
#[derive(Clone, Copy)]
pub struct WallRange {
    pub any_face: f64,
    pub hiding_face: f64,
    /// How far a person may move before the lists are rebuilt.
    pub travel: f64,
    /// The rounding error of distances between anchors.
    pub slack: f64,
}

/// The faces of one chunk, in rows like the Verlet lists.
#[derive(Default)]
pub struct NearbyWalls {
    /// Their numbers in the table.
    pub faces: Vec<u32>,
    /// For each block: where its rows start, where those start that only hide, and where they end.
    pub blocks: Vec<[u32; 3]>,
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

/// The people of a chunk, or of a block of it.
#[derive(Clone, Copy)]
pub struct Anchors<'a, T> {
    pub present: usize,
    /// These go on past those who are present, to whole vectors.
    pub exact: &'a [Record<T>],
    pub xs: &'a [f32],
    pub ys: &'a [f32],
}

impl<T> Anchors<'_, T> {
    #[inline(always)]
    fn block(self, first: usize, width: usize) -> Self {
        let lanes = first..first + width;
        let (exact, xs, ys) = (&self.exact[lanes.clone()], &self.xs[lanes.clone()], &self.ys[lanes]);
        Self { present: width.min(self.present - first), exact, xs, ys }
    }

    /// The lanes without a person repeat the first, which adds no face to the block's.
    #[inline(always)]
    fn rounded<S: Words>(self, isa: S::Isa) -> Vector<S> {
        let is_present = S::load(isa, &LANE_NUMBERS).minus(S::word(isa, self.present as u32)).is_negative();
        let own = Vector::new(S::load(isa, self.xs), S::load(isa, self.ys));
        Vector::select(is_present, own, splat(isa, &[self.xs[0], self.ys[0]]))
    }
}

#[inline(always)]
fn bounds<T: Real>(anchors: &[Record<T>], margin: f32) -> FaceBounds {
    let mut least = [f32::MAX; 4];
    for [x, y, ..] in anchors {
        let (x, y) = (x.wide() as f32, y.wide() as f32);
        for (least, value) in least.iter_mut().zip([x, y, -x, -y]) {
            *least = if value < *least { value } else { *least };
        }
    }
    least.map(|least| least - margin)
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
        margin: f32,
    ) {
        let (whole, start) = (bounds(block, margin), self.found.len());
        if (0..2).all(|axis| -whole[axis + 2] - whole[axis] < GAP as f32) {
            table.search::<S>(isa, whole, &mut self.found);
        } else {
            self.part.clear();
            for part in
                block.chunk_by(|a, b| (0..2).all(|axis| (a[axis].wide() - b[axis].wide()).abs() < GAP))
            {
                table.search::<S>(isa, bounds(part, margin), &mut self.part);
            }
            self.part.sort_unstable();
            self.part.dedup();
            self.found.extend_from_slice(&self.part);
        }
        table.prefetch(&self.found[start..]);
        self.found.push(table.no_face());
        self.starts.push(self.found.len());
    }

    /// Puts each face that was found into the lanes that it concerns. Returns how many rows may push.
    #[inline(always)]
    fn deal<S: Words, T: Real>(
        &mut self,
        table: &WallTable<T>,
        anchor: Vector<S>,
        found: Range<usize>,
        limits: &Limits<S>,
    ) -> usize {
        let (isa, faces) = (anchor.x.isa(), &table.faces[..]);
        let (mut stack, mut pushing_faces, mut end) =
            (BitStack::new(isa, &mut self.stack), S::of(isa, 0.0), found.start as u32);
        for numbers in self.found[found].chunks(32) {
            let (mut pushing, mut concerned) = (S::word(isa, 0), S::word(isa, 0));
            for &number in numbers {
                let (near, far) = limits.concerns(&faces[number as usize].probe, anchor);
                (pushing, concerned) = (pushing.push_sign(near), concerned.push_sign(far));
                pushing_faces = pushing_faces + S::of(isa, 1.0).keep(near.is_negative());
            }
            end += numbers.len() as u32;
            let hiding = concerned.without(pushing);
            if (!hiding.is_zero()).any() {
                stack.push(hiding, end - 1);
            }
            self.pushing.push((pushing.to_array(), end - 1));
        }
        for (word, last) in self.pushing.drain(..) {
            stack.push(S::load(isa, &word), last);
        }
        stack.drain(S::word(isa, end), &mut self.rows);
        pushing_faces.largest() as usize
    }
}

/// A [`WallRange`] in every lane, with the slack.
struct Limits<S> {
    pushing_squared: S,
    /// What that is more for a face that can hide.
    hiding_excess: S,
    travel: S,
    /// The least height of someone who may come to stand in front of a face: beside it, and near an end.
    least_heights: [S; 2],
}

impl<S: Words> Limits<S> {
    #[inline(always)]
    fn new(isa: S::Isa, range: WallRange, slack: f64) -> Self {
        let (slack, of) = (range.slack + slack, |value: f64| S::of(isa, value.min(1e30)));
        let [pushing, hiding] =
            [range.any_face, range.hiding_face].map(|reach| (reach + slack).min(1e14).powi(2));
        Self {
            pushing_squared: of(pushing),
            hiding_excess: of(hiding - pushing),
            travel: of(range.travel + slack),
            least_heights: [of(-slack), of(-range.travel - slack)],
        }
    }

    /// Negative in the lanes that a face may push, and in those that it may push or hide something from.
    #[inline(always)]
    fn concerns(&self, face: &FaceProbe, anchor: Vector<S>) -> (S, S) {
        let isa = anchor.x.isa();
        let (offset, unit) = (anchor - splat(isa, &face.middle), splat::<S>(isa, &face.direction));
        let (beyond, height) = (unit.dot(offset).abs() - S::splat(isa, face.half_length), unit.cross(offset));
        // Nobody passes through a face, so those behind it must go round an end.
        let in_front =
            (beyond + self.travel).if_negative(self.least_heights[0], self.least_heights[1]) - height;
        let beyond = beyond.max(S::of(isa, 0.0));
        let near = beyond.mul_add(beyond, height * height) - self.pushing_squared;
        let far = self.hiding_excess.neg_mul_add(S::splat(isa, face.hides), near);
        (near.and_bits(in_front), far.and_bits(in_front))
    }
}

#[inline(always)]
fn splat<S: Words>(isa: S::Isa, point: &[f32; 2]) -> Vector<S> {
    Vector::new(S::splat(isa, point[0]), S::splat(isa, point[1]))
}

impl NearbyWalls {
    pub fn rebuild<L: Lanes>(
        &mut self,
        isa: L::Isa,
        table: &WallTable<L::Real>,
        anchors: Anchors<L::Real>,
        reach: WallRange,
    ) {
        self.faces.clear();
        self.blocks.clear();
        SCRATCH.with_borrow_mut(|scratch| {
            isa.run(
                WallSearch,
                #[inline(always)]
                || self.fill::<L::Real, L, <L::Isa as Isa>::F32>(isa, table, anchors, reach, scratch),
            );
        });
    }

    /// The search is in `f32`, so two blocks of `f64` share one.
    #[inline(always)]
    fn fill<T: Real, L: Lanes<Real = T>, S: Words<Isa = L::Isa>>(
        &mut self,
        isa: L::Isa,
        table: &WallTable<T>,
        anchors: Anchors<T>,
        reach: WallRange,
        scratch: &mut Scratch,
    ) {
        scratch.found.clear();
        scratch.starts.clear();
        scratch.starts.push(0);
        // All are searched first, which gives the faces time to come from memory.
        for block in anchors.exact[..anchors.present].chunks(S::WIDTH) {
            scratch.search::<S, T>(isa, table, block, (reach.hiding_face + 2.0 * reach.slack) as f32);
        }
        let limits = Limits::new(isa, reach, table.slack);
        for (number, first) in (0..anchors.present).step_by(S::WIDTH).enumerate() {
            let found = scratch.starts[number]..scratch.starts[number + 1] - 1;
            if found.is_empty() {
                let no_rows = [(self.faces.len() / L::WIDTH) as u32; 3];
                (0..S::WIDTH / L::WIDTH).for_each(|_| self.blocks.push(no_rows));
                continue;
            }
            let block = anchors.block(first, S::WIDTH);
            scratch.rows.clear();
            let pushing = scratch.deal(table, block.rounded::<S>(isa), found, &limits);
            for lane in (0..block.present).step_by(L::WIDTH) {
                let start = self.faces.len() / L::WIDTH;
                for places in scratch.rows.chunks_exact(S::WIDTH) {
                    let places = places[lane..][..L::WIDTH].iter();
                    self.faces.extend(places.map(|&place| scratch.found[place as usize]));
                }
                self.blocks.push([start, start + pushing, self.faces.len() / L::WIDTH].map(|at| at as u32));
            }
        }
    }

    pub fn copy_tightly(&mut self, Self { faces, blocks }: &Self) {
        copy_tightly(&mut self.faces, faces);
        copy_tightly(&mut self.blocks, blocks);
    }
}
