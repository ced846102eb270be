//! Each person's nearby wall faces, one person per lane and relative to their anchor.

use std::cell::RefCell;

use jostle_model::limits::HIDDEN_DEPTH;
use jostle_model::{Face, Vec2, Walls};
use jostle_simd::{Isa, Lanes, MAX_WIDTH, Mask, Real, Record, Vector};

use crate::columns::anchor_position;

/// Start, end, direction, the two borders, the anchor's height, and whether the face can hide anything.
const FIELDS: usize = 12;

/// Fills a lane that has no face in this row: everyone is far behind it.
const NO_FACE: [f64; FIELDS] = [0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1e9, 0.0];

/// How far from an anchor faces are listed.
#[derive(Clone, Copy)]
pub struct Reach {
    pub any_face: f64,
    pub hiding_face: f64,
    /// How far a person may move before the lists are rebuilt.
    pub skin: f64,
    /// The rounding error of distances between anchors.
    pub slack: f64,
}

/// The faces of one chunk, in rows like the neighbour lists.
#[derive(Default)]
pub struct NearbyWalls<T> {
    fields: Vec<T>,
    starts: Vec<u32>,
}

thread_local! {
    static CANDIDATES: RefCell<Vec<Face>> = const { RefCell::new(Vec::new()) };
}

impl<T: Real> NearbyWalls<T> {
    /// `anchors` is padded to whole vectors, and the first `present` of them are people's.
    pub fn rebuild<L: Lanes<Real = T>>(
        &mut self,
        isa: L::Isa,
        walls: &dyn Walls,
        anchors: &[Record<T>],
        present: usize,
        reach: Reach,
    ) {
        self.fields.clear();
        self.starts.clear();
        self.starts.push(0);
        CANDIDATES.with_borrow_mut(|candidates| {
            for first in (0..present).step_by(L::WIDTH) {
                let lanes = L::WIDTH.min(present - first);
                let places =
                    anchors[first..first + lanes].iter().map(|a| Vec2::new(a[0].wide(), a[1].wide()));
                let (min, max) =
                    places.fold((Vec2::MAX, Vec2::MIN), |(min, max), p| (min.min(p), max.max(p)));
                let margin = reach.hiding_face + reach.slack;
                candidates.clear();
                walls.visit(min - margin, max + margin, &mut |face| candidates.push(*face));
                if !candidates.is_empty() {
                    isa.vectorize(
                        #[inline(always)]
                        || self.push_block::<L>(isa, candidates, &anchors[first..], lanes, reach),
                    );
                }
                self.starts.push(self.fields.len() as u32);
            }
        });
    }

    #[inline(always)]
    fn push_block<L: Lanes<Real = T>>(
        &mut self,
        isa: L::Isa,
        candidates: &[Face],
        anchors: &[Record<T>],
        lanes: usize,
        reach: Reach,
    ) {
        let [x, y, ..] = L::load_records(isa, anchors);
        let mut next_row = [self.fields.len(); MAX_WIDTH];
        for face in candidates {
            let Face { span, direction, start_border, end_border, can_hide } = *face;
            let length = (span.end - span.start).dot(direction);
            let slack = reach.slack + 4.0 * f64::from(f32::EPSILON) * length;
            let limit = slack + if can_hide { reach.hiding_face } else { reach.any_face };

            let from_start = Vector::new(x - x.constant(span.start.x), y - y.constant(span.start.y));
            let unit = Vector::new(x.constant(direction.x), x.constant(direction.y));
            let (along, height) = (unit.dot(from_start), unit.cross(from_start));
            let beyond = along - along.max(x.constant(0.0)).min(x.constant(length));
            let near = Vector::new(beyond, height).square().le(x.constant(limit * limit));
            let mut wanted = (near & x.constant(-reach.skin - slack).le(height)).bits() & ((1 << lanes) - 1);

            while wanted != 0 {
                let lane = wanted.trailing_zeros() as usize;
                wanted &= wanted - 1;
                if next_row[lane] == self.fields.len() {
                    self.fields.resize(self.fields.len() + FIELDS * L::WIDTH, T::default());
                    for (field, value) in
                        self.fields[next_row[lane]..].chunks_exact_mut(L::WIDTH).zip(NO_FACE)
                    {
                        L::of(isa, value).store(field);
                    }
                }
                let anchor = anchor_position(&anchors[lane]);
                let rest = Vec2::new(face.height(anchor), f64::from(u8::from(can_hide)));
                let pairs =
                    [span.start - anchor, span.end - anchor, direction, start_border, end_border, rest];
                let row = &mut self.fields[next_row[lane]..][..FIELDS * L::WIDTH];
                for (fields, pair) in row.chunks_exact_mut(2 * L::WIDTH).zip(pairs) {
                    (fields[lane], fields[L::WIDTH + lane]) = (T::of(pair.x), T::of(pair.y));
                }
                next_row[lane] += FIELDS * L::WIDTH;
            }
        }
    }

