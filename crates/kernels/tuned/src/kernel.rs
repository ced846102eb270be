//! The part of the back end that is compiled once for each law. The rest sees only [`Kernel`].

use jostle_simd::{Isa, Lanes, Record, Vector};

use crate::anchor::Encoding;
use crate::diagonals::prunes;
use crate::law::Law;
use crate::points::PointEncoding;
use crate::step::{Chunk, ChunkMask, Next, Step, heading};
use crate::wall_rows::WallRows;

jostle_simd::pass!(ListedStep);
jostle_simd::pass!(AllPairsStep);
jostle_simd::pass!(Reshape);

/// A model's constants, as the maker of its kernels.
pub trait Tuned {
    fn kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>>;

    /// For the precision `fast`. A range of centimetres needs accurate roots, and leaves nothing to save.
    fn fast_kernel<L: Lanes>(&self, isa: L::Isa) -> Box<dyn Kernel<L>> {
        self.kernel(isa)
    }
}

/// The constants of a [`Law`] that decide how the crowd is kept.
#[derive(Clone, Copy)]
pub struct Needs {
    pub has_bodies: bool,
    pub shape_turns: bool,
    pub prunes: bool,
    pub contact_is_special: bool,
    pub point_encoding: Option<PointEncoding>,
}

pub trait Kernel<L: Lanes>: Send + Sync {
    fn needs(&self) -> Needs;

    /// Steps the chunk that starts at the slot `first`.
    fn advance(
        &self,
        step: &Step<L>,
        chunk: &mut Chunk<L>,
        first: usize,
        walls: &WallRows<L>,
        next: Next<L::Real>,
    );

    /// Brings the shapes that a chunk's neighbours see up to date, in the blocks in which any aim has `changed`.
    fn reshape(
        &self,
        isa: L::Isa,
        motions_and_aims: [&[Record<L::Real>]; 2],
        bodies: &mut [Record<L::Real>],
        changed: ChunkMask,
    );
}

impl<L: Lanes, W: Law<L>> Kernel<L> for W {
    fn needs(&self) -> Needs {
        Needs {
            has_bodies: W::HAS_BODIES,
            shape_turns: W::SHAPE_TURNS,
            prunes: prunes::<L, W>(),
            contact_is_special: W::CONTACT_IS_SPECIAL,
            point_encoding: self.point_encoding(),
        }
    }

    fn advance(
        &self,
        step: &Step<L>,
        chunk: &mut Chunk<L>,
        first: usize,
        walls: &WallRows<L>,
        next: Next<L::Real>,
    ) {
        match step.encoding {
            Encoding::FixedPoint(_) => step.isa.run(
                ListedStep,
                #[inline(always)]
                || step.run::<W, true>(self, chunk, first, walls, next),
            ),
            Encoding::FromAnchor => step.isa.run(
                AllPairsStep,
                #[inline(always)]
                || step.run::<W, false>(self, chunk, first, walls, next),
            ),
        }
    }

    fn reshape(
        &self,
        isa: L::Isa,
        [motions, aims]: [&[Record<L::Real>]; 2],
        bodies: &mut [Record<L::Real>],
        changed: ChunkMask,
    ) {
        isa.run(
            Reshape,
            #[inline(always)]
            || {
                for at in (0..bodies.len()).step_by(L::WIDTH) {
                    if changed[at / 64] >> (at % 64) & ((1 << L::WIDTH) - 1) != 0 {
                        let [x, y, shape @ ..] = L::load_records(isa, &bodies[at..]);
                        let [vx, vy, moved_x, moved_y] = L::load_records(isa, &motions[at..]);
                        let (heading, _) =
                            heading(L::load_records(isa, &aims[at..]), Vector::new(moved_x, moved_y));
                        let [first, second] = self.shape(shape, Vector::new(vx, vy), heading);
                        L::store_records([x, y, first, second], &mut bodies[at..]);
                    }
                }
            },
        );
    }
}
