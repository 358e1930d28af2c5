//! What surrounds every call of C. Compiled stubs do the same in line, with `c/foreign.h`.

use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU32};

use crate::data::number;
use crate::machine::control::Escape;
use crate::machine::primitive::Arity;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// It is the process's and not the `Vm`'s, since C may call back on any thread and at any time.
#[repr(C)]
pub(crate) struct Status {
    /// While C runs: the arguments that only a stub holds, ending in a zero. Otherwise null.
    pub(super) inside: AtomicPtr<Value>,
    errno_at: AtomicPtr<i32>,
    /// The start and the end of what waits in the buffer of C's `stdout`.
    unwritten: AtomicPtr<[usize; 2]>,
    /// As the last call left it. Our own system calls do not disturb this copy.
    pub errno: AtomicI32,
    /// The bits of `Trouble`.
    trouble: AtomicU32,
}

#[unsafe(export_name = "thence_c_status")]
pub(crate) static STATUS: Status = Status {
    inside: AtomicPtr::new(ptr::null_mut()),
    errno_at: AtomicPtr::new(ptr::null_mut()),
    unwritten: AtomicPtr::new(ptr::null_mut()),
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

/// Where `_IO_write_base` lies in glibc's `FILE`. Its `putc` macro makes that part of the ABI.
const WRITE_BASE_OFFSET: usize = 32;

/// Must precede a call of C on this thread.
pub(super) fn start() {
    // SAFETY: both are the C library's own, and last as long as this thread.
    let (errno, file) = unsafe { (libc::__errno_location(), stdout) };
    STATUS.errno_at.store(errno, Relaxed);
    STATUS.unwritten.store(file.wrapping_byte_add(WRITE_BASE_OFFSET).cast(), Relaxed);
}

pub(super) fn report(trouble: Trouble) {
    STATUS.trouble.fetch_or(trouble as u32, Relaxed);
}

pub(crate) fn is_inside() -> bool {
    !STATUS.inside.load(Relaxed).is_null()
}

pub(super) fn is_troubled() -> bool {
    STATUS.trouble.load(Relaxed) != 0
}

pub(super) fn postpone(vm: &Vm, escape: Escape) {
    vm.foreign.waiting.replace(Some(escape));
    report(Trouble::Escaped);
}

/// Runs C, which may call back and so collect.
pub(super) fn inside_c<T>(vm: &Vm, call: impl FnOnce() -> T) -> Result<T, Escape> {
    // A failure here is met again by the port's next write.
    _ = vm.flush_stdout();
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

/// Keeps what C prints in order with what Scheme does.
pub(super) fn pass_output(vm: &Vm) {
    // SAFETY: `start` has made it point into `stdout`, which is never freed.
    unsafe {
        let [start, end] = STATUS.unwritten.load(Relaxed).read_volatile();
        if start != end {
            _ = vm.flush_stdout();
            libc::fflush(stdout);
        }
    }
}

/// Writes out what C's own streams hold, as `exit` would.
pub(crate) fn flush_streams() {
    if !STATUS.unwritten.load(Relaxed).is_null() {
        // SAFETY: null stands for all streams.
        unsafe { libc::fflush(ptr::null_mut()) };
    }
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
pub fn stub_symbols() -> [(&'static str, usize); 3] {
    [
        ("thence_c_status", &raw const STATUS as usize),
        ("thence_c_settle", thence_c_settle as *const () as usize),
        ("thence_c_integer", thence_c_integer as *const () as usize),
    ]
}
