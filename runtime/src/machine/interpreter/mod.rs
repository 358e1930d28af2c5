//! The interpreter of lifted code: the tier that starts at once, and native code's slow path.
//!
//! It uses the frames and closures of native code, so either tier can finish what the other began.
//! Native code hands over whenever a guard fails or a limit is passed, and gets control back at the
//! next call, return or loop header. All the while the interpreter records what it sees, which is
//! what the next compilation speculates on.

mod steps;

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

pub(crate) use steps::Steps;
use steps::{Context, Input};

use crate::machine::code::{Call, Exit, Label, Loaded, Position, Procedure, Role, Var};
use crate::machine::control::{Next, Snapshot};
use crate::memory::heap::Attention;
use crate::memory::value::Closure;
use crate::{Value, Vm};

#[derive(Default)]
pub(crate) struct Interpreter {
    /// Those of the one procedure that is running; those that wait have theirs in frames.
    variables: RefCell<Vec<Cell<Value>>>,
    /// None until someone asks, since reading the clock costs as much as a few statements.
    time: Cell<Option<Duration>>,
}

impl Vm {
    /// The time spent in the interpreter, and the primitives that it calls, since this was first called.
    pub fn interpreter_time(&self) -> Duration {
        self.interpreter.time.update(|time| time.or(Some(Duration::ZERO)));
        self.interpreter.time.get().unwrap_or_default()
    }
}

/// Calls a closure of lifted code on the arguments in the buffer, which its arity admits.
pub(crate) fn enter(vm: &Vm, closure: Closure) -> Next {
    let procedure = closure.descriptor().procedure().expect("the closure is of lifted code");
    start(vm, procedure, Position::start(Label(0)), Arrival::Ordinary, |cx, code| {
        let buffer = vm.argument_buffer();
        let arguments = buffer[..vm.argument_count()].iter().map(Cell::get);
        let parameters = &code.blocks[0].parameters;
        cx.set(parameters[0], closure.value());
        parameters[1..].iter().zip(arguments.clone()).for_each(|(var, value)| cx.set(*var, value));
        if code.rest {
            let last = parameters.len() - 1;
            cx.set(parameters[last], vm.heap.list(arguments.skip(last - 1)));
        }
    })
}

/// Returns a value to the top frame, which is that of the return point `label`.
pub(crate) fn resume(vm: &Vm, procedure: &Loaded, label: Label, value: Value) -> Next {
    start(vm, procedure, Position::start(label), Arrival::Ordinary, |cx, code| {
        let (frame, block) = (vm.reopen_frame(), &code.blocks[label]);
        block.live.iter().for_each(|var| cx.set(*var, frame[code.slot(*var)].get()));
        cx.set(block.parameters[0], value);
    })
}

/// Goes on from where native code gave up.
pub(crate) fn take_over(vm: &Vm, procedure: &Loaded, position: Position) -> Next {
    let arrival = if vm.needs_attention() { Arrival::ForAttention } else { Arrival::Ordinary };
    if arrival == Arrival::Ordinary {
        *procedure.hand_overs.borrow_mut().entry(position).or_default() += 1;
    }
    start(vm, procedure, position, arrival, |cx, code| {
        receive(cx, code, position, |var, value| cx.set(var, value))
    })
}

/// Raises the error of a primitive that native code has called.
#[cold]
pub(crate) fn fail(vm: &Vm, procedure: &Loaded, position: Position) -> Next {
    let (cx, mut values) = (Context { vm, procedure, variables: &[] }, Vec::new());
    receive(&cx, procedure.code(), position, |_, value| values.push(value));
    vm.push_snapshot(procedure, position, values.into_iter());
    raise_failure(vm)
}

fn raise_failure(vm: &Vm) -> Next {
    vm.heap.registers().argc.set(0);
    vm.fail(vm.take_failure())
}

