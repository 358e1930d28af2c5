//! Dispositions, masks and timers. All of it may be used in a signal handler.

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::{mem, ptr};

pub type Handler = extern "C" fn(c_int);

pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the call only fills it.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

/// The signal then interrupts system calls. One that the process was started with ignored, as
/// under `nohup` or in a shell script's background job, stays ignored.
///
/// # Safety
/// `handler` must be fit to run between any two instructions.
pub unsafe fn handle(signal: c_int, handler: Handler) {
    if !is_ignored(signal) {
        // SAFETY: all zeros is a valid `sigaction`, with no flags.
        unsafe {
            let action = libc::sigaction { sa_sigaction: handler as usize, ..mem::zeroed() };
            libc::sigaction(signal, &action, ptr::null_mut());
        }
    }
}

/// Makes a write to a closed pipe, or past `ulimit -f`, fail and not kill. The signals are caught,
/// since the programs that this one starts would go on ignoring them.
pub fn survive_failed_writes() {
    extern "C" fn pass(_: c_int) {}
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: the handler does nothing.
        unsafe { handle(signal, pass) };
    }
}

/// Gives the signal its default action, even within its own handler.
pub fn reset(signal: c_int) {
    // SAFETY: the set is made before it is used, and the other pointer is null.
    unsafe {
        let mut only = mem::zeroed();
        libc::sigemptyset(&mut only);
        libc::sigaddset(&mut only, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &only, ptr::null_mut());
    }
}

/// Runs a child and waits for it, which cannot be done while SIGCHLD is ignored.
pub fn awaiting_child<T>(run: impl FnOnce() -> T) -> T {
    let was_ignored = is_ignored(libc::SIGCHLD);
    // SAFETY: the call takes no pointer.
    let set = |action| was_ignored.then(|| unsafe { libc::signal(libc::SIGCHLD, action) });
    set(libc::SIG_DFL);
    let result = run();
    set(libc::SIG_IGN);
    result
}

pub(crate) fn raise(signal: c_int) {
    // SAFETY: the call takes no pointer.
    unsafe { libc::raise(signal) };
}

/// Every thread of ours is started within this, and so never takes a signal. Signals are for the
/// program's thread, which may have blocked one, or be waiting for one to interrupt a call.
pub fn blocked<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: each pointer is null or to one set, for which all zeros is valid.
    let before = unsafe {
        let [mut all, mut before]: [libc::sigset_t; 2] = mem::zeroed();
        libc::sigfillset(&mut all);
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL] {
            libc::sigdelset(&mut all, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        before
    };
    let started = start();
    // SAFETY: as above.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut()) };
    started
}

/// Sends one signal over and over. It is not `alarm`, which is the program's to use.
pub(crate) struct Timer(AtomicI32);

impl Timer {
    const NONE: c_int = -1;

    pub const fn new() -> Timer {
        Timer(AtomicI32::new(Timer::NONE))
    }

    /// Starts the period anew. Only the first `signal` counts.
    pub fn repeat(&self, signal: c_int, seconds: i64) {
        let period = libc::timespec { tv_sec: seconds, tv_nsec: 0 };
        let times = libc::itimerspec { it_interval: period, it_value: period };
        // SAFETY: the structures are the kernel's, whose name for a timer is an `int`. The C
        // library's own wrapper may allocate.
        unsafe {
            if self.0.load(SeqCst) == Timer::NONE {
                let mut event: libc::sigevent = mem::zeroed();
                (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_SIGNAL, signal);
                libc::syscall(libc::SYS_timer_create, libc::CLOCK_MONOTONIC, &event, &self.0);
            }
            let no_answer = ptr::null_mut::<libc::itimerspec>();
            libc::syscall(libc::SYS_timer_settime, self.0.load(SeqCst), 0, &times, no_answer);
        }
    }

    /// For the child of a `fork`, which has none of its parent's timers.
    pub fn forget(&self) {
        self.0.store(Timer::NONE, SeqCst);
    }
}

/// By a clock that never goes back.
pub(crate) fn milliseconds() -> i64 {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to one `timespec`.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut now) };
    now.tv_sec * 1000 + now.tv_nsec / 1_000_000
}

/// A handler must leave `errno` as it found it.
pub(crate) fn keeping_errno(body: impl FnOnce()) {
    // SAFETY: this is the address of this thread's `errno`.
    unsafe {
        let errno = libc::__errno_location();
        let before = errno.read();
        body();
        errno.write(before);
    }
}
