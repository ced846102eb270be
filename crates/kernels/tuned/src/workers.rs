//! Runs work on a thread pool, or on the calling thread where a pool would cost more than it gains.

use std::cell::OnceCell;
use std::sync::Arc;

use rayon::ThreadPool;
use rayon::iter::plumbing::{Producer, ProducerCallback};
use rayon::prelude::*;

use crate::columns::CHUNK;

/// The fewest people whose step is ever shared between threads.
pub(crate) const LEAST_SHARED: usize = 2 * CHUNK;

/// Left to itself rayon makes about two pieces a thread, and the faster thread then waits for much of a step.
const PIECES_PER_THREAD: usize = 24;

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

    /// Like [`Self::new`], but the calling thread is one of them, so that its single steps are as cheap as
    /// those inside [`Self::enter`]. It can join only one pool, and for good: whatever else it does with
    /// rayon will run there too.
    pub fn with_caller(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        thread_local! {
            /// With the id of the process, since a fork takes no threads along.
            static JOINED: OnceCell<(u32, Option<Arc<ThreadPool>>)> = const { OnceCell::new() };
        }
        if threads <= 1 {
            return Ok(Self(None));
        }
        let join = || rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build();
        match JOINED
            .with(|joined| joined.get_or_init(|| (std::process::id(), join().ok().map(Arc::new))).clone())
        {
            (process, Some(pool))
                if process == std::process::id() && pool.current_num_threads() == threads =>
            {
                Ok(Self(Some(pool)))
            }
            _ => Self::new(threads),
        }
    }

    /// Runs `work` on one of the threads, if `people` may ever need them. Steps taken in there hand work over
    /// without waking the pool first.
    pub fn enter<R: Send>(&self, people: usize, work: impl FnOnce() -> R + Send) -> R {
        match self.only_if(people >= LEAST_SHARED).0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub(crate) fn only_if(&self, worthwhile: bool) -> Self {
        Self(self.0.clone().filter(|_| worthwhile))
    }

    pub(crate) fn each<I: IndexedParallelIterator>(&self, items: I, work: impl Fn(I::Item) + Send + Sync) {
        match &self.0 {
            Some(pool) => {
                let piece = items.len().div_ceil(PIECES_PER_THREAD * pool.current_num_threads());
                pool.install(|| items.with_max_len(piece).for_each(work));
            }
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
