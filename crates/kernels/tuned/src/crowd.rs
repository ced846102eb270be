//! The tuned back end: when to rebuild the lists, and how a step is spread over threads.

mod access;

use std::sync::{Arc, Mutex};

use jostle_model::{
    Access, Attempt, Change, Dynamics, Person, Physics, Replan, RouteState, Router, Sample, SubStep, Walls,
};
use jostle_simd::{Isa, Lanes, Real};
use rayon::prelude::*;

use crate::anchor::{self, Encoding};
use crate::columns::{CHUNK, Columns, MASS, is_empty, tag};
use crate::displacements::DisplacementBounds;
use crate::kernel::{Chunk, Kernel, Lists, Next};
use crate::laws::Law;
use crate::nearby_walls::WallRange;
use crate::pairs::{Frozen, PointColumns};
use crate::search::Search;
use crate::steering::{Steering, reshape};
use crate::strips::Strips;
use crate::wall_table::WallTable;
use crate::workers::{LEAST_SHARED, Workers};

/// Lists reach this much further than the cutoff, in m, and last until someone may have crossed it.
const SKIN: f64 = 0.3;

/// With a longer cutoff than this, in m, every pair is evaluated.
const LONGEST_CUTOFF: f64 = 30.0;

/// Waking other threads costs more than stepping fewer people than this.
const PARALLEL_FROM: usize = 1024;
const PARALLEL_STEERING: u32 = 64;

/// Bodies with less of a gap than this, in m, are likely to touch before the next rebuild.
const CLOSE: f64 = 0.06;

const NO_SLOT: u32 = u32::MAX;

pub struct TunedCrowd<L: Lanes, W> {
    isa: L::Isa,
    law: W,
    physics: Physics,
    workers: Workers,
    columns: Columns<L::Real>,
    strips: Strips,
    points: PointColumns<L::Real>,
    wall_table: WallTable<L::Real>,
    lists: Vec<Lists<L::Real>>,
    chunks: Vec<Chunk<L>>,
    encoding: Encoding,
    /// The lists must be rebuilt before the next step.
    stale: bool,
    largest_radius: f64,
    /// No index is this large.
    total: usize,
    /// Each index's slot. Empty until it is needed after a sort.
    slots: Vec<u32>,
}

impl<L: Lanes, W: Law<L>> TunedCrowd<L, W> {
    pub fn new(isa: L::Isa, law: W, physics: Physics, people: &[Person], workers: Workers) -> Self {
        let columns = Columns::new(people, physics.seed);
        let mut chunks: Vec<Chunk<L>> = people.chunks(CHUNK).map(|_| Chunk::default()).collect();
        chunks.iter_mut().for_each(|chunk| chunk.due.fill(u64::MAX));
        let (strips, encoding, total) = (Strips::default(), Encoding::FromAnchor, people.len());
        Self {
            isa,
            law,
            wall_table: WallTable::new(&*physics.walls),
            lists: Vec::new(),
            physics,
            workers,
            columns,
            strips,
            points: PointColumns::default(),
            chunks,
            encoding,
            stale: true,
            largest_radius: people.iter().map(|person| person.radius).fold(0.0, f64::max),
            total,
            slots: Vec::new(),
        }
    }

    fn all_pairs(&self) -> bool {
        self.physics.cutoff.people > LONGEST_CUTOFF
    }

    fn workers(&self) -> Workers {
        self.workers.only_if(self.columns.len >= if self.all_pairs() { LEAST_SHARED } else { PARALLEL_FROM })
    }

    fn skin(&self) -> f64 {
        SKIN.max(0.15 * self.physics.cutoff.people.min(LONGEST_CUTOFF / 3.0))
    }

    /// A short wall cutoff must not leave the wall guard blind.
    fn wall_reach(&self) -> f64 {
        self.physics.cutoff.walls.max(SKIN)
    }

