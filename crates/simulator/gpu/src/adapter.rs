//! Finds the adapters, and picks one.

use jostle_engine::BackendError;
use wgpu::{Adapter, AdapterInfo, DeviceType};

/// The variable that picks an adapter by a part of its line in `jostle info`.
const CHOICE: &str = "JOSTLE_GPU";

/// From the most to the least wanted.
const KINDS: [(DeviceType, &str); 5] = [
    (DeviceType::DiscreteGpu, "discrete"),
    (DeviceType::IntegratedGpu, "integrated"),
    (DeviceType::VirtualGpu, "virtual"),
    (DeviceType::Other, "unknown kind"),
    (DeviceType::Cpu, "software"),
];

fn describe(info: &AdapterInfo) -> String {
    let kind = KINDS.iter().find(|(kind, _)| *kind == info.device_type).map_or("", |(_, name)| name);
    format!("{}: {}, {kind}", info.name, info.backend)
}

/// Every adapter, and at least one. The first is the one to use.
pub(crate) fn ranked() -> Result<Vec<Adapter>, BackendError> {
    let mut adapters = Vec::new();
    if !wgpu::Instance::enabled_backend_features().is_empty() {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::PRIMARY));
    }
    if adapters.is_empty() {
        let cause = "no GPU adapter was found; the gpu back end needs a Vulkan, Metal or Direct3D 12 driver";
        return Err(BackendError::Refused(cause.into()));
    }
    let wanted = std::env::var_os(CHOICE).unwrap_or_default().to_string_lossy().into_owned();
    let line = |adapter: &Adapter| describe(&adapter.get_info());
    let is_wanted = |adapter: &Adapter| line(adapter).to_lowercase().contains(&wanted.to_lowercase());
    adapters.sort_by_key(|adapter| {
        (!is_wanted(adapter), KINDS.iter().position(|(kind, _)| *kind == adapter.get_info().device_type))
    });
    if is_wanted(&adapters[0]) {
        return Ok(adapters);
    }
    let known = adapters.iter().map(line).collect::<Vec<_>>().join("; ");
    Err(BackendError::Refused(format!("{CHOICE} is `{wanted}`, which matches no GPU adapter among: {known}")))
}

/// A line about each adapter. The first is the one in use.
pub fn adapters() -> Result<Vec<String>, BackendError> {
    Ok(ranked()?.iter().map(|adapter| describe(&adapter.get_info())).collect())
}
