//! One sub-step of one chunk: forces and movement, in one pass over its data.

use jostle_model::limits::{DEGENERATE, STABLE_SHARE};
use jostle_model::{Attempt, Period, Physics, SubStep, Vec2};
use jostle_simd::{Isa, Lanes, Mask, Real, Record, Vector, prefetch};

use crate::anchor::Encoding;
use crate::columns::{CHUNK, Frozen};
use crate::displacements::{DisplacementBounds, LaneBounds};
use crate::face_row::FaceRow;
use crate::guard::{guard, is_endangered};
use crate::law::{Integrator, Law, Me, Other};
use crate::math::full_rsqrt;
use crate::nearby_walls::NearbyWalls;
use crate::occlusion::{Occluder, keep_those_over, sees_wall};
use crate::pairs::{Block, ListedPairs, Tile};
use crate::points::PointColumns;
use crate::presence::SignedMasses;
use crate::verlet_lists::VerletLists;

/// Blocks are asked for this many people ahead of their turn.
const AHEAD: usize = 64;

/// A bit for each person of a chunk.
pub type ChunkMask = [u64; CHUNK / 64];

/// What a chunk keeps from one rebuild to the next.
#[derive(Default)]
pub struct Lists<T> {
    pub neighbours: VerletLists,
    pub walls: NearbyWalls<T>,
}

/// What a step leaves behind in a chunk.
pub struct Chunk<L: Lanes> {
    occluders: Vec<Occluder<L>>,
    /// Those who are due for steering.
    pub due: ChunkMask,
    pub attempt: Attempt,
    pub displacements: DisplacementBounds,
}

