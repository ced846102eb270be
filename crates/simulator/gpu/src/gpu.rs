//! An open device, and the kernels that have been compiled for it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use jostle_engine::{BackendError, Device};
use jostle_model::Model;

use crate::adapter;
use crate::bindings::{BINDINGS, STORAGE_BUFFERS};
use crate::shaders::{self, Kernel};

pub(crate) type Result<T> = std::result::Result<T, BackendError>;

/// Well under a second of an integrated GPU, whose driver is reset after two.
const MOST_PAIRS: u64 = 1 << 30;

/// What a device has been sent, and has sent back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    pub bytes_written: usize,
    pub bytes_read: usize,
    /// Those that run kernels.
    pub submissions: usize,
}

/// The process's GPU.
pub fn open() -> Result<Arc<dyn Device>> {
    Ok(Arc::new(Gpu::shared()?))
}

/// A handle: its clones share the device.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) info: wgpu::AdapterInfo,
    pub(crate) limits: wgpu::Limits,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) layout: wgpu::BindGroupLayout,
    /// By kernel and, where it matters, the model's name.
    pipelines: Arc<Mutex<HashMap<(Kernel, &'static str), wgpu::ComputePipeline>>>,
    /// The first thing that went wrong. Nothing on the device can be trusted after it.
    failure: Arc<OnceLock<String>>,
    pub(crate) traffic: Arc<Mutex<Traffic>>,
    /// A submission evaluates at most this many pairs, of two people or of a person and a wall.
    pub most_pairs: u64,
}

impl Gpu {
    /// One device for the whole process, so that each kernel is compiled once. A lost one is replaced.
    pub fn shared() -> Result<Self> {
        static SHARED: Mutex<Option<Gpu>> = Mutex::new(None);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        match shared.as_ref().filter(|gpu| gpu.check().is_ok()) {
            Some(gpu) => Ok(gpu.clone()),
            None => Ok(shared.insert(Self::open(|_| {})?).clone()),
        }
    }

    /// A device of its own, with the adapter's limits as `lower` leaves them.
    pub fn open(lower: impl FnOnce(&mut wgpu::Limits)) -> Result<Self> {
        let adapter = adapter::ranked()?.swap_remove(0);
        let (info, mut limits) = (adapter.get_info(), adapter.limits());
        lower(&mut limits);
        if limits.max_storage_buffers_per_shader_stage < STORAGE_BUFFERS {
            return Err(BackendError::Refused(format!(
                "the GPU adapter {} binds {} storage buffers, and the gpu back end needs {STORAGE_BUFFERS}",
                info.name, limits.max_storage_buffers_per_shader_stage
            )));
        }
        let wanted = wgpu::DeviceDescriptor { required_limits: limits.clone(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&wanted))
            .map_err(|cause| BackendError::Device(format!("{} cannot be opened: {cause}", info.name)))?;

        let failure = Arc::new(OnceLock::new());
        let (on_loss, on_error) = (failure.clone(), failure.clone());
        device.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| format!("the device was lost ({reason:?}) {message}").trim_end().into());
        });
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| error.to_string());
        }));

        let entry = |(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
            count: None,
        };
        let entries: Vec<_> = (0..).zip(BINDINGS).map(entry).collect();
        let layout = device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        Ok(Self {
            info,
            limits,
            device,
            queue,
            layout,
            pipelines: Arc::default(),
            failure,
            traffic: Arc::default(),
            most_pairs: MOST_PAIRS,
        })
    }

    /// Gives the device up, as a driver does after a reset.
    pub fn destroy(&self) {
        self.device.destroy();
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.failure
            .get()
            .map_or(Ok(()), |cause| Err(BackendError::Device(format!("{}: {cause}", self.info.name))))
    }

    /// Marks the device as lost, unless a better cause is known.
    pub(crate) fn fail(&self, cause: impl std::fmt::Display) -> BackendError {
        let cause = self.failure.get_or_init(|| format!("the device was lost: {cause}"));
        BackendError::Device(format!("{}: {cause}", self.info.name))
    }

    pub(crate) fn pipeline(&self, kernel: Kernel, model: &Model) -> wgpu::ComputePipeline {
        let key = (kernel, if kernel == Kernel::Advance { model.name() } else { "" });
        let mut pipelines = self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        pipelines.entry(key).or_insert_with(|| self.compile(kernel, model)).clone()
    }

    fn compile(&self, kernel: Kernel, model: &Model) -> wgpu::ComputePipeline {
        let label = Some(kernel.entry_point());
        let source = wgpu::ShaderSource::Wgsl(shaders::source(kernel, model).into());
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(&self.layout)],
            immediate_size: 0,
        });
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: label,
            // The kernels write their workgroup memory before they read it.
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory: false,
                ..Default::default()
            },
            cache: None,
        })
    }
}
