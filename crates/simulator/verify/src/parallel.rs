//! Runs tests side by side.

use std::sync::OnceLock;

use jostle::Error;
use rayon::prelude::*;

/// What `work` makes of each item, in their order, or the first error.
pub fn try_map<T: Sync, R: Send + Sync>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Sync,
) -> Result<Vec<R>, Error> {
    let results: Vec<OnceLock<_>> = items.iter().map(|_| OnceLock::new()).collect();
    for_each(items.len(), &|at| results[at].get_or_init(|| work(&items[at])).is_ok());
    results.into_iter().filter_map(OnceLock::into_inner).collect()
}

/// Stops soon after `work` has returned false. It is not generic, so that rayon's machinery is compiled once.
fn for_each(count: usize, work: &(dyn Fn(usize) -> bool + Sync)) {
    (0..count).into_par_iter().all(work);
}
