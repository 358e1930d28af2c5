//! First-class continuations, and the `dynamic-wind` thunks that run between two of them.

use super::dispatch::thence_throw;
use super::{Descriptor, Escape, Next, REGISTERS, Register, Role};
use crate::memory::value::{Closure, Vector};
use crate::{Error, ErrorKind, Value, Vm};

#[unsafe(export_name = "thence_continuation")]
pub(super) static CONTINUATION: Descriptor =
    Descriptor::with_stub(Role::Continuation, REGISTERS + 1, thence_throw);
/// Slots: the steps still to take, the goal, a continuation and a value.
pub(super) static REWIND: Descriptor = Descriptor::new(Role::Frame("rewind", after_thunk), 4);

/// The slots of the vector that stands for one `dynamic-wind`.
pub(super) mod wind {
    pub const BEFORE: usize = 0;
    pub const AFTER: usize = 1;
    pub const OUTER: usize = 2;
    pub const DEPTH: usize = 3;
    pub const HANDLERS: usize = 4;
    pub const PARAMETERS: usize = 5;
}

/// What happens once the thunks have run. All but the first leave by the innermost door.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Resume,
    ThrowOutside,
    Uncaught,
    Interrupted,
}

const GOALS: [Goal; 4] = [Goal::Resume, Goal::ThrowOutside, Goal::Uncaught, Goal::Interrupted];

fn depth(winds: Value) -> i64 {
    winds.as_vector().and_then(|wind| wind.get(wind::DEPTH).as_fixnum()).unwrap_or(0)
}

impl Vm {
    #[inline]
    pub(crate) fn capture(&self) -> Closure {
        self.spill_stack();
        let [segment, top, winds, handlers, parameters] = self.heap.registers().control.get();
        self.heap
            .closure(&CONTINUATION, [segment, top, winds, handlers, parameters, self.door_number()])
    }

    /// Drops the current continuation for this one, and runs no thunk.
    #[inline]
    pub(super) fn reinstate(&self, continuation: Closure) {
        self.clear_stack();
        let slots = continuation.slots();
        let registers = self.heap.registers().control.as_array_of_cells();
        registers.iter().zip(slots).for_each(|(register, slot)| register.set(slot.get()));
    }

    /// Reinstates a continuation if no thunk and no door lies between it and the current one.
    #[inline]
    fn try_reinstate(&self, continuation: Closure) -> bool {
        let near = continuation.get(Register::Winds as usize) == self.register(Register::Winds)
            && continuation.get(REGISTERS) == self.door_number();
        if near {
            self.reinstate(continuation);
        }
        near
    }

    pub(super) fn throw(&self, continuation: Closure, value: Value) -> Next {
        let (winds, door) =
            (continuation.get(Register::Winds as usize), continuation.get(REGISTERS));
        if self.try_reinstate(continuation) {
            Next::Return(value)
        } else if door == self.door_number() {
            self.rewind(winds, Goal::Resume, continuation.value(), value)
        } else if self.is_door_open(door) {
            self.unwind(Goal::ThrowOutside, continuation.value(), value)
        } else {
            let message =
                "this continuation was captured in a call from Rust or C that has returned";
            self.fail_call(Error::new(ErrorKind::General, message, &[]))
        }
    }

    /// Runs the `after` thunks that were entered since the innermost door, and leaves by it.
    pub(super) fn unwind(&self, goal: Goal, continuation: Value, value: Value) -> Next {
        self.rewind(self.door_winds(), goal, continuation, value)
    }

    #[cold]
    fn rewind(&self, target: Value, goal: Goal, continuation: Value, value: Value) -> Next {
        let (mut from, mut to) = (self.register(Register::Winds), target);
        let (mut leaving, mut steps) = (Vec::new(), Value::NIL);
        let outer =
            |winds: Value| winds.as_vector().map_or(Value::NIL, |wind| wind.get(wind::OUTER));
        while from != to {
            if depth(from) >= depth(to) {
                leaving.push(from);
                from = outer(from);
            } else {
                steps = self.heap.cons(self.heap.cons(to, Value::index(wind::BEFORE)), steps);
                to = outer(to);
            }
        }
        for wind in leaving.into_iter().rev() {
            steps = self.heap.cons(self.heap.cons(wind, Value::index(wind::AFTER)), steps);
        }
        self.step(steps, goal, continuation, value)
    }

    /// Calls the next thunk, in the dynamic environment of its `dynamic-wind`.
    fn step(&self, steps: Value, goal: Goal, continuation: Value, value: Value) -> Next {
        let parts = |step: Value| -> Option<(Vector, usize)> {
            Some((step.as_pair()?.car().as_vector()?, step.as_pair()?.cdr().as_index()?))
        };
        let Some(((wind, thunk), rest)) =
            steps.as_pair().and_then(|s| Some((parts(s.car())?, s.cdr())))
        else {
            return self.arrive(goal, continuation, value);
        };
        self.step_outside(wind);
        self.push_frame(&REWIND, [rest, Value::index(goal as usize), continuation, value]);
        self.tail_call(wind.get(thunk), [])
    }

    fn arrive(&self, goal: Goal, continuation: Value, value: Value) -> Next {
        let (held, value_held) = (self.heap.handle(continuation), self.heap.handle(value));
        self.leave(Err(match goal {
            Goal::Resume => {
                self.reinstate(Closure(continuation));
                return Next::Return(value);
            }
            Goal::ThrowOutside => Escape::Throw { continuation: held, value: value_held },
            Goal::Uncaught => Escape::Raised { value: value_held, continuation: Some(held) },
            Goal::Interrupted => Escape::Interrupted { continuation: Some(held) },
        }))
    }

    fn step_outside(&self, wind: Vector) {
        self.set_register(Register::Winds, wind.get(wind::OUTER));
        self.set_register(Register::Handlers, wind.get(wind::HANDLERS));
        self.set_register(Register::Parameters, wind.get(wind::PARAMETERS));
    }

    pub(crate) fn enter_wind(&self, before: Value, after: Value) {
        let [_, _, outer, handlers, parameters] = self.heap.registers().control.get();
        let wind = [before, after, outer, Value::fixnum(depth(outer) + 1), handlers, parameters];
        self.set_register(Register::Winds, self.heap.vector(wind).value());
    }

    /// Leaves the innermost `dynamic-wind`, if there is one, and returns its `after` thunk.
    pub(crate) fn leave_wind(&self) -> Option<Value> {
        let wind = self.register(Register::Winds).as_vector()?;
        self.step_outside(wind);
        Some(wind.get(wind::AFTER))
    }
}

fn after_thunk(vm: &Vm, _: Value) -> Next {
    let [steps, goal, continuation, value] = vm.pop_frame();
    vm.step(steps, GOALS[goal.as_index().unwrap_or(0)], continuation, value)
}
