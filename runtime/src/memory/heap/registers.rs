//! The machine state that native code reaches through its `vm` pointer.

use std::cell::Cell;
use std::mem::offset_of;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering::SeqCst};

use super::{Mapping, WORD};
use crate::memory::value::Value;
use crate::memory::value::layout::*;

/// A reason to leave native code at the next safepoint.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Attention {
    Collect = 1,
    Interrupt = 2,
    /// The compiler has finished a batch.
    Install = 4,
    /// The profiler wants a sample.
    Sample = 8,
}

/// While native code runs, `hp`, `sp`, `closure` and `argc` are in the processor instead.
#[repr(C)]
pub(crate) struct Registers {
    /// Safepoints compare against these limits, so zeroing them asks for attention.
    pub heap_limit: AtomicUsize,
    pub stack_limit: AtomicUsize,
    /// Native code's remembered slots: a chain of (slot, next) in the nursery.
    pub remembered: Cell<*const [usize; 2]>,
    pub hp: Cell<usize>,
    pub sp: Cell<*mut Value>,
    pub closure: Cell<Value>,
    /// The number of arguments in the low half, and the call's site in the high half.
    pub argc: Cell<u64>,
    pub arguments: Cell<*mut Value>,
    /// The `Vm`, for native code to give to the Rust that it calls.
    pub host: Cell<*const ()>,
    /// Just past the stack's bottom frame.
    pub stack_base: Cell<*mut Value>,
    /// What a continuation holds: see `control::Register`.
    pub control: Cell<[Value; CONTROL_REGISTERS as usize]>,
    /// The number of the innermost door: zero for the outermost, and otherwise never used twice.
    pub door_number: Cell<Value>,
    attention: AtomicU8,
}

const _: () = {
    assert!(offset_of!(Registers, heap_limit) == HEAP_LIMIT_WORD as usize * WORD);
    assert!(offset_of!(Registers, stack_limit) == STACK_LIMIT_WORD as usize * WORD);
    assert!(offset_of!(Registers, remembered) == REMEMBERED_WORD as usize * WORD);
    assert!(offset_of!(Registers, hp) == HP_WORD as usize * WORD);
    assert!(offset_of!(Registers, sp) == SP_WORD as usize * WORD);
    assert!(offset_of!(Registers, closure) == SELF_WORD as usize * WORD);
    assert!(offset_of!(Registers, argc) == ARGC_WORD as usize * WORD);
    assert!(offset_of!(Registers, arguments) == ARGUMENTS_WORD as usize * WORD);
    assert!(offset_of!(Registers, host) == HOST_WORD as usize * WORD);
    assert!(offset_of!(Registers, stack_base) == STACK_BASE_WORD as usize * WORD);
    assert!(offset_of!(Registers, control) == CONTROL_WORD as usize * WORD);
    assert!(offset_of!(Registers, door_number) == DOOR_WORD as usize * WORD);
};

impl Registers {
    pub fn request(&self, reason: Attention) {
        self.attention.fetch_or(reason as u8, SeqCst);
        self.heap_limit.store(0, SeqCst);
        self.stack_limit.store(0, SeqCst);
    }

    #[inline]
    pub fn wants(&self, reason: Attention) -> bool {
        self.attention.load(SeqCst) & reason as u8 != 0
    }

    /// Withdraws a request, and tells whether there was one.
    pub fn take(&self, reason: Attention) -> bool {
        self.wants(reason) && self.attention.fetch_and(!(reason as u8), SeqCst) != 0
    }

    /// Raises the limits again, unless a request is still open.
    pub fn set_limits(&self, heap: usize, stack: usize) {
        self.heap_limit.store(heap, SeqCst);
        self.stack_limit.store(stack, SeqCst);
        if self.attention.load(SeqCst) != 0 {
            self.heap_limit.store(0, SeqCst);
            self.stack_limit.store(0, SeqCst);
        }
    }
}

/// Asks a `Vm` for attention. It may outlive the `Vm`, and is safe to use in a signal handler.
#[derive(Clone)]
pub struct Signal(Arc<Mapping>);

impl Signal {
    pub(super) fn new(nursery: Arc<Mapping>) -> Signal {
        Signal(nursery)
    }

    pub fn send(&self, reason: Attention) {
        // SAFETY: the mapping is alive and starts with the registers; `request` touches only atomics.
        unsafe { &*(self.0.start() as *const Registers) }.request(reason)
    }
}
