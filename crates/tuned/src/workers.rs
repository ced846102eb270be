//! Runs work on a thread pool, or on the calling thread where a pool would cost more than it gains.

use std::sync::Arc;

use rayon::ThreadPool;
use rayon::iter::plumbing::{Producer, ProducerCallback};
use rayon::prelude::*;

/// The threads that a crowd may use. The default is the calling thread alone.
#[derive(Clone, Default)]
pub struct Workers(Option<Arc<ThreadPool>>);

impl Workers {
    pub fn new(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        if threads <= 1 {
            return Ok(Self(None));
        }
        Ok(Self(Some(Arc::new(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?))))
    }

    /// Runs `work` on one of the threads. Steps taken in there hand work over without waking the pool first.
    pub fn enter<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub(crate) fn only_if(&self, worthwhile: bool) -> Self {
        Self(self.0.clone().filter(|_| worthwhile))
    }

    pub(crate) fn each<I: IndexedParallelIterator>(&self, items: I, work: impl Fn(I::Item) + Send + Sync) {
        match &self.0 {
            Some(pool) => pool.install(|| items.for_each(work)),
            None => items.with_producer(InOrder(work)),
        }
    }

    pub(crate) fn both(&self, first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
        match &self.0 {
            Some(pool) => drop(pool.join(first, second)),
            None => {
                first();
                second();
            }
        }
    }
}

/// Drains a parallel iterator without touching any pool.
struct InOrder<F>(F);

impl<T, F: Fn(T)> ProducerCallback<T> for InOrder<F> {
    type Output = ();

    fn callback<P: Producer<Item = T>>(self, producer: P) {
        producer.into_iter().for_each(self.0);
    }
}
