//! Lists that are written anew at each rebuild.

/// `extend_from_slice`, but always inlined: for a length that is known, it needs no call to `memcpy`.
#[inline(always)]
pub fn append<T: Copy>(list: &mut Vec<T>, values: &[T]) {
    list.reserve(values.len());
    list.spare_capacity_mut()[..values.len()].write_copy_of_slice(values);
    // SAFETY: the values fit the capacity, and have just been written.
    unsafe { list.set_len(list.len() + values.len()) };
}

/// `push`, but the value is made in its place. There must be room.
#[inline(always)]
pub fn push_within_capacity<T>(list: &mut Vec<T>, value: T) {
    list.spare_capacity_mut()[0].write(value);
    // SAFETY: the value fits the capacity, and has just been written.
    unsafe { list.set_len(list.len() + 1) };
}

/// Makes `list` a copy with little room to spare. Its capacity is one of four sizes for each doubling, so that what
/// one list gives back fits another, and the heap does not fill with holes.
pub fn copy_tightly<T: Copy>(list: &mut Vec<T>, values: &[T]) {
    let fitting = values.len().next_multiple_of((values.len().next_power_of_two() / 8).max(1));
    if list.capacity() != fitting {
        *list = Vec::new();
        list.reserve_exact(fitting);
    }
    list.clear();
    list.extend_from_slice(values);
}