/// Visits the live variables that native code has left in the buffer and the open frame.
#[inline(always)]
fn receive(cx: &Context, code: &Procedure, position: Position, mut visit: impl FnMut(Var, Value)) {
    let (buffer, block) = (cx.vm.argument_buffer(), &code.blocks[position.label]);
    let mut passed = buffer.iter().map(Cell::get);
    for var in cx.steps().live_at(code, position).iter().copied() {
        let value = match block.is_saved(var) {
            true => cx.vm.open_frame(code.slot(var) + 1)[code.slot(var)].get(),
            false => passed.next().expect("the buffer has room for every variable"),
        };
        visit(var, value);
    }
}

pub(crate) fn resume_snapshot(vm: &Vm, snapshot: Snapshot) -> Next {
    start(vm, snapshot.procedure(), snapshot.position(), Arrival::Attended, |cx, code| {
        let live = cx.steps().live_at(code, snapshot.position());
        live.iter().zip(snapshot.values()).for_each(|(var, value)| cx.set(*var, value));
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Arrival {
    Ordinary,
    ForAttention,
    /// Attention has just been given, so the procedure must now make progress. The statements that
    /// it takes to get back to native code say nothing about how hot it is.
    Attended,
}

/// Why the interpreter stops running a procedure.
enum Stop {
    Next(Next),
    /// A snapshot frame has been pushed.
    Attention,
    /// A snapshot frame has been pushed, and the primitive has left its error.
    Failure,
}

#[inline(always)]
fn start(
    vm: &Vm,
    procedure: &Loaded,
    position: Position,
    arrival: Arrival,
    bind: impl FnOnce(&Context, &Procedure),
) -> Next {
    let code = procedure.code();
    let clock = vm.interpreter.time.get().map(|before| (before, Instant::now()));
    let stop = {
        let mut variables = vm.interpreter.variables.borrow_mut();
        if variables.len() < code.names.len() {
            variables.resize(code.names.len(), Cell::new(Value::ZERO));
        }
        let cx = Context { vm, procedure, variables: &variables };
        bind(&cx, code);
        match arrival != Arrival::Attended && vm.needs_attention() {
            true => suspend(&cx, position, Stop::Attention),
            false => run(&cx, code, position, arrival == Arrival::Ordinary),
        }
    };
    if let Some((before, start)) = clock {
        vm.interpreter.time.set(Some(before + start.elapsed()));
    }
    match stop {
        Stop::Next(next) => next,
        Stop::Attention => {
            vm.attend(&|| arrival == Arrival::ForAttention && code.is_ending_round(position))
        }
        Stop::Failure => raise_failure(vm),
    }
}

#[cold]
fn suspend(cx: &Context, position: Position, stop: Stop) -> Stop {
    let live = cx.steps().live_at(cx.procedure.code(), position);
    cx.vm.push_snapshot(cx.procedure, position, live.iter().map(|var| cx.get(*var)));
    stop
}

/// For a statement that has failed, in a procedure that has run since `from`.
#[cold]
fn suspend_failed(cx: &Context, from: Position, at: Position) -> Stop {
    let stop = suspend(cx, at, Stop::Failure);
    if cx.vm.has_debugger() {
        let held = cx.steps().held_at(cx.procedure.code(), from, at);
        cx.vm.push_evidence(held.iter().map(|var| (*var, cx.get(*var))));
    }
    stop
}

fn run(cx: &Context, code: &Procedure, position: Position, mut heats: bool) -> Stop {
    let (procedure, steps) = (cx.procedure, cx.steps());
    let (mut label, mut first) = (position.label, position.index as usize);
    loop {
        let (block, compiled) = (&code.blocks[label], steps.block(procedure, label));
        if heats {
            procedure.heat.set(procedure.heat.get() + 1 + compiled.statements.len() as u64);
            if procedure.heat.get() >= procedure.next_notice.get() {
                notice(cx);
            }
        }
        for (index, step) in compiled.statements.iter().enumerate().skip(first) {
            if !step(cx) {
                return suspend_failed(cx, position, Position { label, index: index as u32 });
            }
        }
        // A sample that fell due in these statements is taken here, and not in the next procedure.
        let end = compiled.statements.len();
        if first < end && cx.vm.heap.registers().wants(Attention::Sample) {
            return suspend(cx, Position { label, index: end as u32 }, Stop::Attention);
        }
        first = 0;
        let inputs = &compiled.exit_inputs;
        label = match &block.exit {
            Exit::Branch { yes, no, .. } => *(if cx.read(inputs[0]).is_true() { yes } else { no }),
            Exit::Return(_) => return Stop::Next(Next::Return(cx.read(inputs[0]))),
            Exit::Call(exit) => return Stop::Next(call(cx, code, exit, inputs)),
            Exit::Jump { target, .. } => {
                pass(cx, &code.blocks[*target].parameters, inputs);
                if code.blocks[*target].role == Role::LoopHeader {
                    if let Some(stop) = at_loop_header(cx, code, *target, *target > label) {
                        return stop;
                    }
                    heats = true;
                }
                *target
            }
        };
    }
}

#[cold]
fn notice(cx: &Context) {
    let (procedure, units) = (cx.procedure, &cx.vm.units);
    let compiler = units.compiler.borrow().clone();
    let every = if compiler.is_some() { units.notice_every.get() } else { u64::MAX };
    procedure.next_notice.set(procedure.heat.get().saturating_add(every));
    compiler.inspect(|compiler| compiler.notice(&procedure.unit(), procedure.id));
}

/// Binds a block's parameters, all at once.
#[inline]
fn pass(cx: &Context, parameters: &[Var], inputs: &[Input]) {
    let buffer = cx.vm.argument_buffer();
    buffer.iter().zip(inputs).for_each(|(slot, input)| slot.set(cx.read(*input)));
    for (var, value) in parameters.iter().zip(buffer.iter().map(Cell::get)) {
        cx.set(*var, value);
        cx.observe(*var, value);
    }
}

/// A loop header is a safepoint, and where a running loop moves to native code.
#[inline]
fn at_loop_header(cx: &Context, code: &Procedure, label: Label, entering: bool) -> Option<Stop> {
    let (vm, block, position) = (cx.vm, &code.blocks[label], Position::start(label));
    let native = cx.procedure.loop_entries[label].get();
    if entering || native.is_some() {
        block.live.iter().for_each(|var| cx.observe(*var, cx.get(*var)));
    }
    if vm.needs_attention() {
        return Some(suspend(cx, position, Stop::Attention));
    }
    let native = native?;
    let buffer = vm.argument_buffer();
    let mut passed = buffer.iter();
    for var in cx.steps().live_at(code, position).iter().copied() {
        match block.is_saved(var) {
            true => vm.open_frame(code.slot(var) + 1)[code.slot(var)].set(cx.get(var)),
            false => {
                passed.next().expect("the buffer has room for every variable").set(cx.get(var))
            }
        }
    }
    Some(Stop::Next(Next::Jump(native)))
}

#[inline]
fn call(cx: &Context, code: &Procedure, exit: &Call, inputs: &[Input]) -> Next {
    let vm = cx.vm;
    if let Some(label) = exit.return_to {
        let descriptor = cx.procedure.descriptor_at(label);
        let (frame, live) = (vm.open_frame(descriptor.size), &code.blocks[label].live);
        if live.len() < frame.len() {
            frame.iter().for_each(|slot| slot.set(Value::ZERO));
        }
        live.iter().for_each(|var| frame[code.slot(*var)].set(cx.get(*var)));
        vm.close_frame(descriptor);
    }
    let site = cx.procedure.home().first_site + exit.site.0;
    vm.heap.registers().argc.set((site as u64) << 32 | exit.arguments.len() as u64);
    vm.argument_buffer()
        .iter()
        .zip(&inputs[1..])
        .for_each(|(slot, input)| slot.set(cx.read(*input)));
    Next::Call(cx.read(inputs[0]))
}
