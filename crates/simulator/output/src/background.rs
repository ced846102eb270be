//! Work that an idle thread does while the crowd takes its next steps.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use jostle_engine::Machine;

/// Something that is given work, and does it later.
pub trait Worker: Send + 'static {
    fn catch_up(&mut self);
}

/// Whoever locks the worker first has it catch up, so no result depends on the threads.
pub struct Background<W> {
    machine: Machine,
    worker: Arc<Mutex<W>>,
}

fn caught_up<W: Worker>(worker: &Mutex<W>) -> MutexGuard<'_, W> {
    let mut worker = worker.lock().unwrap_or_else(PoisonError::into_inner);
    worker.catch_up();
    worker
}

impl<W: Worker> Background<W> {
    pub fn new(worker: W, machine: Machine) -> Self {
        Self { machine, worker: Arc::new(Mutex::new(worker)) }
    }

    /// Waits for what it has been given so far.
    pub fn caught_up(&self) -> MutexGuard<'_, W> {
        caught_up(&self.worker)
    }

    /// Has it start on that.
    pub fn wake(&self) {
        let worker = self.worker.clone();
        self.machine.meanwhile(move || drop(caught_up(&worker)));
    }

    /// Has an idle thread free its memory.
    pub fn discard(self) {
        let Self { machine, worker } = self;
        machine.meanwhile(move || drop(worker));
    }
}
