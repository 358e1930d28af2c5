//! What surrounds every call of C. Compiled stubs do the same in line, with `c/foreign.h`.

use std::cell::Cell;
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicU32};

use super::callback;
use crate::data::number;
use crate::machine::control::Escape;
use crate::machine::primitive::Arity;
use crate::machine::streams::STDOUT;
use crate::port::Port;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// It is the process's and not the `Vm`'s, since C may call back on any thread and at any time.
#[repr(C)]
pub(crate) struct Status {
    /// While C runs: the arguments that only a stub holds, ending in a zero. Otherwise null.
    pub(super) inside: AtomicPtr<Value>,
    errno_at: AtomicPtr<i32>,
    /// C's `stdout`, once C is in use.
    c_output: AtomicPtr<File>,
    /// Whether Scheme's standard output may hold something.
    scheme_has_written: AtomicPtr<Cell<bool>>,
    /// As the last call left it. Our own system calls do not disturb this copy.
    pub errno: AtomicI32,
    /// The bits of `Trouble`.
    trouble: AtomicU32,
}

#[unsafe(export_name = "thence_c_status")]
pub(crate) static STATUS: Status = Status {
    inside: AtomicPtr::new(ptr::null_mut()),
    errno_at: AtomicPtr::new(ptr::null_mut()),
    c_output: AtomicPtr::new(ptr::null_mut()),
    scheme_has_written: AtomicPtr::new(ptr::null_mut()),
    errno: AtomicI32::new(0),
    trouble: AtomicU32::new(0),
};

#[derive(Clone, Copy)]
pub(super) enum Trouble {
    Escaped = 1,
    OtherThread = 2,
    Stale = 4,
}

unsafe extern "C" {
    static stdout: *mut libc::FILE;
}

/// The start of glibc's `FILE`, which its `putc` macro has made part of the ABI.
#[repr(C)]
struct File {
    before: [usize; 4],
    /// The start and the end of what waits in the buffer.
    unwritten: [usize; 2],
    between: [usize; 18],
    /// Above zero if it takes wide characters, which wait elsewhere.
    mode: i32,
}

/// Whether C is running where it may not call back: in the middle of a primitive.
static IS_CONFINED: AtomicBool = AtomicBool::new(false);

/// Must precede a call of C on this thread.
fn start(vm: &Vm) {
    let port = vm.standard.port(STDOUT);
    let flag = port.as_ref().and_then(|port| port.as_resource::<Port>()?.is_touched());
    let flag = flag.expect("standard output is an output port");
    STATUS.scheme_has_written.store(ptr::from_ref(flag).cast_mut(), Relaxed);
    // SAFETY: both are the C library's own, and last as long as this thread.
    let (errno, file) = unsafe { (libc::__errno_location(), stdout) };
    STATUS.errno_at.store(errno, Relaxed);
    STATUS.c_output.store(file.cast(), Relaxed);
}

pub(crate) fn is_c_in_use() -> bool {
    !STATUS.c_output.load(Relaxed).is_null()
}

pub(super) fn report(trouble: Trouble) {
    STATUS.trouble.fetch_or(trouble as u32, Relaxed);
}

pub(crate) fn is_inside() -> bool {
    !STATUS.inside.load(Relaxed).is_null() || IS_CONFINED.load(Relaxed)
}

fn is_troubled() -> bool {
    STATUS.trouble.load(Relaxed) != 0
}

pub(super) fn postpone(vm: &Vm, escape: Escape) {
    vm.foreign.waiting.replace(Some(escape));
    report(Trouble::Escaped);
}

/// Runs C that may print, and whose callbacks are refused. A library's constructors are such C.
pub(crate) fn confined<T>(vm: &Vm, call: impl FnOnce() -> T) -> T {
    start(vm);
    give_output(vm);
    IS_CONFINED.store(true, Relaxed);
    let result = call();
    IS_CONFINED.store(false, Relaxed);
    pass_output(vm);
    result
}

