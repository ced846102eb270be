//! The kinds of buffers that every kernel is bound to, in the order of `shaders/state.wgsl`.

use wgpu::BufferBindingType;

pub const STORAGE_BUFFERS: u32 = 13;

pub const BINDINGS: [BufferBindingType; 2 + STORAGE_BUFFERS as usize] = {
    let mut bindings = [BufferBindingType::Storage { read_only: false }; _];
    (bindings[0], bindings[1]) = (BufferBindingType::Uniform, BufferBindingType::Uniform);
    bindings[2] = BufferBindingType::Storage { read_only: true };
    bindings
};
