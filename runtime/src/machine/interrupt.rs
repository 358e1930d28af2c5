//! Ctrl-C, for a process that is ours: `thence` itself, or an executable that it built.

use std::ffi::c_int;
use std::sync::OnceLock;
use std::{mem, ptr};

use crate::Vm;
use crate::memory::heap::{Attention, Signal};

/// From now on Ctrl-C interrupts the program, and any system call that it waits in. A process that
/// was started with the signal ignored, as a shell script's background job is, goes on ignoring it.
pub fn catch(vm: &Vm) {
    static SIGNAL: OnceLock<Signal> = OnceLock::new();
    extern "C" fn interrupt(_: c_int) {
        SIGNAL.get().inspect(|signal| signal.send(Attention::Interrupt));
    }

    SIGNAL.get_or_init(|| vm.heap.signal());
    // SAFETY: all zeros is a valid `sigaction`, with no flags. The handler touches only atomics.
    unsafe {
        let [mut inherited, mut action]: [libc::sigaction; 2] = mem::zeroed();
        libc::sigaction(libc::SIGINT, ptr::null(), &mut inherited);
        if inherited.sa_sigaction != libc::SIG_IGN {
            action.sa_sigaction = interrupt as extern "C" fn(c_int) as usize;
            libc::sigaction(libc::SIGINT, &action, ptr::null_mut());
        }
    }
}

/// Ends the process by the signal: a shell stops its own script only if the child died of it.
pub fn die() {
    // SAFETY: neither call takes a pointer.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::raise(libc::SIGINT);
    }
}
