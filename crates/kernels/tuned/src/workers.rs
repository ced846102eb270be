//! Runs work on a thread pool, or on the calling thread where a pool would cost more than it gains.

mod spinning;

use std::cell::OnceCell;
use std::sync::Arc;

use rayon::ThreadPool;
use rayon::iter::plumbing::{Producer, ProducerCallback};
use rayon::prelude::*;

/// People are handed to threads in chunks of this many. It never depends on the number of threads.
pub const CHUNK: usize = 256;

/// The fewest people whose step is ever shared between threads.
pub(crate) const LEAST_SHARED: usize = 3 * CHUNK / 2;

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

    /// Does not wait for `work`, unless there is only the calling thread.
    pub fn spawn(&self, work: Box<dyn FnOnce() + Send>) {
        match &self.0 {
            Some(pool) => pool.spawn(|| {
                work();
                spinning::linger();
            }),
            None => work(),
        }
    }

    pub(crate) fn only_if(&self, worthwhile: bool) -> Self {
        Self(self.0.clone().filter(|_| worthwhile))
    }

    pub(crate) fn each<I: IndexedParallelIterator>(&self, items: I, work: impl Fn(I::Item) + Sync) {
        let len = items.len();
        let piece =
            self.0.as_ref().map_or(len, |pool| len.div_ceil(PIECES_PER_THREAD * pool.current_num_threads()));
        items.with_producer(Halving { workers: self, len, piece, work: &work });
    }

    pub(crate) fn both(&self, first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
        let (mut first, mut second) = (Some(first), Some(second));
        self.join(&mut || first.take().map_or((), |work| work()), &mut || {
            second.take().map_or((), |work| work())
        });
    }

    /// Not generic, so that rayon's machinery is compiled once and not for each loop, vector type and precision.
    fn join(&self, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
        match &self.0 {
            Some(pool) => spinning::join(pool, first, second),
            None => {
                first();
                second();
            }
        }
    }
}

/// Halves `len` items until at most `piece` are left, and works through those in order.
struct Halving<'a, F> {
    workers: &'a Workers,
    len: usize,
    piece: usize,
    work: &'a F,
}

impl<T, F: Fn(T) + Sync> ProducerCallback<T> for Halving<'_, F> {
    type Output = ();

    fn callback<P: Producer<Item = T>>(self, items: P) {
        if self.len <= self.piece {
            return items.into_iter().for_each(self.work);
        }
        let (half, rest) = (self.len / 2, self.len - self.len / 2);
        let (first, second) = items.split_at(half);
        self.workers.both(
            || Self { len: half, ..self }.callback(first),
            || Self { len: rest, ..self }.callback(second),
        );
    }
}
