//! One sub-step of one chunk: forces and movement, in one pass over its data.
//!
//! A few blocks go through each stage together. The stages' loops then keep their values in registers, and their turns
//! are independent, so the CPU can overlap them.

mod lookahead;
mod movement;
mod neighbours;
mod pruned;
mod walls;

use arrayvec::ArrayVec;
use jostle_model::{Attempt, Physics, SubStep, Vec2};
use jostle_simd::{Lanes, Record, Vector, prefetch};

use self::lookahead::Lookahead;
use self::movement::Mover;
pub use self::walls::WallScratch;
use crate::anchor::Encoding;
use crate::columns::Frozen;
use crate::diagonals::{Diagonals, prunes};
use crate::displacements::DisplacementBounds;
use crate::law::{Law, Me};
use crate::math::full_rsqrt;
use crate::nearby_walls::NearbyWalls;
use crate::pairs::Tile;
use crate::points::PointColumns;
use crate::presence::SignedMasses;
use crate::verlet_lists::VerletLists;
use crate::wall_rows::WallRows;
use crate::workers::CHUNK;

/// The most blocks that go through a stage together. What they keep must stay in the first-level cache.
const BATCH: usize = 8;

/// The people in a batch.
const fn batch_len<L: Lanes>() -> usize {
    if L::WIDTH > 8 { BATCH * 8 } else { BATCH * L::WIDTH }
}

/// A bit for each person of a chunk.
pub type ChunkMask = [u64; CHUNK / 64];

/// What a chunk keeps from one rebuild to the next. A law uses one kind of neighbour list.
pub struct Lists<L> {
    pub neighbours: VerletLists,
    pub diagonals: Diagonals,
    pub nearby_walls: NearbyWalls,
    /// Empty in a crowd so large that each step unpacks them anew.
    pub walls: WallRows<L>,
}

impl<L> Default for Lists<L> {
    fn default() -> Self {
        Self {
            neighbours: Default::default(),
            diagonals: Default::default(),
            nearby_walls: Default::default(),
            walls: Default::default(),
        }
    }
}

/// What a step leaves behind in a chunk.
pub struct Chunk<L: Lanes> {
    pub walls: WallScratch<L>,
    /// Those who are due for steering.
    pub due: ChunkMask,
    pub attempt: Attempt,
    pub displacements: DisplacementBounds,
}

impl<L: Lanes> Default for Chunk<L> {
    fn default() -> Self {
        Self {
            walls: WallScratch::default(),
            due: [0; CHUNK / 64],
            attempt: Attempt::default(),
            displacements: DisplacementBounds::NONE,
        }
    }
}

/// The slices that one chunk writes.
pub struct Next<'a, T> {
    pub bodies: &'a mut [Record<T>],
    pub motions: &'a mut [Record<T>],
    pub coarse: &'a mut [f32],
    pub squared_forces: &'a mut [T],
    pub peak_compressions: &'a mut [T],
}

/// One sub-step of the whole crowd.
pub struct Step<'a, L: Lanes> {
    pub isa: L::Isa,
    pub physics: &'a Physics,
    pub encoding: Encoding,
    /// Every face this close to a person is in their list.
    pub wall_reach: f64,
    pub substep: SubStep,
    pub frozen: Frozen<'a, L::Real>,
    pub coarse: &'a [f32],
    pub lists: &'a [Lists<L>],
    /// Without Verlet lists, the corners of the box that everyone is in.
    pub extent: [Vec2; 2],
    pub points: Option<&'a PointColumns<L::Real>>,
    pub aims: &'a [Record<L::Real>],
    pub traits: &'a [Record<L::Real>],
    pub paces: &'a [L::Real],
}

/// One block of people, on its way through the stages.
struct Block<L: Lanes, W: Law<L>> {
    me: Me<L>,
    sum: W::Sum,
    /// The `x` and `y` of their bodies, and the way from their anchors.
    place: Vector<L>,
    moved: Vector<L>,
    aim: [L; 4],
    masses: SignedMasses<L>,
    replan_squared: L,
    streams: L,
    /// The squared distance from the nearest wall, or less.
    clearance_squared: L,
}

/// Some blocks in a row, and the lists of their chunk.
struct Batch<'a, L: Lanes, W: Law<L>> {
    blocks: &'a mut [Block<L, W>],
    /// That of the first person.
    slot: usize,
    lists: &'a Lists<L>,
    walls: &'a WallRows<L>,
}