    #[inline(always)]
    pub fn rows<L: Lanes<Real = T>>(&self, block: usize) -> std::slice::ChunksExact<'_, T> {
        self.fields[self.starts[block] as usize..self.starts[block + 1] as usize]
            .chunks_exact(FIELDS * L::WIDTH)
    }
}

/// One row of faces, seen from where its people stand now.
pub struct FaceRow<L: Lanes> {
    shade: Shade<L>,
    can_hide: L::Mask,
    /// Lanes in the face's sector.
    pub pushes: L::Mask,
    /// To the face's nearest point.
    pub nearest: Vector<L>,
}

impl<L: Lanes> FaceRow<L> {
    #[inline(always)]
    pub fn load(row: &[L::Real], moved: Vector<L>) -> Self {
        #[inline(always)]
        fn pair<L: Lanes>(isa: L::Isa, row: &[L::Real], k: usize) -> Vector<L> {
            Vector::new(L::load(isa, &row[2 * k * L::WIDTH..]), L::load(isa, &row[(2 * k + 1) * L::WIDTH..]))
        }
        let (isa, zero) = (moved.x.isa(), moved.x.constant(0.0));
        let (start, end) = (pair(isa, row, 0) - moved, pair(isa, row, 1) - moved);
        let (direction, rest) = (pair::<L>(isa, row, 2), pair::<L>(isa, row, 5));
        let height = rest.x + direction.cross(moved);
        let along = start.dot(direction).max(zero).min(end.dot(direction));
        Self {
            shade: Shade { start, end, direction, height },
            can_hide: zero.lt(rest.y),
            pushes: zero.le(height)
                & start.dot(pair(isa, row, 3)).le(zero)
                & zero.lt(end.dot(pair(isa, row, 4))),
            nearest: direction.turned_mul_add(zero - height, direction * along),
        }
    }

    /// What the faces hide within `range`, unless that is nothing.
    #[inline(always)]
    pub fn shade(&self, range_squared: L) -> Option<Shade<L>> {
        let height = self.shade.height;
        let hides = self.can_hide & height.constant(0.0).lt(height) & self.nearest.square().lt(range_squared);
        let height = L::select(hides, height + height.constant(HIDDEN_DEPTH), height.constant(1e30));
        if hides.any() { Some(Shade { height, ..self.shade }) } else { None }
    }
}

/// The space behind one face per lane.
#[derive(Clone, Copy)]
pub struct Shade<L> {
    start: Vector<L>,
    end: Vector<L>,
    direction: Vector<L>,
    height: L,
}

/// The lanes of `candidates` that can see the point at `ray`.
#[inline(always)]
pub fn in_sight<L: Lanes>(shades: &[Shade<L>], ray: Vector<L>, mut candidates: L::Mask) -> L::Mask {
    let zero = ray.x.constant(0.0);
    for shade in shades {
        let depth =
            shade.direction.y.mul_add(ray.x, shade.direction.x.neg_mul_add(ray.y, zero - shade.height));
        let inside = depth.min(shade.start.cross(ray)).min(ray.cross(shade.end));
        candidates = candidates & inside.lt(zero);
    }
    candidates
}
