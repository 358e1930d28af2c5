//! The primitives that pLisp needs, and cannot have from Scheme.

mod equal;
mod foreign;
mod format;

use std::time::Duration;

use crate::machine::primitive::primitives;
use crate::memory::value::{Str, Symbol};
use crate::print::plisp::{as_exception, print, source, symbol, text};
use crate::{Value, Vm};

primitives! {
    /// Tells whether the arguments are the same to pLisp's `eq`.
    "%plisp-eq" (a b) => equal::equal;
    /// Returns the text that pLisp prints for a value, as seen from a package.
    "%plisp-text" (object package) => |vm: &Vm, object: Value, package: Str| print(vm, object, &package.text(), usize::MAX).map(|text| vm.heap.string(&text));
    /// Returns pLisp source that reads as the form in a package.
    "%plisp-source" (form package) => |vm: &Vm, form: Value, package: Str| source(vm, form, &package.text()).map(|text| vm.heap.string(&text));
    /// Returns the text of a string of either kind, or `#f`.
    "%plisp-string" (object) => |vm: &Vm, object: Value| text(object).map_or(Value::FALSE, |text| vm.heap.string(&text).value());
    /// Returns the pLisp symbol that has this name when it is read in a package.
    "%plisp-intern" (name package) => |vm: &Vm, name: Str, package: Str| symbol::intern(vm, &name.text(), &package.text());
    /// Returns the package of a pLisp symbol, or `#f` if that is CORE.
    "%plisp-package" (symbol) => |vm: &Vm, of: Symbol| symbol::split(of.name()).0.map_or(Value::FALSE, |package| vm.heap.string(package).value());
    /// Returns a new pLisp symbol.
    "%plisp-gensym" () => symbol::generate;
    /// Returns what was raised as a pLisp exception.
    "%plisp-exception" (raised) => |vm: &Vm, raised: Value| as_exception(vm, raised);
    /// Returns the text that C's `printf` would write.
    "%plisp-format" (control arguments) => format::format;
    /// Writes text to a file descriptor.
    "%plisp-write" (descriptor text) => format::write;
    /// Opens a shared library.
    "%plisp-open" (name) => foreign::open;
    /// Calls a C function. What it stores through pointers goes back into `arguments`.
    "%plisp-call" (libraries name result types arguments) => foreign::call;
    /// Returns the seconds of processor time that the process has used.
    "%processor-time" () => |_: &Vm| processor_time().as_secs_f64();
    /// Returns the number of bytes that have been allocated.
    "%allocated" () => |vm: &Vm| vm.heap.stats().allocated_bytes as usize;
    /// Makes reports of uncaught exceptions speak pLisp.
    "%plisp-select!" () => |vm: &Vm| vm.dialect.is_plisp.set(true);
}

fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only fills in `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
