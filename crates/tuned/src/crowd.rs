//! The tuned back end: when to rebuild the lists, and how a step is spread over threads.

use std::sync::{Arc, Mutex};

use jostle_model::{
    Attempt, Change, Due, Dynamics, Person, Physics, Pilot, Progress, Sample, SubStep, Walls,
};
use jostle_simd::{Isa, Lanes, Real, Vector};
use rayon::prelude::*;

use crate::anchor::{self, Frame};
use crate::columns::{CHUNK, Columns, MASS, is_empty, tag};
use crate::kernel::{Chunk, Drift, Kernel, Next, heading};
use crate::laws::Law;
use crate::nearby_walls::Reach;
use crate::pairs::Frozen;
use crate::steering::Steering;
use crate::strips::Strips;
use crate::workers::Workers;

/// Lists reach this much further than the cutoff, in m, and last until someone may have crossed it.
const SKIN: f64 = 0.3;

/// With a longer cutoff than this, in m, every pair is evaluated.
const LONGEST_CUTOFF: f64 = 30.0;

/// Waking other threads costs more than stepping fewer people than this.
const PARALLEL_FROM: usize = 1024;

const NO_SLOT: u32 = u32::MAX;

pub struct Crowd<L: Lanes, W> {
    isa: L::Isa,
    law: W,
    physics: Physics,
    workers: Workers,
    columns: Columns<L::Real>,
    strips: Strips,
    chunks: Vec<Chunk<L>>,
    frame: Frame,
    /// The lists must be rebuilt before the next step.
    stale: bool,
    /// No index is this large.
    total: usize,
    /// Each index's slot. Empty until it is needed after a sort.
    slots: Vec<u32>,
}

impl<L: Lanes, W: Law<L>> Crowd<L, W> {
    pub fn new(isa: L::Isa, law: W, physics: Physics, people: &[Person], workers: Workers) -> Self {
        let columns = Columns::new(people, physics.seed);
        let mut chunks: Vec<Chunk<L>> = people.chunks(CHUNK).map(|_| Chunk::default()).collect();
        for chunk in &mut chunks {
            chunk.strayed.fill(u16::MAX >> (16 - L::WIDTH));
            chunk.any_strayed = true;
        }
        let (strips, frame, total) = (Strips::default(), Frame::FromAnchor, people.len());
        Self {
            isa,
            law,
            physics,
            workers,
            columns,
            strips,
            chunks,
            frame,
            stale: true,
            total,
            slots: Vec::new(),
        }
    }

    fn all_pairs(&self) -> bool {
        self.physics.cutoff.people > LONGEST_CUTOFF
    }

    fn workers(&self) -> Workers {
        self.workers.only_if(self.columns.len >= if self.all_pairs() { 2 * CHUNK } else { PARALLEL_FROM })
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
        let slack = anchor::reset(&mut self.columns, period, workers);
        let radius = self.physics.cutoff.people.min(LONGEST_CUTOFF) + skin + slack;
        // A list is filled up with its owner, whose image must not wrap back into range.
        let span = period.map_or(radius, |period| radius.max(period.length / 2.0));
        self.frame = if all_pairs { Frame::FromAnchor } else { Frame::ticks_for(span) };
        anchor::sort(&mut self.columns, &mut self.strips, radius + slack, workers);
        anchor::publish(&mut self.columns, &mut self.strips, self.frame, workers);
        self.chunks.truncate(self.columns.len.div_ceil(CHUNK));

        let any_face = self.wall_reach() + skin;
        let reach =
            Reach { any_face, hiding_face: any_face.max(self.physics.cutoff.people + skin), skin, slack };
        let (columns, strips, walls) = (&self.columns, &self.strips, &*self.physics.walls);
        workers.each(self.chunks.par_iter_mut().enumerate(), |(number, chunk)| {
            let people = number * CHUNK..columns.len.min((number + 1) * CHUNK);
            chunk.walls.rebuild::<L>(isa, walls, &columns.anchors[people.start..], people.len(), reach);
            if !all_pairs {
                chunk.neighbours.rebuild::<<L::Isa as Isa>::F32>(
                    isa,
                    strips,
                    people,
                    L::WIDTH,
                    radius as f32,
                    period,
                );
            }
        });
        self.slots.clear();
        self.stale = false;
    }