    fn rebuild(&mut self, workers: &Workers) {
        let (isa, skin, all_pairs) = (self.isa, self.skin(), self.all_pairs());
        let period = self.physics.period;
        let slack = anchor::reset::<L>(isa, &mut self.columns, period, workers);
        let radius = self.physics.cutoff.people.min(LONGEST_CUTOFF) + skin + slack;
        // A list is filled up with its owner, whose image must not wrap back into range.
        let span = period.map_or(radius, |period| radius.max(period.length / 2.0));
        self.encoding = if all_pairs { Encoding::FromAnchor } else { Encoding::fixed_point_for(span) };
        anchor::sort(&mut self.columns, &mut self.strips, radius + slack, workers);
        anchor::publish(&mut self.columns, &mut self.strips, self.encoding, workers);
        self.chunks.truncate(self.columns.len.div_ceil(CHUNK));
        self.lists.resize_with(self.chunks.len(), Lists::default);

        let any_face = self.wall_reach() + skin;
        let reach =
            WallRange { any_face, hiding_face: any_face.max(self.physics.cutoff.people + skin), skin, slack };
        let close = if W::CONTACT_IS_SPECIAL { radius.min(2.0 * self.largest_radius + CLOSE) } else { 0.0 };
        let search = Search { strips: &self.strips, radius: radius as f32, close: close as f32, period };
        let (columns, walls) = (&self.columns, &self.wall_table);
        workers.each(self.lists.par_iter_mut().enumerate(), |(number, lists)| {
            let people = number * CHUNK..columns.len.min((number + 1) * CHUNK);
            lists.walls.rebuild::<L>(isa, walls, &columns.anchors[people.start..], people.len(), reach);
            if !all_pairs {
                search.run(isa, people, &mut lists.neighbours);
            }
        });
        self.slots.clear();
        self.stale = false;
    }

    fn mark_due(&mut self, slot: usize) {
        self.chunks[slot / CHUNK].due[slot % CHUNK / 64] |= 1 << (slot % 64);
    }

    fn find_slots(&mut self) {
        if self.slots.is_empty() {
            self.slots.resize(self.total, NO_SLOT);
            for (slot, tag) in (0..).zip(&self.columns.tags[..self.columns.len]) {
                self.slots[tag[0].word() as usize] = slot;
            }
        }
    }
}

impl<L: Lanes, W: Law<L>> Dynamics for TunedCrowd<L, W> {
    fn steer(&mut self, replan: Replan, router: &dyn Router, left: &mut Vec<Sample>) {
        if replan == Replan::Everyone {
            self.chunks.iter_mut().for_each(|chunk| chunk.due.fill(u64::MAX));
        }
        let busy: u32 = self.chunks.iter().flat_map(|chunk| chunk.due).map(u64::count_ones).sum();
        if busy == 0 {
            return;
        }
        let workers = self.workers().only_if(busy >= PARALLEL_STEERING);
        let (isa, law, before) = (self.isa, &self.law, left.len());
        let Columns {
            bodies, aims, traits, tags, motions, anchors, squared_forces, peak_compressions, ..
        } = &mut self.columns;
        let written = (
            self.chunks.par_iter_mut(),
            bodies.par_chunks_mut(CHUNK),
            aims.par_chunks_mut(CHUNK),
            traits.par_chunks_mut(CHUNK),
            tags.par_chunks_mut(CHUNK),
        );
        let leaving = Mutex::new(&mut *left);
        workers.each(written.into_par_iter().enumerate(), |(number, (chunk, bodies, aims, traits, tags))| {
            let (due, first) = (std::mem::take(&mut chunk.due), number * CHUNK);
            let (motions, anchors) = (&motions[first..], &anchors[first..]);
            let (squared_forces, peak_compressions) = (&squared_forces[first..], &peak_compressions[first..]);
            let mut steering =
                Steering { bodies, aims, traits, tags, motions, anchors, squared_forces, peak_compressions };
            steering.run(&due, router, &leaving);
            if W::SHAPE_TURNS && due != [0; CHUNK / 64] {
                isa.vectorize(
                    #[inline(always)]
                    || {
                        reshape(isa, law, [steering.motions, steering.aims], steering.bodies, |at| {
                            due[at / 64] >> (at % 64) & ((1 << L::WIDTH) - 1) != 0
                        })
                    },
                );
            }
        });
        // Without a cutoff nobody is out of range.
        self.stale |= self.all_pairs() && left.len() > before;
    }

