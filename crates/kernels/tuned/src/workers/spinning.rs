//! Keeps threads awake between the phases of a step.
//!
//! Rayon puts a thread to sleep after some microseconds without work, and waking it can take as long as stepping a
//! thousand people. So threads look for work a while longer, as those of OpenMP do.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, Yield};

const PATIENCE: Duration = Duration::from_millis(1);

/// After this many looks, any other process gets the core.
const LOOKS_PER_TURN: usize = 32;

thread_local! {
    /// Whether this thread is in the middle of something that must not wait for it to linger.
    static IS_ENGAGED: Cell<bool> = const { Cell::new(false) };
}

fn engaged(work: impl FnOnce()) {
    let before = IS_ENGAGED.replace(true);
    work();
    IS_ENGAGED.set(before);
}

/// Does the pool's jobs until `is_done`, or until there has been none for a while.
fn help_until(is_done: impl Fn() -> bool) {
    let mut idle_since = None;
    loop {
        for _ in 0..LOOKS_PER_TURN {
            if is_done() {
                return;
            }
            match rayon::yield_now() {
                Some(Yield::Executed) => idle_since = None,
                _ => std::hint::spin_loop(),
            }
        }
        if idle_since.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            return;
        }
        std::thread::yield_now();
    }
}

/// Has this thread go on looking for work after its present job.
pub fn linger() {
    if !IS_ENGAGED.get() {
        rayon::spawn(|| {
            if !IS_ENGAGED.get() {
                engaged(|| help_until(|| false));
            }
        });
    }
}

pub fn join(pool: &ThreadPool, first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    // Rayon's own latch orders the results. This only says when to go and look at it.
    let is_done = AtomicBool::new(false);
    pool.install(|| {
        engaged(|| {
            rayon::join(
                || {
                    first();
                    help_until(|| is_done.load(Relaxed));
                },
                || {
                    second();
                    is_done.store(true, Relaxed);
                    linger();
                },
            );
        });
    });
}
