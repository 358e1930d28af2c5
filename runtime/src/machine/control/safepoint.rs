//! Safepoints: where the collectors run, the stack overflows and Ctrl-C is taken.
//!
//! Native code only tests the limits. When one is passed it hands over to the interpreter, which
//! knows the live variables and pushes them as a snapshot frame. Everything is then in frames.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

use super::{Descriptor, Escape, Next, Role};
use crate::machine::code::{Loaded, Position};
use crate::machine::{interpreter, interrupt};
use crate::memory::heap::Attention;
use crate::memory::value::Vector;
use crate::{Error, Value, Vm};

/// Slot: a snapshot.
pub(super) static SNAPSHOT: Descriptor = Descriptor::new(Role::Frame("snapshot", resume), 1);

/// A procedure stopped between two statements: its descriptor, the position, and the values of the
/// variables that are live there. After a failure in native code the values are missing.
#[derive(Clone, Copy)]
pub(crate) struct Snapshot(pub(super) Vector);

impl Snapshot {
    pub fn procedure(&self) -> &Loaded {
        // SAFETY: `push_snapshot` put a descriptor's word there.
        let descriptor = unsafe { Descriptor::from_word(self.0.get(0)) };
        descriptor.procedure().expect("a snapshot is of lifted code")
    }

    pub fn position(self) -> Position {
        Position::unpack(self.0.get(1).as_fixnum().unwrap_or(0) as u64)
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.0.iter().skip(2)
    }
}

fn resume(vm: &Vm, _: Value) -> Next {
    let [snapshot] = vm.pop_frame();
    interpreter::resume_snapshot(vm, Snapshot(Vector(snapshot)))
}

impl Vm {
    #[inline]
    pub(crate) fn needs_attention(&self) -> bool {
        let registers = self.heap.registers();
        registers.hp.get() >= registers.heap_limit.load(Relaxed)
            || registers.sp.get() as usize >= registers.stack_limit.load(Relaxed)
    }

    pub(crate) fn push_snapshot(
        &self,
        procedure: &Loaded,
        position: Position,
        values: impl Iterator<Item = Value>,
    ) {
        let head = [procedure.descriptor().word(), Value::fixnum(position.pack() as i64)];
        let items: Vec<Value> = head.into_iter().chain(values).collect();
        self.push_frame(&SNAPSHOT, [self.heap.vector(items).value()]);
    }

    /// Does whatever has asked for attention, then returns to the top frame. A debugger's Ctrl-C is
    /// left for the next safepoint if that `is_better`.
    pub(crate) fn attend(&self, is_better: &dyn Fn() -> bool) -> Next {
        let registers = self.heap.registers();
        let is_full = registers.sp.get() as usize >= self.control.stack.limit;
        let too_deep = is_full.then(|| self.overflow().err()).flatten();
        let due =
            registers.take(Attention::Collect) || registers.hp.get() >= self.heap.native_limit();
        let fits = !due || self.collect(false);
        if registers.take(Attention::Install) {
            let compiler = self.units.compiler.borrow().clone();
            compiler.inspect(|compiler| compiler.install());
        }
        if registers.take(Attention::Sample) {
            self.take_sample();
        }
        self.reset_limits();
        if registers.wants(Attention::Interrupt) && !(self.has_debugger() && is_better()) {
            let paused = if interrupt::is_ending() { None } else { self.pause_for_interrupt() };
            return paused
                .unwrap_or_else(|| self.pass_on(Escape::Interrupted { continuation: None }));
        }
        match too_deep {
            Some(error) => self.fail(error),
            None if fits => is_full
                .then(|| self.pause_for_depth())
                .flatten()
                .unwrap_or(Next::Return(Value::UNSPECIFIED)),
            None => self.fail(Error::out_of_memory(self.heap.max_bytes())),
        }
    }

    /// Withdraws a pending Ctrl-C, and tells whether there was one.
    pub fn take_interrupt(&self) -> bool {
        let pending = self.heap.registers().take(Attention::Interrupt);
        interrupt::heed();
        self.reset_limits();
        pending
    }

    fn reset_limits(&self) {
        self.heap.registers().set_limits(self.heap.native_limit(), self.control.stack.limit);
    }

    /// Collects the nursery, and the old space too if `full` or if it is due. Returns false if
    /// what is alive exceeds the heap's limit. This is a safepoint: a plain primitive may not call it.
    pub fn collect(&self, full: bool) -> bool {
        let roots: [&[Cell<Value>]; 2] =
            [self.stack_words(), self.heap.registers().control.as_array_of_cells()];
        let before = self.heap.stats().full_collections;
        let mut fits = self.heap.collect(&roots, full);
        let were_cut = self.cut_surviving_origins();
        if self.heap.stats().full_collections > before {
            let has_let_go = self.control.latest_deep.release() || were_cut;
            if has_let_go && (full || !fits) {
                fits = self.heap.collect(&roots, true);
            }
        }
        self.heap.registers().take(Attention::Collect);
        self.reset_limits();
        fits
    }
}