    fn advance(&mut self, step: SubStep) -> Attempt {
        let workers = self.workers();
        if self.stale {
            self.rebuild(&workers);
        }
        let (isa, wall_reach, lists) = (self.isa, self.wall_reach(), &self.lists[..]);
        let extent = self.all_pairs().then(|| self.columns.extent());
        let Columns {
            len,
            bodies,
            motions,
            aims,
            traits,
            anchors,
            squared_forces,
            peak_compressions,
            next_bodies,
            next_motions,
            ..
        } = &mut self.columns;
        let frozen = Frozen { len: *len, bodies, motions, anchors };
        let (law, physics, encoding) = (&self.law, &self.physics, self.encoding);
        let places = law.point_encoding().filter(|_| physics.period.is_none());
        let points =
            places.zip(extent).and_then(|(places, extent)| self.points.fill(places, &frozen, extent));
        let extent = extent.unwrap_or_default();
        let kernel = Kernel {
            isa,
            law,
            physics,
            encoding,
            wall_reach,
            step,
            frozen,
            lists,
            extent,
            points,
            aims,
            traits,
        };
        let written = (
            self.chunks.par_iter_mut(),
            next_bodies.par_chunks_mut(CHUNK),
            next_motions.par_chunks_mut(CHUNK),
            squared_forces.par_chunks_mut(CHUNK),
            peak_compressions.par_chunks_mut(CHUNK),
        );
        workers.each(
            written.into_par_iter().enumerate(),
            |(number, (chunk, bodies, motions, squared_forces, peak_compressions))| {
                let (first, next) =
                    (number * CHUNK, Next { bodies, motions, squared_forces, peak_compressions });
                match encoding {
                    Encoding::FixedPoint(_) => isa.vectorize(
                        #[inline(always)]
                        || kernel.run::<true>(chunk, first, next),
                    ),
                    Encoding::FromAnchor => isa.vectorize(
                        #[inline(always)]
                        || kernel.run::<false>(chunk, first, next),
                    ),
                }
            },
        );

        let worst = self.chunks.iter().map(|chunk| chunk.attempt).fold(Attempt::default(), Attempt::merge);
        if worst.taken(&step) {
            std::mem::swap(bodies, next_bodies);
            std::mem::swap(motions, next_motions);
            self.stale = self
                .chunks
                .iter()
                .map(|chunk| chunk.displacements)
                .fold(DisplacementBounds::NONE, DisplacementBounds::merge)
                .approach()
                > self.skin();
        }
        worst
    }

    fn change(&mut self, index: u32, change: Change) {
        self.find_slots();
        let Some(slot) = self.slots.get(index as usize).filter(|&&slot| slot != NO_SLOT) else { return };
        let slot = *slot as usize;
        let mass = &mut self.columns.traits[slot][MASS];
        match change {
            Change::Release => *mass = L::Real::of(mass.wide().abs()),
            Change::Redirect(leg) => self.columns.tags[slot] = tag(index, RouteState::on_leg(leg)),
        }
        self.mark_due(slot);
    }

    fn insert(&mut self, index: u32, person: &Person) {
        self.columns.push(index, person, self.physics.seed);
        self.chunks.resize_with(self.columns.len.div_ceil(CHUNK), Chunk::default);
        self.mark_due(self.columns.len - 1);
        self.largest_radius = self.largest_radius.max(person.radius);
        self.total = self.total.max(index as usize + 1);
        self.slots.clear();
        self.stale = true;
    }

    fn replace_walls(&mut self, walls: Arc<dyn Walls>) {
        self.wall_table = WallTable::new(&*walls);
        self.physics.walls = walls;
        self.stale = true;
    }

    fn listed_pairs(&self) -> Option<usize> {
        (!self.all_pairs()).then(|| self.lists.iter().map(|lists| lists.neighbours.entries()).sum())
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.find_slots();
        for &slot in &self.slots {
            if slot != NO_SLOT && !is_empty(&self.columns.traits[slot as usize]) {
                visitor(self.columns.sample(slot as usize));
            }
        }
    }

    fn access(&mut self) -> Option<&mut dyn Access> {
        Some(self)
    }
}
