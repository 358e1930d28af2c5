//! Runs whatever is not native code, until native code can take over again.

use std::cell::{Cell, Ref};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use super::descriptor::HostBody;
use super::raise::PASSED_ON;
use super::{Descriptor, NativeCode, Role};
use crate::machine::code::Position;
use crate::machine::interpreter;
use crate::machine::primitive::{Output, flag};
use crate::memory::value::Closure;
use crate::{Error, ErrorKind, Handle, Primitive, Result, Value, Vm};

// The stubs of `c/stubs.c`. Rust takes their addresses, and calls only `thence_enter`.
unsafe extern "C" {
    fn thence_enter(registers: *const (), code: NativeCode);
    pub(super) fn thence_host_call();
    pub(super) fn thence_host_return();
    pub(super) fn thence_throw();
    pub(super) fn thence_underflow();
    pub(super) fn thence_case_lambda();
    pub(super) fn thence_parameter();
    fn thence_primitive();
}

macro_rules! primitive_stubs {
    ($($name:literal $stub:ident)*) => {
        unsafe extern "C" {
            $(fn $stub();)*
        }

        /// The entry of a primitive that is called as a procedure.
        pub(super) fn primitive_stub(primitive: &Primitive) -> unsafe extern "C" fn() {
            match primitive.name {
                $($name => $stub,)*
                _ if primitive.is(flag::control) => thence_host_call,
                _ => thence_primitive,
            }
        }
    };
}

primitive_stubs! {
    "call/cc" thence_call_cc
    "apply" thence_apply
    "%apply-values" thence_apply_values
    "+" thence_add
    "-" thence_subtract
    "*" thence_multiply
    "=" thence_equal
    "<" thence_less
    ">" thence_greater
    "<=" thence_at_most
    ">=" thence_at_least
    "eq?" thence_eq
    "car" thence_car
    "cdr" thence_cdr
    "cons" thence_cons
}

/// What the machine does next.
#[derive(Clone, Copy)]
pub enum Next {
    /// Passes a value to the top frame.
    Return(Value),
    /// Calls a procedure on the arguments in the buffer.
    Call(Value),
    /// Jumps to native code, with the registers as they are.
    Jump(NativeCode),
    /// Leaves by the innermost door.
    Halt,
}

impl Output for Next {
    fn into_value(self, vm: &Vm) -> Result<Value> {
        vm.control.next.set(Some(self));
        Ok(Value::UNSPECIFIED)
    }
}

impl Vm {
    #[inline]
    pub(crate) fn argument_count(&self) -> usize {
        self.heap.registers().argc.get() as u32 as usize
    }

    /// The whole buffer, which starts with the arguments of the call in progress.
    #[inline]
    pub(crate) fn argument_buffer(&self) -> Ref<'_, Vec<Cell<Value>>> {
        self.control.arguments.borrow()
    }

    /// Sets up a call, which keeps the site of the call in progress.
    #[inline]
    pub(crate) fn tail_call(
        &self,
        callee: Value,
        arguments: impl IntoIterator<Item = Value, IntoIter: ExactSizeIterator>,
    ) -> Next {
        let arguments = arguments.into_iter();
        let argc = &self.heap.registers().argc;
        self.control.reserve_arguments(&self.heap, arguments.len());
        argc.set(argc.get() >> 32 << 32 | PASSED_ON | arguments.len() as u64);
        self.argument_buffer().iter().zip(arguments).for_each(|(slot, value)| slot.set(value));
        Next::Call(callee)
    }

    /// Calls `body` on a copy of the arguments, since it may set up another call.
    #[inline]
    fn with_arguments<T>(&self, body: impl FnOnce(&[Value]) -> T) -> T {
        let (buffer, count) = (self.argument_buffer(), self.argument_count());
        let (few, many): ([Value; 4], Vec<Value>);
        let arguments = if count <= 4 {
            few = std::array::from_fn(|index| buffer[index].get());
            &few[..count]
        } else {
            many = buffer[..count].iter().map(Cell::get).collect();
            &many
        };
        drop(buffer);
        body(arguments)
    }
}

