//! The tuned back end: the crowd's state, and how it is read and edited.

mod advance;
mod rebuild;
mod sleep;
mod steer;

use std::sync::{Arc, Mutex};

use jostle_model::{
    Aim, Attempt, Cutoff, Departure, Dynamics, Edit, Glimpse, ListStatistics, Person, PersonState, Physics,
    Replan, RouteState, Router, Sample, SubStep, Totals, Vec2, Walls,
};
use jostle_simd::{Lanes, Real};
use rayon::prelude::*;

use crate::anchor::Encoding;
use crate::coarse::coarse_place;
use crate::columns::Columns;
use crate::directory::{Directory, Place};
use crate::displacements::DisplacementBounds;
use crate::joints::NearJoints;
use crate::kernel::{Kernel, Needs};
use crate::margins::{LEAST_SKIN, Margins};
use crate::points::PointColumns;
use crate::positions::write_positions;
use crate::presence::Presence;
use crate::records::{SPEED, index, pack, radius, tag, unpack, vacate};
use crate::row::{Pose, Row};
use crate::sleepers::Sleepers;
use crate::step::{Chunk, Lists, WallScratch};
use crate::strips::Strips;
use crate::totals::totals;
use crate::wall_rows::WallRows;
use crate::wall_table::WallTable;
use crate::workers::{CHUNK, LEAST_SHARED, Workers};

/// With a longer cutoff than this, in m, every pair is evaluated.
const LONGEST_CUTOFF: f64 = 30.0;

/// The columns of this many people outgrow the second-level cache. A sample then asks for them this far ahead.
const PREFETCHED_FROM: usize = 4096;
const SAMPLES_AHEAD: u32 = 12;

pub struct TunedCrowd<L: Lanes> {
    isa: L::Isa,
    kernel: Box<dyn Kernel<L>>,
    needs: Needs,
    physics: Physics,
    workers: Workers,
    columns: Columns<L::Real>,
    strips: Strips,
    near_joints: NearJoints,
    points: PointColumns<L::Real>,
    wall_table: WallTable<L::Real>,
    lists: Vec<Lists<L>>,
    /// Whether the lists were built to save memory rather than time. Each thread then borrows room for walls.
    is_frugal: bool,
    spare_walls: Mutex<Vec<(WallRows<L>, WallScratch<L>)>>,
    chunks: Vec<Chunk<L>>,
    encoding: Encoding,
    /// The lists must be rebuilt before the next step.
    stale: bool,
    /// Those of the lists as they are.
    margins: Margins,
    /// After the last sub-step.
    displacements: DisplacementBounds,
    builds: u64,
    largest_radius: f64,
    sleepers: Sleepers<L::Real>,
    /// Rising, the indices of those who may soon be edited.
    restless: Vec<u32>,
    /// Someone may have come to stand near a sleeper without walking there.
    has_intruders: bool,
    directory: Directory,
    partial_totals: Vec<Totals>,
}

impl<L: Lanes> TunedCrowd<L> {
    pub fn new(
        isa: L::Isa,
        kernel: Box<dyn Kernel<L>>,
        physics: Physics,
        people: &[Person],
        workers: Workers,
    ) -> Self {
        let columns = Columns::new(people, physics.seed);
        let mut chunks: Vec<Chunk<L>> = people.chunks(CHUNK).map(|_| Chunk::default()).collect();
        chunks.iter_mut().for_each(|chunk| chunk.due.fill(u64::MAX));
        let (strips, encoding, mut directory) =
            (Strips::default(), Encoding::FromAnchor, Directory::default());
        (0..people.len()).rev().for_each(|slot| directory.set(slot as u32, Place::Slot(slot)));
        Self {
            isa,
            needs: kernel.needs(),
            kernel,
            wall_table: WallTable::new(&*physics.walls),
            near_joints: physics.layout.as_deref().map(NearJoints::new).unwrap_or_default(),
            lists: Vec::new(),
            is_frugal: false,
            spare_walls: Mutex::default(),
            physics,
            workers,
            columns,
            strips,
            points: PointColumns::default(),
            chunks,
            encoding,
            stale: true,
            margins: Margins { skin: LEAST_SKIN, travel: LEAST_SKIN },
            displacements: DisplacementBounds::NONE,
            builds: 0,
            largest_radius: people.iter().map(|person| person.radius).fold(0.0, f64::max),
            sleepers: Sleepers::default(),
            restless: Vec::new(),
            has_intruders: false,
            directory,
            partial_totals: Vec::new(),
        }
    }

    fn all_pairs(&self) -> bool {
        self.physics.cutoff.people > LONGEST_CUTOFF
    }