    fn mark_strayed(&mut self, slot: usize) {
        let chunk = &mut self.chunks[slot / CHUNK];
        chunk.strayed[slot % CHUNK / L::WIDTH] |= 1 << (slot % L::WIDTH);
        chunk.any_strayed = true;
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

/// Brings the shapes that neighbours see up to date with new aims.
#[inline(always)]
fn reshape<L: Lanes, W: Law<L>>(isa: L::Isa, law: &W, chunk: &mut Steering<L::Real>) {
    for at in (0..chunk.bodies.len()).step_by(L::WIDTH) {
        let [x, y, shape @ ..] = L::load_records(isa, &chunk.bodies[at..]);
        let [vx, vy, moved_x, moved_y] = L::load_records(isa, &chunk.motions[at..]);
        let (heading, _) = heading(L::load_records(isa, &chunk.aims[at..]), Vector::new(moved_x, moved_y));
        let [first, second] = law.shape(shape, Vector::new(vx, vy), heading);
        L::store_records([x, y, first, second], &mut chunk.bodies[at..]);
    }
}

impl<L: Lanes, W: Law<L>> Dynamics for Crowd<L, W> {
    fn steer(&mut self, due: Due, pilot: &dyn Pilot, left: &mut Vec<Sample>) {
        let busy = self.chunks.iter().filter(|chunk| due == Due::Everyone || chunk.any_strayed).count();
        if busy == 0 {
            return;
        }
        let workers = self.workers().only_if(busy * CHUNK >= PARALLEL_FROM);
        let (isa, law, before) = (self.isa, &self.law, left.len());
        let Columns { bodies, aims, traits, tags, motions, anchors, forces, .. } = &mut self.columns;
        let written = (
            self.chunks.par_iter_mut(),
            bodies.par_chunks_mut(CHUNK),
            aims.par_chunks_mut(CHUNK),
            traits.par_chunks_mut(CHUNK),
            tags.par_chunks_mut(CHUNK),
        );
        let leaving = Mutex::new(&mut *left);
        workers.each(written.into_par_iter().enumerate(), |(number, (chunk, bodies, aims, traits, tags))| {
            if !std::mem::take(&mut chunk.any_strayed) && due == Due::Strayed {
                return;
            }
            let first = number * CHUNK;
            let (motions, anchors, forces) = (&motions[first..], &anchors[first..], &forces[first..]);
            let mut steering =
                Steering { bodies, aims, traits, tags, motions, anchors, forces, has_bodies: W::HAS_BODIES };
            steering.run(due, &mut chunk.strayed, L::WIDTH, pilot, &leaving);
            if !W::HAS_BODIES {
                isa.vectorize(
                    #[inline(always)]
                    || reshape(isa, law, &mut steering),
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
        let (isa, wall_reach) = (self.isa, self.wall_reach());
        let Columns {
            len, bodies, motions, aims, traits, anchors, forces, next_bodies, next_motions, ..
        } = &mut self.columns;
        let frozen = Frozen { len: *len, bodies, motions, anchors };
        let (law, physics, frame) = (&self.law, &self.physics, self.frame);
        let kernel = Kernel { isa, law, physics, frame, wall_reach, step, frozen, aims, traits };
        let written = (
            self.chunks.par_iter_mut(),
            next_bodies.par_chunks_mut(CHUNK),
            next_motions.par_chunks_mut(CHUNK),
            forces.par_chunks_mut(CHUNK),
        );
        workers.each(written.into_par_iter().enumerate(), |(number, (chunk, bodies, motions, forces))| {
            isa.vectorize(
                #[inline(always)]
                || kernel.run(chunk, number * CHUNK, Next { bodies, motions, forces }),
            );
        });

        let worst = self.chunks.iter().map(|chunk| chunk.attempt).fold(Attempt::default(), Attempt::merge);
        if worst.taken(&step) {
            std::mem::swap(bodies, next_bodies);
            std::mem::swap(motions, next_motions);
            self.stale =
                self.chunks.iter().map(|chunk| chunk.drift).fold(Drift::NONE, Drift::merge).approach()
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
            Change::Redirect(leg) => self.columns.tags[slot] = tag(index, Progress::on_leg(leg)),
        }
        self.mark_strayed(slot);
    }

    fn insert(&mut self, index: u32, person: &Person) {
        self.columns.push(index, person, self.physics.seed);
        self.chunks.resize_with(self.columns.len.div_ceil(CHUNK), Chunk::default);
        self.mark_strayed(self.columns.len - 1);
        self.total = self.total.max(index as usize + 1);
        self.slots.clear();
        self.stale = true;
    }

    fn replace_walls(&mut self, walls: Arc<dyn Walls>) {
        self.physics.walls = walls;
        self.stale = true;
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.find_slots();
        for &slot in &self.slots {
            if slot != NO_SLOT && !is_empty(&self.columns.traits[slot as usize]) {
                visitor(self.columns.sample(slot as usize, W::HAS_BODIES));
            }
        }
    }
}