/// Runs from `start` until something halts.
pub(super) fn run(vm: &Vm, start: impl FnOnce() -> Next) {
    let registers = vm.heap.registers();
    registers.host.set(ptr::from_ref(vm).cast());
    let code = drive(vm, start);
    if !code.0.is_null() {
        // SAFETY: `drive` has put the registers in the state that `code` expects.
        unsafe { thence_enter(ptr::from_ref(registers).cast(), code) }
    }
}

/// Returns the native code to go on with, or null to halt. A panic halts, as an internal error.
#[inline(always)]
fn drive(vm: &Vm, start: impl FnOnce() -> Next) -> NativeCode {
    let driven = catch_unwind(AssertUnwindSafe(|| match start() {
        Next::Return(value) if is_native(vm.top_descriptor()) => return_natively(vm, value),
        next => drive_host(vm, next),
    }));
    driven.unwrap_or_else(|_| {
        vm.leave(Err(vm.escape(Error::new(ErrorKind::Internal, "a fault in Thence itself", &[]))));
        NativeCode(ptr::null_mut())
    })
}

#[inline]
fn is_native(descriptor: &Descriptor) -> bool {
    match descriptor.role {
        Role::Procedure(_) => descriptor.entry() != NativeCode::HOST_CALL,
        Role::ReturnPoint(..) => descriptor.entry() != NativeCode::HOST_RETURN,
        _ => false,
    }
}

#[inline]
fn return_natively(vm: &Vm, value: Value) -> NativeCode {
    vm.argument_buffer()[0].set(value);
    vm.top_descriptor().entry()
}

fn drive_host(vm: &Vm, mut next: Next) -> NativeCode {
    loop {
        next = match next {
            Next::Call(callee) => match callee.as_closure() {
                Some(closure) if is_native(closure.descriptor()) => {
                    vm.heap.registers().closure.set(callee);
                    return closure.descriptor().entry();
                }
                _ => apply(vm, callee),
            },
            Next::Return(value) => match vm.top_descriptor() {
                descriptor if is_native(descriptor) => return return_natively(vm, value),
                descriptor => resume(vm, descriptor, value),
            },
            Next::Jump(code) => return code,
            Next::Halt => return NativeCode(ptr::null_mut()),
        }
    }
}

/// Calls a procedure without its native code, if it has any.
fn apply(vm: &Vm, callee: Value) -> Next {
    let Some(closure) = callee.as_closure() else {
        return vm.fail_call_of(
            callee,
            Error::new(ErrorKind::NotProcedure, "expected a procedure to call, found", &[callee]),
        );
    };
    let count = vm.argument_count();
    let admits = |closure: &Closure| closure.arity().is_some_and(|arity| arity.admits(count));
    if !admits(&closure) {
        let clause =
            closure.clauses().and_then(|all| all.iter().filter_map(Value::as_closure).find(admits));
        return clause
            .map_or_else(|| vm.wrong_count(closure, count), |clause| Next::Call(clause.value()));
    }
    match closure.descriptor().role {
        Role::Primitive(primitive) => apply_primitive(vm, callee, primitive),
        Role::Host(_) => apply_host(vm, closure),
        Role::Continuation => {
            match vm.throw(closure, vm.with_arguments(|values| vm.heap.values(values))) {
                // A cycle may pass through nothing but a continuation.
                Next::Return(value) if vm.needs_attention() => attend_then_return(vm, value),
                next => next,
            }
        }
        Role::Parameter => vm.call_parameter(closure),
        _ if closure.descriptor().procedure().is_some_and(|it| it.is_detoured()) => {
            detour(vm, closure)
        }
        _ => interpreter::enter(vm, closure),
    }
}

#[inline]
fn apply_primitive(vm: &Vm, callee: Value, primitive: &Primitive) -> Next {
    match vm.with_arguments(|arguments| primitive.call(vm, arguments)) {
        Ok(_) if primitive.is(flag::control) => {
            vm.control.next.take().expect("it returns a `Next`")
        }
        // A return through frames of native code may meet no safepoint, however much it allocates.
        Ok(value) if vm.needs_attention() => attend_then_return(vm, value),
        Ok(value) => Next::Return(value),
        Err(error) => vm.fail_call_of(callee, error),
    }
}

