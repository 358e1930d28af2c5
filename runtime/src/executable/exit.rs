//! The end of a process that is ours: `thence`, or an executable that it built.

use crate::Vm;
use crate::machine::control::Escape;
use crate::machine::foreign::status;
use crate::os::streams::complain;

/// Ends a program whose ports have been flushed. If it has used C, that has its exit handlers run
/// as in any other call, so they can call back.
pub fn exit(vm: &Vm, status: i32) -> ! {
    if status::is_c_in_use() && !vm.foreign.skips_exit_handlers.get() {
        vm.foreign.report_at_exit.set(Some(report));
        // SAFETY: the program vouches for its handlers, as for any C that it calls.
        _ = status::inside_c(vm, || unsafe { libc::exit(status) });
    }
    // SAFETY: it has no precondition.
    unsafe { libc::_exit(status) }
}

/// An error in one handler does not stop the next, but `exit` in one ends the process there.
fn report(vm: &Vm, escape: Escape) {
    let status = if let Escape::Exit(status) = escape { Some(status) } else { None };
    let (_, report) = super::conclude(vm, Err(escape));
    _ = vm.flush_all();
    report.inspect(|report| complain(&report.for_standard_error(&vm.sources)));
    if let Some(status) = status {
        // SAFETY: it has no precondition.
        unsafe { libc::_exit(status) }
    }
}
