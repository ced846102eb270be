//! Hints to the cache and to the compiler.

/// Asks for `count` values from `first` on. They may lie past the end.
#[inline(always)]
pub fn prefetch<T>(values: &[T], first: usize, count: usize) {
    for line in 0..(count * size_of::<T>()).div_ceil(64) {
        prefetch_line(values.as_ptr().wrapping_add(first).wrapping_byte_add(64 * line));
    }
}

/// Asks for the cache line at any address.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
#[allow(clippy::not_unsafe_ptr_arg_deref, reason = "nothing is read")]
pub fn prefetch_line<T>(address: *const T) {
    // SAFETY: every x86-64 CPU has the instruction, and it neither reads nor faults at any address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}

/// Keeps a value in an integer register, where the compiler would pack it into a vector and take it out again.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
pub fn in_register(mut value: u64) -> u64 {
    // SAFETY: there is no instruction.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) value, options(pure, nomem, nostack, preserves_flags));
    }
    value
}