/// Slot: a value that waits while attention is given.
pub(super) static RESULT: Descriptor =
    Descriptor::new(Role::Frame("result", |vm, _| Next::Return(vm.pop_frame::<1>()[0])), 1);

#[cold]
fn attend_then_return(vm: &Vm, value: Value) -> Next {
    vm.push_frame(&RESULT, [value]);
    vm.attend(&|| false)
}

/// The closure and its arguments, made to last through a safepoint.
fn hold_call(vm: &Vm, closure: Closure) -> (Handle, Vec<Handle>) {
    (
        vm.heap.handle(closure),
        vm.with_arguments(|all| all.iter().map(|a| vm.heap.handle(*a)).collect()),
    )
}

#[cold]
fn detour(vm: &Vm, closure: Closure) -> Next {
    let (held, arguments) = hold_call(vm, closure);
    let other = vm.debugger().and_then(|debugger| debugger.detour(&held));
    let call =
        vm.tail_call(other.as_ref().unwrap_or(&held).get(), arguments.iter().map(Handle::get));
    if other.is_some() { call } else { interpreter::enter(vm, Closure(held.get())) }
}

fn apply_host(vm: &Vm, closure: Closure) -> Next {
    let (held, arguments) = hold_call(vm, closure);
    let host = closure.descriptor().host().expect("the role is `Host`");
    let outcome = match &host.body {
        HostBody::Rust(function) => function(vm, &arguments),
        HostBody::C(foreign) => foreign.call(vm, closure.descriptor(), &arguments),
    };
    drop(held);
    match outcome {
        Ok(value) if vm.needs_attention() => attend_then_return(vm, value.get()),
        Ok(value) => Next::Return(value.get()),
        Err(escape) => {
            vm.mark_call_site();
            vm.pass_on(escape)
        }
    }
}

fn resume(vm: &Vm, descriptor: &Descriptor, value: Value) -> Next {
    match (descriptor.role, descriptor.procedure()) {
        (Role::ReturnPoint(_, label), Some(procedure)) => {
            interpreter::resume(vm, procedure, label, value)
        }
        (Role::Frame(_, resume), _) => resume(vm, value),
        _ => unreachable!("a frame ends in a frame's descriptor"),
    }
}

/// The procedure and the position that native code names when it leaves a procedure midway.
fn with_position(
    vm: &Vm,
    body: impl FnOnce(&crate::machine::code::Loaded, Position) -> Next,
) -> Next {
    let registers = vm.heap.registers();
    // SAFETY: `HAND_OVER` and `FAIL` in thence.h put the procedure's descriptor in that register.
    let descriptor = unsafe { Descriptor::from_word(registers.closure.get()) };
    body(
        descriptor.procedure().expect("native code is lifted code"),
        Position::unpack(registers.argc.get()),
    )
}

#[unsafe(no_mangle)]
extern "C" fn thence_on_call(vm: &Vm) -> NativeCode {
    drive(vm, || apply(vm, vm.heap.registers().closure.get()))
}

#[unsafe(no_mangle)]
extern "C" fn thence_on_return(vm: &Vm) -> NativeCode {
    drive(vm, || {
        let value = vm.argument_buffer()[0].get();
        resume(vm, vm.top_descriptor(), value)
    })
}

#[unsafe(no_mangle)]
extern "C" fn thence_on_hand_over(vm: &Vm) -> NativeCode {
    drive(vm, || {
        with_position(vm, |procedure, position| interpreter::take_over(vm, procedure, position))
    })
}

#[unsafe(no_mangle)]
extern "C" fn thence_on_fail(vm: &Vm) -> NativeCode {
    drive(vm, || {
        with_position(vm, |procedure, position| interpreter::fail(vm, procedure, position))
    })
}

#[unsafe(no_mangle)]
extern "C" fn thence_on_failed_call(vm: &Vm) -> NativeCode {
    drive(vm, || vm.fail_call_of(vm.heap.registers().closure.get(), vm.take_failure()))
}