impl<L: Lanes> Default for Chunk<L> {
    fn default() -> Self {
        Self {
            occluders: Vec::new(),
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
    pub lists: &'a [Lists<L::Real>],
    /// Without Verlet lists, the corners of the box that everyone is in.
    pub extent: [Vec2; 2],
    pub points: Option<&'a PointColumns<L::Real>>,
    pub aims: &'a [Record<L::Real>],
    pub traits: &'a [Record<L::Real>],
    pub paces: &'a [L::Real],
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
        next: Next<L::Real>,
    ) {
        let (isa, frozen) = (self.isa, &self.frozen);
        let (integrator, dt, zero) =
            (law.integrator(isa, self.substep), L::of(isa, self.substep.dt), L::of(isa, 0.0));
        let (mut tile, mut displacements, mut rate, mut implicit) =
            (Tile::new(isa), LaneBounds::new(isa), zero, false);
        let unit = if let Encoding::FixedPoint(unit) = self.encoding { unit } else { 1.0 };
        let (images, per_unit) = (Period::images(self.physics.period), L::of(isa, unit.recip()));
        let blocks_per_list = <L::Isa as Isa>::F32::WIDTH / L::WIDTH;
        let (lists, following) = (&self.lists[first / CHUNK], self.lists.get(first / CHUNK + 1));
        chunk.due = [0; CHUNK / 64];

        for block in 0..(frozen.len - first).min(CHUNK).div_ceil(L::WIDTH) {
            let (at, slot) = (block * L::WIDTH, first + block * L::WIDTH);
            for column in [frozen.motions, self.traits, self.aims] {
                prefetch(column, slot + AHEAD, L::WIDTH);
            }
            prefetch(next.bodies, at + AHEAD, L::WIDTH);
            prefetch(next.motions, at + AHEAD, L::WIDTH);
            if let Some(following) = following {
                following.neighbours.prefetch(block, CHUNK / L::WIDTH, frozen.bodies);
            }
            let [x, y, shape @ ..] = L::load_records(isa, &frozen.bodies[slot..]);
            let [vx, vy, moved_x, moved_y] = L::load_records(isa, &frozen.motions[slot..]);
            let [speed, masses, replan_squared, streams] = L::load_records(isa, &self.traits[slot..]);
            let masses = SignedMasses(masses);
            let aim = L::load_records(isa, &self.aims[slot..]);
            let (place, moved, velocity) =
                (Vector::new(x, y), Vector::new(moved_x, moved_y), Vector::new(vx, vy));
            let pace = L::load(isa, &self.paces[slot..]);
            let me =
                Me { shape, velocity, heading: heading(aim, moved).0, speed, pace, mass: masses.mass(), dt };
            let [anchor_x, anchor_y, rest_x, rest_y] =
                if LISTED { [zero; 4] } else { L::load_records(isa, &frozen.anchors[slot..]) };

            let mut sum = law.begin(&me);
            let clearance_squared = self.meet_walls(
                law,
                lists.walls.rows::<L>(block),
                &mut chunk.occluders,
                &me,
                moved,
                &mut sum,
            );
            if !LISTED && self.physics.period.is_none() {
                let ([min, max], here) = (self.extent, Vector::new(anchor_x, anchor_y) + place);
                let (min, max) = (
                    Vector::new(L::of(isa, min.x), L::of(isa, min.y)),
                    Vector::new(L::of(isa, max.x), L::of(isa, max.y)),
                );
                keep_those_over(&mut chunk.occluders, min - here, max - here);
            }
            let us = Block { law, me: &me, frozen, occluders: &chunk.occluders };
            for (image, shift) in images.clone().enumerate() {
                if LISTED {
                    let listed = ListedPairs {
                        lists: &lists.neighbours,
                        list: block / blocks_per_list * images.len() + image,
                        lane: block % blocks_per_list * L::WIDTH,
                        place: Vector::new(
                            x.plus_coordinate(L::splat(isa, L::Real::coordinate(shift * unit.recip()))),
                            y,
                        ),
                        unit: L::of(isa, unit),
                        cutoff_squared: L::of(isa, self.physics.cutoff.people.powi(2)),
                    };
                    us.meet_listed(&listed, &mut tile, &mut sum);
                } else if let Some(points) = self.points
                    && us.occluders.is_empty()
                    && let Some(total) = law.meet_points(&me, points, slot, &mut tile.pairs, &sum)
                {
                    sum = total;
                } else {
                    us.meet_everyone(
                        Vector::new(anchor_x + L::of(isa, shift), anchor_y),
                        place,
                        &mut tile,
                        &mut sum,
                    );
                }
            }
            let (response, walking, present) = (law.finish(&me, sum), masses.walking(), masses.present());

            (response.push * me.mass).square().store(&mut next.squared_forces[at..]);
            let mut velocity = integrator.velocity(&me, &response, streams, walking, &mut implicit);
            if W::HAS_BODIES {
                // A step that is thrown away has still measured a state that was real.
                let peaks = &mut next.peak_compressions[at..];
                L::load(isa, peaks).max(response.compression).store(peaks);
                let stride = (velocity.square() / (shape[0] * shape[0]))
                    .keep(zero.constant(DEGENERATE).lt(response.stiffness));
                rate = rate
                    .max(stride.max(response.stiffness * zero.constant(0.5 / STABLE_SHARE)).keep(walking));
            }
            let endangered = (present & is_endangered(velocity, dt, clearance_squared)).bits();
            if endangered != 0 {
                let mut lanes = [velocity.x.to_array(), velocity.y.to_array()];
                guard(self.physics, frozen, self.substep.dt, slot, endangered, &mut lanes);
                velocity = Vector::new(L::load(isa, &lanes[0]), L::load(isa, &lanes[1]));
            }

            let now = velocity.keep(present).mul_add(dt, moved);
            let (new_heading, displacement) = heading(aim, now);
            let place = if LISTED {
                Vector::new(
                    x.displaced(moved.x * per_unit, now.x * per_unit),
                    y.displaced(moved.y * per_unit, now.y * per_unit),
                )
            } else {
                Vector::new(rest_x, rest_y) + now
            };
            let [first, second] = law.shape(shape, velocity, new_heading);
            L::store_records([place.x, place.y, first, second], &mut next.bodies[at..]);
            L::store_records([velocity.x, velocity.y, now.x, now.y], &mut next.motions[at..]);
            chunk.due[at / 64] |=
                u64::from((walking & replan_squared.le(displacement.square())).bits()) << (at % 64);
            displacements.add(now, present);
        }

        chunk.attempt = Attempt { load: rate.largest() * self.substep.dt.powi(2), implicit };
        chunk.displacements = displacements.finish();
    }

    /// Adds the walls' forces, notes what they hide, and returns the squared distance from the nearest.
    #[inline(always)]
    fn meet_walls<W: Law<L>>(
        &self,
        law: &W,
        [pushing, hiding]: [std::slice::ChunksExact<L::Real>; 2],
        occluders: &mut Vec<Occluder<L>>,
        me: &Me<L>,
        moved: Vector<L>,
        sum: &mut W::Sum,
    ) -> L {
        let mut clearance_squared = L::of(self.isa, self.wall_reach.powi(2));
        occluders.clear();
        for row in pushing.clone() {
            if let Some(occluder) = FaceRow::load(row, moved).occluder() {
                occluders.push(occluder);
            }
        }
        for row in pushing {
            let faces = FaceRow::load(row, moved);
            let (offset, cutoff_squared) =
                (faces.nearest(), L::of(self.isa, self.physics.cutoff.walls.powi(2)));
            let distance_squared = offset.square();
            clearance_squared = clearance_squared.min(distance_squared);
            let acts = faces.pushes()
                & distance_squared.lt(cutoff_squared)
                & me.dt.constant(DEGENERATE).lt(distance_squared);
            if acts.any() {
                law.wall(
                    me,
                    &Other { offset, distance_squared, acts: sees_wall(occluders, offset, acts) },
                    sum,
                );
            }
        }
        for row in hiding {
            if let Some(occluder) = FaceRow::load(row, moved).occluder() {
                occluders.push(occluder);
            }
        }
        clearance_squared
    }
}