    fn workers(&self) -> Workers {
        self.workers.only_if(self.columns.len >= LEAST_SHARED)
    }

    /// A short wall cutoff must not leave the wall guard blind.
    fn wall_reach(&self) -> f64 {
        self.physics.cutoff.walls.max(LEAST_SKIN)
    }

    fn mark_due(&mut self, slot: usize) {
        self.chunks[slot / CHUNK].due[slot % CHUNK / 64] |= 1 << (slot % 64);
    }

    fn mark_everyone_due(&mut self) {
        self.chunks.iter_mut().for_each(|chunk| chunk.due.fill(u64::MAX));
    }

    /// Gives someone the next slot.
    fn push(&mut self, row: Row<L::Real>) {
        self.directory.set(index(&row.tag), Place::Slot(self.columns.len));
        self.columns.push(row);
        self.chunks.resize_with(self.columns.len.div_ceil(CHUNK), Chunk::default);
        if self.needs.has_bodies {
            self.largest_radius = self.largest_radius.max(radius(&row.body));
        }
        self.stale = true;
    }

    fn place_of(&mut self, index: u32) -> Option<Place> {
        self.directory.find_slots(&self.columns);
        self.directory.place(index, &self.columns)
    }

    #[inline(always)]
    fn row_at(&self, place: Place) -> Row<L::Real> {
        match place {
            Place::Slot(slot) => self.columns.row(slot),
            Place::Asleep(number) => *self.sleepers.row(number),
        }
    }

    /// Those who are awake by slot, and then the sleepers.
    #[inline(always)]
    fn visit(&self, mut visitor: impl FnMut(Sample)) {
        self.columns.sample(&mut visitor);
        self.sleepers.rows().for_each(|row| visitor(row.sample()));
    }

    /// Derives all that depends on the saved state, and has the lists rebuilt.
    fn start_afresh(&mut self) {
        let (isa, kernel, workers) = (self.isa, &*self.kernel, self.workers());
        let Columns { len, bodies, motions, aims, .. } = &mut self.columns;
        if self.needs.has_bodies {
            self.largest_radius = bodies[..*len].iter().map(radius).fold(0.0, f64::max);
        }
        if self.needs.shape_turns {
            let chunks = (bodies.par_chunks_mut(CHUNK), motions.par_chunks(CHUNK), aims.par_chunks(CHUNK));
            workers.each(chunks.into_par_iter(), |(bodies, motions, aims)| {
                kernel.reshape(isa, [motions, aims], bodies, [u64::MAX; _]);
            });
        }
        self.chunks.iter_mut().for_each(|chunk| chunk.due.fill(0));
        self.directory.forget_slots();
        self.restless.clear();
        self.stale = true;
    }
}

impl<L: Lanes> Dynamics for TunedCrowd<L> {
    fn steer(&mut self, replan: Replan, router: &dyn Router, left: &mut Vec<Departure>) {
        if replan == Replan::Everyone {
            self.mark_everyone_due();
        }
        self.steer_those_due(router, left);
    }

    fn advance(&mut self, step: SubStep) -> Attempt {
        self.attempt(step)
    }

    fn edit(&mut self, index: u32, edit: Edit) {
        if self.directory.sleeper(index).is_some() {
            self.wake(vec![index]);
        }
        let Some(Place::Slot(slot)) = self.place_of(index) else { return };
        // Those who sleep near them do not expect them to move.
        self.stale |= !self.sleepers.is_empty() && self.is_fixed(slot);
        self.has_intruders |= matches!(edit, Edit::Drive(_) | Edit::Place(_) | Edit::Undo(_));
        let Columns { bodies, motions, aims, traits, tags, next_bodies, next_motions, coarse, .. } =
            &mut self.columns;
        match edit {
            Edit::Release => Presence::Walking.store(&mut traits[slot]),
            Edit::Redirect(leg) => tags[slot] = tag(index, RouteState::on_leg(leg)),
            Edit::Speed(speed) => traits[slot][SPEED] = L::Real::of(speed),
            Edit::Drive(velocity) => {
                let moved = unpack(&motions[slot]).1;
                Presence::Held.store(&mut traits[slot]);
                motions[slot] = pack(velocity, moved);
                aims[slot] = pack(Aim::along(velocity.normalize_or_zero(), 0.0).offset, moved);
            }
            Edit::Place(position) => {
                let row = self.columns.row(slot);
                self.columns.set_row(slot, row.posed(Pose { position, ..row.pose() }));
                self.stale = true;
            }
            // The other buffer still has the state before the sub-step, so the lists can stay.
            Edit::Undo(_) => {
                let moved = unpack(&next_motions[slot]).1;
                (bodies[slot], motions[slot]) = (next_bodies[slot], pack(Vec2::ZERO, moved));
                if let Some(place) = coarse.by_slot().get_mut(slot) {
                    *place = coarse_place(&bodies[slot]);
                }
                self.displacements = self.displacements.merge(DisplacementBounds::of(moved));
                self.stale |= self.margins.are_used_up(&self.displacements);
            }
            Edit::Remove => {
                vacate(&mut traits[slot], &mut bodies[slot]);
                self.stale |= self.all_pairs();
            }
        }
        self.mark_due(slot);
    }

