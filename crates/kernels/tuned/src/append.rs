//! Appends a few vectors' worth of values.

/// `extend_from_slice`, but always inlined: for a length that is known, it needs no call to `memcpy`.
#[inline(always)]
pub fn append<T: Copy>(list: &mut Vec<T>, values: &[T]) {
    list.reserve(values.len());
    list.spare_capacity_mut()[..values.len()].write_copy_of_slice(values);
    // SAFETY: the values fit the capacity, and have just been written.
    unsafe { list.set_len(list.len() + values.len()) };
}
