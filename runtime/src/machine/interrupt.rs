//! Ctrl-C, SIGTERM and SIGHUP, for a process that is ours: `thence`, or an executable that it built.
//!
//! Each interrupts the program, which unwinds. The last two must also end the process, whatever
//! the program does, so a timer repeats them: the second time to give up an `after` thunk or a
//! write that is stuck, and the third to kill.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicI64, Ordering::SeqCst};

use super::process;
use crate::Vm;
use crate::memory::heap::{Attention, Signal};
use crate::os::signals::{self, Timer};

/// The seconds that a C function has to return, and that output has to be written.
const PATIENCE: i64 = 2;
/// The seconds that `after` thunks have.
const GRACE: i64 = 5;
/// `timeout` signals both its child and the group, and a hang-up comes from the shell and the
/// kernel. So within this many milliseconds, two are one.
const ECHO: i64 = 500;

static VM: OnceLock<Signal> = OnceLock::new();
/// The signal that the process is to die of, or zero.
static ENDING: AtomicI32 = AtomicI32::new(0);
static ARRIVALS: AtomicI32 = AtomicI32::new(0);
static LAST_ARRIVAL: AtomicI64 = AtomicI64::new(0);
static IS_UNHEEDED: AtomicBool = AtomicBool::new(false);
static IS_EDITING: AtomicBool = AtomicBool::new(false);
static IS_CHILD: AtomicBool = AtomicBool::new(false);
static TIMER: Timer = Timer::new();

/// From now on the three signals interrupt the program, and any system call that it waits in.
pub fn catch(vm: &Vm) {
    VM.get_or_init(|| vm.heap.signal());
    // SAFETY: the handlers touch only atomics and make only system calls, but for `give_up`.
    unsafe {
        signals::handle(libc::SIGINT, interrupt);
        signals::handle(libc::SIGTERM, terminate);
        signals::handle(libc::SIGHUP, terminate);
    }
}

extern "C" fn interrupt(_: c_int) {
    VM.get().inspect(|vm| vm.send(Attention::Interrupt));
}

extern "C" fn terminate(signal: c_int) {
    signals::keeping_errno(|| {
        let now = signals::milliseconds();
        if ENDING.compare_exchange(0, signal, SeqCst, SeqCst).is_ok() {
            TIMER.repeat(signal, PATIENCE);
        } else if now - LAST_ARRIVAL.load(SeqCst) < ECHO {
            return;
        }
        LAST_ARRIVAL.store(now, SeqCst);
        let is_editing = IS_EDITING.load(SeqCst);
        let is_stuck = IS_UNHEEDED.swap(true, SeqCst) && !is_editing;
        // A child that C has forked may be meant never to come back to Scheme.
        let belongs_to_c = IS_CHILD.load(SeqCst) && process::is_in_c();
        if ARRIVALS.fetch_add(1, SeqCst) >= 2 || is_stuck || belongs_to_c {
            give_up();
        }
        interrupt(signal);
        if is_editing {
            signals::raise(libc::SIGINT);
        }
    })
}

/// If the flush hangs, the timer's next signal kills.
fn give_up() {
    signals::reset(ENDING.load(SeqCst));
    process::flush_under_c();
    die();
}

/// Whether SIGTERM or SIGHUP has come. Nothing may then pause or prompt, only unwind.
pub fn is_ending() -> bool {
    ENDING.load(SeqCst) != 0
}

/// The program has begun to unwind.
pub(crate) fn heed() {
    if IS_UNHEEDED.swap(false, SeqCst) {
        TIMER.repeat(ENDING.load(SeqCst), GRACE);
    }
}

/// The program has ended, and only its output is left to write.
pub fn before_last_flush(vm: &Vm) {
    vm.take_interrupt();
    if is_ending() {
        TIMER.repeat(ENDING.load(SeqCst), PATIENCE);
    }
}

/// Runs a line editor, which gives up its wait for SIGINT alone. So the other two send it that.
pub fn while_editing<T>(edit: impl FnOnce() -> T) -> T {
    IS_EDITING.store(true, SeqCst);
    let result = edit();
    IS_EDITING.store(false, SeqCst);
    result
}

/// A signal that the parent got is not the child's.
pub(super) extern "C" fn enter_child() {
    IS_CHILD.store(true, SeqCst);
    IS_UNHEEDED.store(false, SeqCst);
    ENDING.store(0, SeqCst);
    ARRIVALS.store(0, SeqCst);
    TIMER.forget();
}

/// Ends the process by the signal: a shell stops its own script only if the child died of it.
pub fn die() {
    let signal = if is_ending() { ENDING.load(SeqCst) } else { libc::SIGINT };
    signals::reset(signal);
    signals::raise(signal);
}
