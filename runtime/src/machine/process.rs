//! A `Vm` that has the process to itself, and so answers for its output when C forks or never
//! returns.

use std::cell::Cell;

use super::foreign::status;
use super::interrupt;
use crate::Vm;

thread_local! {
    static OWNER: Cell<Option<&'static Vm>> = const { Cell::new(None) };
}

pub fn own(vm: &'static Vm) {
    OWNER.set(Some(vm));
    // SAFETY: the flush runs as any C may, and the other touches only atomics.
    unsafe {
        libc::pthread_atfork(Some(flush_under_c), None, Some(interrupt::enter_child));
        libc::atexit(flush_under_c);
    }
}

/// Whether this is the program's thread, and a C function is running on it.
pub(super) fn is_in_c() -> bool {
    OWNER.get().is_some() && status::is_inside()
}

/// Writes out every port if C is running, since none can be in use then. Before a `fork`, that
/// keeps both processes from writing the same bytes.
pub(super) extern "C" fn flush_under_c() {
    if let Some(vm) = OWNER.get().filter(|_| status::is_inside()) {
        vm.standard.flush_unasked(&vm.heap);
    }
}
