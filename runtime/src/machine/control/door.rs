//! The one door by which Rust and C call Scheme.
//!
//! A door is a barrier in the continuation. Nothing unwinds through native code: an escape past a
//! door comes out of it as an `Err`, for the host procedure outside to return. Outermost doors all
//! count as the same one, so a later line at the prompt can re-enter an earlier line's continuation.

use super::{Next, Register, dispatch};
use crate::memory::value::Closure;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// Each nested door takes C stack.
const MAX_OPEN_DOORS: usize = 2000;

/// Why a call did not return. A `continuation` is that of the failure, for a backtrace.
#[derive(Clone, Debug)]
pub enum Escape {
    /// No handler inside the door took the object.
    Raised {
        value: Handle,
        continuation: Option<Handle>,
    },
    Interrupted {
        continuation: Option<Handle>,
    },
    Exit(i32),
    /// A continuation from outside the door was called.
    Throw {
        continuation: Handle,
        value: Handle,
    },
}

pub(super) struct Door {
    /// The continuation of the call that opened it.
    outside: Handle,
    /// The number of the door outside that.
    outer_number: Value,
}

impl Vm {
    /// Calls a procedure under the current handlers. This is a safepoint.
    pub fn call(&self, procedure: &Handle, arguments: &[Handle]) -> Result<Handle, Escape> {
        self.through_door(|| self.tail_call(procedure.get(), arguments.iter().map(Handle::get)))
    }

    /// Like `call`, but whatever the procedure raises and does not catch comes back as an `Err`.
    pub fn call_unhandled(
        &self,
        procedure: &Handle,
        arguments: &[Handle],
    ) -> Result<Handle, Escape> {
        self.through_door(|| {
            self.set_register(Register::Handlers, Value::NIL);
            self.tail_call(procedure.get(), arguments.iter().map(Handle::get))
        })
    }

    pub(super) fn through_door(&self, start: impl FnOnce() -> Next) -> Result<Handle, Escape> {
        let control = &self.control;
        let open = control.doors.borrow().len();
        if open >= MAX_OPEN_DOORS {
            let message = format!(
                "calls from Rust or C into Scheme are nested more than {MAX_OPEN_DOORS} deep"
            );
            return Err(self.escape(Error::new(ErrorKind::Limit, message, &[])));
        }
        let outside = self.heap.handle(self.capture());
        control.doors.borrow_mut().push(Door { outside, outer_number: self.door_number() });
        if open > 0 {
            control.doors_opened.set(control.doors_opened.get() + 1);
            self.heap.registers().door_number.set(Value::fixnum(control.doors_opened.get()));
        }
        self.set_register(Register::Segment, Value::NIL);
        self.set_register(Register::SegmentTop, Value::ZERO);
        let call_in_progress = self.heap.registers().argc.replace(0);

        dispatch::run(self, start);

        self.heap.registers().argc.set(call_in_progress);
        let door = control.doors.borrow_mut().pop().expect("the door is still open");
        self.heap.registers().door_number.set(door.outer_number);
        self.reinstate(Closure(door.outside.get()));
        control.outcome.take().expect("what halts leaves an outcome")
    }

    #[cold]
    pub(super) fn leave(&self, outcome: Result<Handle, Escape>) -> Next {
        self.control.outcome.set(Some(outcome));
        Next::Halt
    }

    #[inline]
    pub(super) fn door_number(&self) -> Value {
        self.heap.registers().door_number.get()
    }

    pub(super) fn is_door_open(&self, number: Value) -> bool {
        self.control.doors.borrow().iter().any(|door| door.outer_number == number)
    }

    pub(super) fn door_winds(&self) -> Value {
        let doors = self.control.doors.borrow();
        doors
            .last()
            .map_or(Value::NIL, |door| Closure(door.outside.get()).get(Register::Winds as usize))
    }
}
