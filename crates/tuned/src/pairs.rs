//! The two ways to meet other people: through the neighbour lists, or all of them.

use jostle_model::limits::DEGENERATE;
use jostle_simd::{Lanes, Record, Vector};

use crate::laws::{Law, Me, Other, Velocities};
use crate::nearby_walls::{Shade, in_sight};
use crate::neighbours::Neighbours;

/// The state that every thread reads during a step.
pub struct Frozen<'a, T> {
    pub len: usize,
    pub bodies: &'a [Record<T>],
    pub motions: &'a [Record<T>],
    pub anchors: &'a [Record<T>],
}

/// One block of people and what their sums are made with.
pub struct Block<'a, L: Lanes, W> {
    pub law: &'a W,
    pub me: &'a Me<L>,
    /// The `x` and `y` of their bodies.
    pub place: Vector<L>,
    pub shades: &'a [Shade<L>],
}

impl<L: Lanes, W: Law<L>> Block<'_, L, W> {
    /// The lanes at `offset` that are distinct from me, within the cutoff if there is one, and in sight.
    #[inline(always)]
    pub fn other(&self, offset: Vector<L>, cutoff_squared: Option<L>) -> Other<L> {
        let distance_squared = offset.square();
        let mut acts = offset.x.constant(DEGENERATE).lt(distance_squared);
        if let Some(limit) = cutoff_squared {
            acts = acts & distance_squared.lt(limit);
        }
        Other { offset, distance_squared, acts: in_sight(self.shades, offset, acts) }
    }

    #[inline(always)]
    pub fn meet_listed(
        &self,
        frozen: &Frozen<L::Real>,
        (lists, block): (&Neighbours, usize),
        tick: L,
        cutoff_squared: L,
        sum: &mut W::Sum,
    ) {
        let isa = tick.isa();
        let len = frozen.bodies.len().min(frozen.motions.len());
        for slots in lists.rows(block, len).chunks_exact(L::WIDTH) {
            // SAFETY: `rows` returns only slots below `len`.
            let [x, y, first, second] = unsafe { L::gather(isa, frozen.bodies, slots) };
            let offset = Vector::new(x.ticks_from(self.place.x), y.ticks_from(self.place.y)) * tick;
            let velocities = Listed::<L> { isa, motions: frozen.motions, slots };
            self.law.person(
                self.me,
                self.other(offset, Some(cutoff_squared)),
                [first, second],
                velocities,
                sum,
            );
        }
    }

    #[inline(always)]
    pub fn meet_everyone(&self, frozen: &Frozen<L::Real>, first_slot: usize, shift: f64, sum: &mut W::Sum) {
        let isa = self.place.x.isa();
        let [x, y, ..] = L::load_records(isa, &frozen.anchors[first_slot..]);
        let anchor = Vector::new(x + x.constant(shift), y);
        for ((body, rounded), motion) in
            frozen.bodies[..frozen.len].iter().zip(frozen.anchors).zip(frozen.motions)
        {
            let offset = (front(isa, rounded) - anchor) + (front(isa, body) - self.place);
            let shape = [L::splat(isa, body[2]), L::splat(isa, body[3])];
            self.law.person(self.me, self.other(offset, None), shape, front(isa, motion), sum);
        }
    }
}

/// The first two fields of a record, in every lane.
#[inline(always)]
fn front<L: Lanes>(isa: L::Isa, record: &Record<L::Real>) -> Vector<L> {
    Vector::new(L::splat(isa, record[0]), L::splat(isa, record[1]))
}

/// Made only in `meet_listed`, from slots that lie within `motions`.
struct Listed<'a, L: Lanes> {
    isa: L::Isa,
    motions: &'a [Record<L::Real>],
    slots: &'a [u32],
}

impl<L: Lanes> Velocities<L> for Listed<'_, L> {
    #[inline(always)]
    fn fetch(&self) -> Vector<L> {
        // SAFETY: the slots lie within `motions`, as the type says.
        let [x, y, ..] = unsafe { L::gather(self.isa, self.motions, self.slots) };
        Vector::new(x, y)
    }
}
