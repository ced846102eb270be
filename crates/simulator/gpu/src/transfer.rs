//! All that passes between the host and the device goes through here, and is counted.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{MutexGuard, PoisonError, mpsc};

use bytemuck::Pod;
use jostle_engine::BackendError;
use wgpu::{Buffer, BufferUsages};

use crate::gpu::{Gpu, Result, Traffic};

/// A kernel, and how many workgroups run it.
pub(crate) type Dispatch = (wgpu::ComputePipeline, u32);

impl Gpu {
    pub fn traffic(&self) -> Traffic {
        *self.counters()
    }

    fn counters(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The size of the largest buffer that a kernel can use, in bytes.
    pub(crate) fn largest_buffer(&self) -> u64 {
        // Kernels count elements in 32 bits.
        self.limits.max_storage_buffer_binding_size.min(self.limits.max_buffer_size).min(u32::MAX.into())
    }

    /// A buffer of zeros.
    pub(crate) fn buffer(&self, bytes: usize, usage: BufferUsages) -> Result<Buffer> {
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        if pollster::block_on(scope.pop()).is_some() {
            let name = &self.info.name;
            return Err(BackendError::Device(format!("the crowd does not fit in the free memory of {name}")));
        }
        self.check().map(|()| buffer)
    }

    /// `first` counts in items.
    pub(crate) fn write<T: Pod>(&self, buffer: &Buffer, first: usize, items: &[T]) {
        self.counters().bytes_written += size_of_val(items);
        self.queue.write_buffer(buffer, (first * size_of::<T>()) as u64, bytemuck::cast_slice(items));
    }

    /// Waits for all work before it.
    pub(crate) fn read<T: Pod>(&self, buffer: &Buffer, items: Range<usize>) -> Result<Vec<T>> {
        let (first, bytes) = (items.start * size_of::<T>(), items.len() * size_of::<T>());
        if bytes == 0 {
            return Ok(Vec::new());
        }
        self.counters().bytes_read += bytes;
        let staging = self.buffer(bytes, BufferUsages::MAP_READ)?;
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(buffer, first as u64, &staging, 0, bytes as u64);
        self.queue.submit([encoder.finish()]);

        let (sender, mapped) = mpsc::channel();
        staging.map_async(wgpu::MapMode::Read, .., move |outcome| drop(sender.send(outcome)));
        // wgpu panics if the device is lost during the wait.
        catch_unwind(AssertUnwindSafe(|| self.device.poll(wgpu::PollType::wait_indefinitely())))
            .map_err(|_| self.fail("it stopped answering"))?
            .map_err(|cause| self.fail(cause))?;
        self.check()?;
        mapped.recv().map_err(|cause| self.fail(cause))?.map_err(|cause| self.fail(cause))?;
        let view = staging.get_mapped_range(..).map_err(|cause| self.fail(cause))?;
        let mut items = vec![T::zeroed(); items.len()];
        bytemuck::cast_slice_mut(&mut items).copy_from_slice(&view);
        Ok(items)
    }

    /// Runs the dispatches in order, `times` times over, in one submission. It does not wait.
    pub(crate) fn submit(&self, buffers: &wgpu::BindGroup, dispatches: &[Dispatch], times: u64) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_bind_group(0, buffers, &[]);
        for (pipeline, groups) in (0..times).flat_map(|_| dispatches) {
            let rows = groups.div_ceil(self.limits.max_compute_workgroups_per_dimension);
            pass.set_pipeline(pipeline);
            pass.dispatch_workgroups(groups.div_ceil(rows), rows, 1);
        }
        drop(pass);
        self.counters().submissions += 1;
        self.queue.submit([encoder.finish()]);
    }
}
