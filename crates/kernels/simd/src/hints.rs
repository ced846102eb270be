//! Hints to the cache and to the compiler.

/// Asks for `count` values from `first` on. They may lie past the end.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn prefetch<T>(values: &[T], first: usize, count: usize) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..(count * size_of::<T>()).div_ceil(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has the instruction, and it neither reads nor faults at any address.
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(
                values.as_ptr().wrapping_add(first).cast::<i8>().wrapping_add(64 * line),
            )
        }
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
