//! The memory of one crowd on the device. `shaders/state.wgsl` says what each buffer holds.

use bytemuck::Pod;
use jostle_engine::BackendError;
use wgpu::{Buffer, BufferUsages};

use crate::gpu::Result;
use crate::layout::{
    Aim, Arrival, BLOCK, Body, Clock, FixedPoint, HELD, Motion, RouteRecord, Status, WORKGROUP, World,
};
use crate::records::Records;
use crate::tables::Tables;
use crate::{Gpu, grid};

/// The bytes of a person in the largest buffers: both halves of a column, or an arrival.
const WIDEST: usize = 32;

/// Room for the parameters of any model, in bytes.
const PARAMETERS: usize = 256;

pub struct Buffers {
    /// The slots in each half of a column. Every index is below it.
    pub capacity: usize,
    pub world: Buffer,
    pub parameters: Buffer,
    pub clock: Buffer,
    pub arrivals: Buffer,
    pub totals: Buffer,
    columns: [Buffer; 5],
    roster: Buffer,
    pub bound: wgpu::BindGroup,
}

impl Buffers {
    pub fn new(gpu: &Gpu, capacity: usize, plan: &Tables) -> Result<Self> {
        check_fit(gpu, capacity, plan)?;
        let storage = |count: usize, bytes: usize| {
            gpu.buffer(count.max(1) * bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
        };
        let column = |bytes| storage(2 * capacity, bytes);
        let cells = grid::cells(capacity);

        let world = gpu.buffer(size_of::<World>(), BufferUsages::UNIFORM)?;
        let parameters = gpu.buffer(PARAMETERS, BufferUsages::UNIFORM)?;
        let tables = storage(plan.rows.len(), size_of::<[u32; 4]>())?;
        let clock = storage(1, size_of::<Clock>())?;
        let columns = [
            column(size_of::<FixedPoint>())?,
            column(size_of::<Motion>())?,
            column(size_of::<Body>())?,
            column(size_of::<Aim>())?,
            column(size_of::<Status>())?,
        ];
        let roster = storage(capacity, size_of::<RouteRecord>())?;
        let arrivals = storage(capacity, size_of::<Arrival>())?;
        let cell_counts = storage(cells, size_of::<u32>())?;
        let starts = storage(cells + 2 * cells / BLOCK as usize, size_of::<u32>())?;
        let sorting = storage(3 * capacity, size_of::<u32>())?;
        let totals = storage(1 + capacity.div_ceil(WORKGROUP as usize), size_of::<[f32; 4]>())?;
        gpu.write(&tables, 0, &plan.rows);

        let rest = [&roster, &arrivals, &cell_counts, &starts, &sorting, &totals];
        let bound = bind(gpu, [&world, &parameters, &tables, &clock].into_iter().chain(&columns).chain(rest));
        Ok(Self { capacity, world, parameters, clock, arrivals, totals, columns, roster, bound })
    }

    /// Fills the half that is yet to be sorted.
    pub fn upload(&self, gpu: &Gpu, everyone: &[Records]) {
        fn column<T: Pod>(everyone: &[Records], part: fn(&Records) -> T) -> Vec<T> {
            everyone.iter().map(part).collect()
        }
        let [places, motions, bodies, aims, statuses] = &self.columns;
        gpu.write(places, self.capacity, &column(everyone, |records| records.place));
        gpu.write(motions, self.capacity, &column(everyone, |records| records.motion));
        gpu.write(bodies, self.capacity, &column(everyone, |records| records.body));
        gpu.write(aims, self.capacity, &column(everyone, |records| records.aim));
        gpu.write(statuses, self.capacity, &column(everyone, |records| records.status));
        let mut roster = vec![RouteRecord::default(); self.capacity];
        everyone.iter().for_each(|records| roster[records.index() as usize] = records.entry);
        gpu.write(&self.roster, 0, &roster);
    }

    /// The sorted half, by index.
    pub fn download(&self, gpu: &Gpu, people: usize) -> Result<Vec<Records>> {
        let [places, motions, bodies, aims, statuses] = &self.columns;
        let (places, motions) = (gpu.read(places, 0..people)?, gpu.read(motions, 0..people)?);
        let (bodies, aims) = (gpu.read(bodies, 0..people)?, gpu.read(aims, 0..people)?);
        let statuses: Vec<Status> = gpu.read(statuses, 0..people)?;
        let roster = gpu.read(&self.roster, 0..self.capacity)?;

        let mut slots = vec![None; self.capacity];
        for (slot, status) in statuses.iter().enumerate() {
            let known = slots.get_mut((status.index & !HELD) as usize);
            *known.ok_or_else(|| gpu.fail("its memory is corrupt"))? = Some(slot);
        }
        let records = |(slot, entry): (Option<usize>, RouteRecord)| {
            let slot = slot?;
            let (place, motion, body) = (places[slot], motions[slot], bodies[slot]);
            Some(Records { place, motion, body, aim: aims[slot], status: statuses[slot], entry })
        };
        Ok(slots.into_iter().zip(roster).filter_map(records).collect())
    }
}

fn check_fit(gpu: &Gpu, people: usize, plan: &Tables) -> Result<()> {
    let (name, bytes) = (&gpu.info.name, gpu.largest_buffer());
    let threads = u64::from(gpu.limits.max_compute_workgroups_per_dimension).saturating_pow(2);
    let most = (bytes / WIDEST as u64).min(threads.saturating_mul(WORKGROUP.into()));
    if people as u64 > most {
        return Err(BackendError::Refused(format!(
            "a crowd of {people} does not fit on {name}, whose limits allow {most} people"
        )));
    }
    let plan = size_of_val(&plan.rows[..]) as u64;
    if plan > bytes {
        return Err(BackendError::Refused(format!(
            "the plan and its routes take {plan} bytes and do not fit on {name}, whose buffers hold {bytes}"
        )));
    }
    Ok(())
}

fn bind<'a>(gpu: &Gpu, buffers: impl Iterator<Item = &'a Buffer>) -> wgpu::BindGroup {
    let entry = |(binding, buffer): (u32, &'a Buffer)| wgpu::BindGroupEntry {
        binding,
        resource: buffer.as_entire_binding(),
    };
    let entries: Vec<_> = (0..).zip(buffers).map(entry).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &gpu.layout,
        entries: &entries,
    })
}