impl<L: Lanes, W: Law<L>> Batch<'_, L, W> {
    /// The first block's place in its chunk.
    #[inline(always)]
    fn number(&self) -> usize {
        self.slot % CHUNK / L::WIDTH
    }
}

/// The unit vector towards an aim, and the way from where the aim was set.
#[inline(always)]
pub fn heading<L: Lanes>([x, y, steered_x, steered_y]: [L; 4], moved: Vector<L>) -> (Vector<L>, Vector<L>) {
    let displacement = moved - Vector::new(steered_x, steered_y);
    let ahead = Vector::new(x, y) - displacement;
    (ahead * full_rsqrt(ahead.square()), displacement)
}

impl<L: Lanes> Step<'_, L> {
    /// `LISTED` says whether there are Verlet lists. Each case is compiled by itself, to spare registers.
    #[inline(always)]
    pub fn run<W: Law<L>, const LISTED: bool>(
        &self,
        law: &W,
        chunk: &mut Chunk<L>,
        first: usize,
        walls: &WallRows<L>,
        mut next: Next<L::Real>,
    ) {
        let (mut tile, mut mover) = (Tile::new(self.isa), Mover::new(self, law));
        let (mut blocks, end) = (ArrayVec::new(), self.frozen.len.min(first + CHUNK));
        let lists = &self.lists[first / CHUNK];
        let mut pruner = lists.diagonals.pruner(self.coarse, self.frozen.bodies);
        for slot in (first..end).step_by(batch_len::<L>()) {
            self.load(law, slot..end.min(slot + batch_len::<L>()).next_multiple_of(L::WIDTH), &mut blocks);
            let mut batch = Batch { blocks: &mut blocks, slot, lists, walls };
            self.meet_walls(law, &mut batch, &mut chunk.walls);
            if !LISTED {
                self.meet_everyone(law, &mut batch, &mut tile, &mut chunk.walls.occluders);
            } else if const { prunes::<L, W>() } {
                let following = slot + batch_len::<L>();
                let mut lookahead =
                    Lookahead::new(self, &next, first, following..following + batch_len::<L>());
                self.meet_pruned(law, &mut batch, &mut pruner, &mut chunk.walls.occluders, &mut lookahead);
                lookahead.ask_for_the_rest();
            } else {
                self.meet_listed(law, &mut batch, &mut tile);
            }
            mover.advance::<LISTED>(self, law, &batch, &mut next);
        }
        mover.finish(self, chunk);
    }

    /// The size of the bodies' unit, in m.
    #[inline(always)]
    fn unit(&self) -> f64 {
        if let Encoding::FixedPoint(unit) = self.encoding { unit } else { 1.0 }
    }

    #[inline(always)]
    fn load<W: Law<L>>(
        &self,
        law: &W,
        slots: std::ops::Range<usize>,
        blocks: &mut ArrayVec<Block<L, W>, BATCH>,
    ) {
        let (isa, width) = (self.isa, L::WIDTH);
        let (dt, clearance_squared) = (L::of(isa, self.substep.dt), L::of(isa, self.wall_reach.powi(2)));
        let records = self.frozen.bodies[slots.clone()]
            .chunks_exact(width)
            .zip(self.frozen.motions[slots.clone()].chunks_exact(width))
            .zip(self.traits[slots.clone()].chunks_exact(width))
            .zip(self.aims[slots.clone()].chunks_exact(width))
            .zip(self.paces[slots].chunks_exact(width));
        blocks.clear();
        for ((((bodies, motions), traits), aims), paces) in records {
            prefetch(paces, batch_len::<L>(), 1);
            if const { !prunes::<L, W>() } {
                for column in [motions, traits, aims] {
                    prefetch(column, batch_len::<L>(), width);
                }
            }
            let [x, y, shape @ ..] = L::load_records(isa, bodies);
            let [vx, vy, moved_x, moved_y] = L::load_records(isa, motions);
            let [speed, masses, replan_squared, streams] = L::load_records(isa, traits);
            let (aim, masses, pace) = (L::load_records(isa, aims), SignedMasses(masses), L::load(isa, paces));
            let (place, moved, velocity) =
                (Vector::new(x, y), Vector::new(moved_x, moved_y), Vector::new(vx, vy));
            let me =
                Me { shape, velocity, heading: heading(aim, moved).0, speed, pace, mass: masses.mass(), dt };
            let sum = law.begin(&me);
            blocks.push(Block {
                me,
                sum,
                place,
                moved,
                aim,
                masses,
                replan_squared,
                streams,
                clearance_squared,
            });
        }
    }
}
