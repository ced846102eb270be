//! Records the address of every instruction that some work executes, with the CPU's trap flag. It needs
//! no counters and no emulator, so it sees AVX-512 and the C library too, at some microseconds each.

use std::arch::asm;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};

const CAPACITY: usize = 1 << 21;
const TRAP_FLAG: u64 = 1 << 8;

static ADDRESSES: [AtomicU64; CAPACITY] = [const { AtomicU64::new(0) }; CAPACITY];
static LEN: AtomicUsize = AtomicUsize::new(0);
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

extern "C" fn record(_: libc::c_int, _: *mut libc::siginfo_t, context: *mut libc::ucontext_t) {
    // SAFETY: with `SA_SIGINFO`, the third argument is the interrupted thread's context.
    let address = unsafe { (*context).uc_mcontext.gregs[libc::REG_RIP as usize] };
    if let Some(slot) = ADDRESSES.get(LEN.fetch_add(1, Relaxed)) {
        slot.store(address as u64, Relaxed);
    }
}

/// The addresses that this thread runs through during `work`.
pub fn trace(work: impl FnOnce()) -> Result<Vec<u64>> {
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: zeros are a valid `sigaction`, and the handler touches only atomics.
    let status = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (record as *const () as usize, libc::SA_SIGINFO);
        libc::sigaction(libc::SIGTRAP, &action, std::ptr::null_mut())
    };
    ensure!(status == 0, "cannot handle SIGTRAP: {}", std::io::Error::last_os_error());

    LEN.store(0, Relaxed);
    // SAFETY: the stack ends as it began, and the traps that follow have a handler.
    unsafe { asm!("pushfq", "or [rsp], {}", "popfq", in(reg) TRAP_FLAG) };
    work();
    // SAFETY: the stack ends as it began.
    unsafe { asm!("pushfq", "and [rsp], {}", "popfq", in(reg) !TRAP_FLAG) };

    let len = LEN.load(Relaxed);
    ensure!((1..=CAPACITY).contains(&len), "{len} instructions were traced, not 1 to {CAPACITY}");
    Ok(ADDRESSES[..len].iter().map(|address| address.load(Relaxed)).collect())
}
