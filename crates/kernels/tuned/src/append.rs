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

/// Gives back what a list has to spare, but for a little room to grow.
pub fn trim<T>(list: &mut Vec<T>) {
    if list.capacity() > list.len() + list.len() / 4 + 2 {
        list.shrink_to(list.len() + list.len() / 8 + 1);
    }
}