/// Runs C, which may call back and so collect.
pub(crate) fn inside_c<T>(vm: &Vm, call: impl FnOnce() -> T) -> Result<T, Escape> {
    give_output(vm);
    let mut nothing = Value::ZERO;
    // SAFETY: this is the address of this thread's `errno`.
    let errno = unsafe { libc::__errno_location() };
    STATUS.inside.store(&raw mut nothing, Relaxed);
    // SAFETY: as above.
    unsafe { errno.write(STATUS.errno.load(Relaxed)) };
    let result = call();
    // SAFETY: as above.
    STATUS.errno.store(unsafe { errno.read() }, Relaxed);
    STATUS.inside.store(ptr::null_mut(), Relaxed);
    pass_output(vm);
    take_trouble(vm).map(|()| result)
}

/// Writes out what Scheme has printed, before C can.
fn give_output(vm: &Vm) {
    // SAFETY: `start` has made it point into this `Vm`'s port.
    let has_written = unsafe { &*STATUS.scheme_has_written.load(Relaxed) };
    if has_written.get() {
        // A failure here is met again by the port's next write.
        has_written.set(vm.flush_stdout().is_err());
    }
}

/// Writes out what C has printed, before Scheme can.
pub(super) fn pass_output(vm: &Vm) {
    let file = STATUS.c_output.load(Relaxed);
    // SAFETY: `start` has made it point to `stdout`, which is never freed.
    unsafe {
        let [start, end] = (&raw const (*file).unwritten).read_volatile();
        if start != end || (*file).mode > 0 {
            give_output(vm);
            libc::fflush(file.cast());
        }
    }
}

/// Writes out what C's own streams hold, as `exit` would.
pub(crate) fn flush_streams() {
    if is_c_in_use() {
        // SAFETY: null stands for all streams.
        unsafe { libc::fflush(ptr::null_mut()) };
    }
}

/// Runs a callback. An exit handler's trouble cannot wait for C to return, so it is reported at once.
pub(super) fn calling_back(vm: &Vm, run: impl FnOnce()) {
    let report = vm.foreign.report_at_exit.take();
    let settle = || _ = report.map(|report| take_trouble(vm).map_err(|escape| report(vm, escape)));
    settle();
    if !is_troubled() {
        run();
        give_output(vm);
    }
    settle();
    vm.foreign.report_at_exit.set(report);
}

fn take_trouble(vm: &Vm) -> Result<(), Escape> {
    if !is_troubled() {
        return Ok(());
    }
    let message = match STATUS.trouble.swap(0, Relaxed) & Trouble::OtherThread as u32 {
        0 => "C called back a procedure that Scheme no longer holds",
        _ => "C called back from another thread, which is refused",
    };
    let escape = vm.foreign.waiting.take();
    Err(escape.unwrap_or_else(|| vm.escape(Error::new(ErrorKind::General, message, &[]))))
}

/// For a stub: returns `#f`, or a procedure that goes on with an escape.
#[unsafe(no_mangle)]
extern "C" fn thence_c_settle(vm: &Vm) -> Value {
    pass_output(vm);
    if !is_troubled() {
        return Value::FALSE;
    }
    let resume = |vm: &Vm, _: &[Handle]| take_trouble(vm).map(|()| Handle::immediate(Value::ZERO));
    let arity = Arity { min: 0, max: None };
    vm.foreign.resume.get_or_init(|| vm.host_procedure("callback", arity, resume)).get()
}

#[unsafe(no_mangle)]
extern "C" fn thence_c_integer(vm: &Vm, word: u64, signed: bool) -> Value {
    if signed { number::from_i64(&vm.heap, word as i64) } else { number::from_u64(&vm.heap, word) }
}

/// What stubs refer to by name.
pub fn stub_symbols() -> [(&'static str, usize); 4] {
    [
        ("thence_c_receive", callback::receive as *const () as usize),
        ("thence_c_status", &raw const STATUS as usize),
        ("thence_c_settle", thence_c_settle as *const () as usize),
        ("thence_c_integer", thence_c_integer as *const () as usize),
    ]
}
