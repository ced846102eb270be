//! A crowd that lives on the device.

mod host_steered;
mod self_steered;
mod submissions;

use jostle_engine::BackendError;
use jostle_model::{Person, Physics, Vec2};

use crate::buffers::Buffers;
use crate::gpu::Result;
use crate::layout::{Clock, World};
use crate::records::Records;
use crate::shaders::{self, Kernel};
use crate::tables::{Tables, most_within};
use crate::{Gpu, grid};

/// In place of no cutoff, in m. It can be squared.
const NO_CUTOFF: f64 = 1e15;

/// What follows the histogram.
const SORT: [Kernel; 4] = [Kernel::ScanCells, Kernel::ScanBlocks, Kernel::Scatter, Kernel::Reorder];

pub struct GpuCrowd {
    gpu: Gpu,
    physics: Physics,
    /// The tables without the walls.
    routes: Tables,
    world: World,
    buffers: Buffers,
    /// As it was last written or read.
    clock: Clock,
    /// How many of the device's arrivals have been fetched.
    fetched: usize,
    /// Steps in which nobody was left, which the device never sees.
    idle_steps: u64,
    /// Everyone by index, if they have not moved since they were read.
    everyone: Option<Vec<Records>>,
    fault: Option<BackendError>,
}

impl GpuCrowd {
    /// A crowd without routes, which takes its aims and sub-steps from the host.
    pub fn new(gpu: &Gpu, physics: Physics, people: &[Person]) -> Result<Self> {
        let everyone = everyone(people, &physics);
        let mut crowd = Self::empty(gpu, physics, Tables::default(), World::default(), everyone.len())?;
        crowd.fill(&everyone, &[Kernel::Count]).map(|()| crowd)
    }

    fn empty(gpu: &Gpu, physics: Physics, routes: Tables, mut world: World, capacity: usize) -> Result<Self> {
        let buffers = allocate(gpu, &physics, &routes, &mut world, capacity)?;
        let (gpu, clock) = (gpu.clone(), Clock::default());
        Ok(Self {
            gpu,
            physics,
            routes,
            world,
            buffers,
            clock,
            fetched: 0,
            idle_steps: 0,
            everyone: None,
            fault: None,
        })
    }

    /// Replaces everyone. The last of the `kernels` must make the histogram.
    fn fill(&mut self, everyone: &[Records], kernels: &[Kernel]) -> Result<()> {
        let positions = everyone.iter().map(|records| records.place.into());
        (self.world.row_length, self.clock.fullest_cell) =
            grid::row_length(positions, self.world.cell_size, self.world.cells as usize);
        self.gpu.write(&self.buffers.world, 0, &[self.world]);
        self.buffers.upload(&self.gpu, everyone);
        let population = everyone.len() as u32;
        (self.clock.population, self.clock.arrived, self.fetched) = (population, 0, 0);
        self.write_clock(Clock { moved: population, ..self.clock });
        self.submit(&[kernels, &SORT].concat(), 1);
        self.read_clock()
    }

    fn inside(&self) -> u32 {
        self.clock.population - self.clock.arrived
    }

    fn write_clock(&mut self, clock: Clock) {
        self.clock = clock;
        self.gpu.write(&self.buffers.clock, 0, &[clock]);
    }

    /// Waits for the kernels that may have moved people.
    fn read_clock(&mut self) -> Result<()> {
        self.everyone = None;
        self.clock = self.gpu.read(&self.buffers.clock, 0..1)?[0];
        if self.clock.cut_short != 0 {
            return Err(BackendError::Device(format!(
                "the driver of {} cut a loop short, because someone has too many people or walls in range; \
                 raise `force_tolerance` or choose another back end",
                self.gpu.info.name
            )));
        }
        Ok(())
    }

    fn take_everyone(&mut self) -> Result<Vec<Records>> {
        self.everyone.take().map_or_else(|| self.buffers.download(&self.gpu, self.inside() as usize), Ok)
    }

    /// Does `work` unless there has been a fault, and keeps the fault that it may end in.
    fn unless_faulty<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        if self.fault.is_some() {
            return None;
        }
        work(self).map_err(|fault| self.fault = Some(fault)).ok()
    }
}

fn everyone(people: &[Person], physics: &Physics) -> Vec<Records> {
    (0..).zip(people).map(|(index, person)| Records::new(index, person, physics.seed)).collect()
}

/// Makes the buffers, and sets the fields of `world` that follow from the physics and the capacity.
fn allocate(
    gpu: &Gpu,
    physics: &Physics,
    routes: &Tables,
    world: &mut World,
    capacity: usize,
) -> Result<Buffers> {
    let mut tables = routes.clone();
    let mut faces = tables.walls(&*physics.walls);
    let [wall_tree, wall_tree_end] = tables.tree(&mut faces);
    let buffers = Buffers::new(gpu, capacity.max(1), &tables)?;
    let values: Vec<f32> = shaders::parameters(physics.model).into_iter().map(|(_, value)| value).collect();
    gpu.write(&buffers.parameters, 0, &values);
    let [start, length] = physics.period.map_or([0.0; 2], |period| [period.start, period.length]);
    *world = World {
        period_start: (Vec2::X * start).into(),
        period_length: (Vec2::X * length).into(),
        spans: if physics.period.is_some() { 9 } else { 3 },
        capacity: buffers.capacity as u32,
        cells: grid::cells(buffers.capacity) as u32,
        cell_size: grid::cell_size(physics.cutoff.people),
        people_cutoff: physics.cutoff.people.min(NO_CUTOFF) as f32,
        wall_cutoff: physics.cutoff.walls.min(NO_CUTOFF) as f32,
        most_faces: most_within(&faces, physics.cutoff.people.max(physics.cutoff.walls).min(NO_CUTOFF)),
        first_slot: 0,
        slice_length: u32::MAX,
        wall_tree,
        wall_tree_end,
        ..*world
    };
    Ok(buffers)
}