    fn insert(&mut self, index: u32, person: &Person) {
        self.push(Row::new(index, person, self.physics.seed));
        self.mark_due(self.columns.len - 1);
        self.has_intruders = true;
    }

    fn replace_walls(&mut self, walls: Arc<dyn Walls>) {
        self.wall_table = WallTable::new(&*walls);
        self.physics.walls = walls;
        self.wake_everyone();
        self.stale = true;
    }

    fn set_cutoff(&mut self, cutoff: Cutoff) {
        if std::mem::replace(&mut self.physics.cutoff, cutoff) != cutoff {
            self.wake_everyone();
            self.stale = true;
        }
    }

    fn expect_edits(&mut self, people: &[u32]) {
        self.restless = people.to_vec();
        self.restless.sort_unstable();
        self.stale |= !self.sleepers.is_empty() && !people.is_empty();
        self.wake(people.to_vec());
    }

    fn let_sleep(&mut self, router: &dyn Router) {
        if self.may_sleep() {
            self.put_to_sleep(router);
        }
    }

    fn sample(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.directory.find_slots(&self.columns);
        let is_large = self.columns.len >= PREFETCHED_FROM;
        for index in 0..self.directory.len() {
            if is_large {
                self.directory.prefetch(index + SAMPLES_AHEAD, &self.columns);
            }
            match self.directory.place(index, &self.columns) {
                Some(Place::Slot(slot)) => visitor(self.columns.row(slot).sample()),
                Some(Place::Asleep(number)) => visitor(self.sleepers.row(number).sample()),
                None => {}
            }
        }
    }

    fn sample_unordered(&mut self, visitor: &mut dyn FnMut(Sample)) {
        self.visit(visitor);
    }

    fn glimpse(&mut self, everyone: &mut Vec<Glimpse>) {
        self.visit(|person| everyone.push(person.into()));
    }

    fn totals(&mut self) -> Totals {
        let workers = self.workers();
        totals::<L>(self.isa, &self.columns, &mut self.partial_totals, &workers).merge(self.sleepers.totals())
    }

    fn find(&mut self, index: u32) -> Option<Sample> {
        self.place_of(index).map(|place| self.row_at(place).sample())
    }

    fn positions(&mut self, origin: Vec2, rows: &[u32], table: &mut [[f64; 2]]) {
        write_positions(&self.columns, origin, rows, table, &self.workers());
        for sleeper in self.sleepers.rows() {
            if let Some(row) = table.get_mut(rows[index(&sleeper.tag) as usize] as usize) {
                *row = (sleeper.pose().position + origin).into();
            }
        }
    }

    fn save(&mut self, visitor: &mut dyn FnMut(PersonState)) {
        for index in 0..self.directory.len() {
            if let Some(place) = self.place_of(index) {
                visitor(self.row_at(place).state(matches!(place, Place::Asleep(_))));
            }
        }
    }

    fn restore(&mut self, people: &mut dyn Iterator<Item = (Person, PersonState)>) {
        let mut asleep = Vec::new();
        for (person, state) in people {
            if state.resting_force.is_some() && state.velocity == Vec2::ZERO && self.may_sleep() {
                asleep.push(self.columns.len as u32);
            }
            self.push(Row::restored(person, &state, self.physics.seed));
        }
        // This gives the sleepers their shapes too.
        self.start_afresh();
        self.move_to_sleepers(&asleep);
        self.has_intruders = true;
        self.columns.drop_empty_slots();
        self.start_afresh();
    }

    fn canonicalize(&mut self) {
        self.columns.drop_empty_slots();
        let workers = self.workers();
        self.columns.canonicalize(&workers);
        self.start_afresh();
    }

    fn list_statistics(&self) -> Option<ListStatistics> {
        let sum = |count: fn(&Lists<L>) -> usize| self.lists.iter().map(count).sum::<usize>();
        let on_diagonals = sum(|lists| lists.diagonals.pairs(L::WIDTH));
        (!self.all_pairs()).then(|| ListStatistics {
            pairs: on_diagonals + sum(|lists| lists.neighbours.entries()),
            wide_pairs: on_diagonals + sum(|lists| lists.neighbours.wide_entries()),
            builds: self.builds,
        })
    }
}
