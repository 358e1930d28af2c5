//! What a debugger and a profiler need from control: marks on the continuation, a way to set a
//! computation aside, and samples. Code that uses none of them pays nothing.
//!
//! A mark is a frame that only carries a note. One in tail position replaces the one under it, so
//! loops stay loops (Clements, Flatt and Felleisen, "Modeling an algebraic stepper", 2001).

use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;
use std::time::Instant;

use super::{Descriptor, Escape, Frame, Next, Role, stack};
use crate::memory::value::Closure;
use crate::{Error, ErrorKind, Handle, Value, Vm};

/// Slots: the kind, the serial number, the note.
pub(super) static MARK: Descriptor = Descriptor::new(Role::Frame("mark", leave_mark), 3);
/// Lies on a new mark. Slot: the thunk to call.
static ENTER: Descriptor = Descriptor::new(Role::Frame("enter-mark", enter_mark), 1);
/// Takes its place while the debugger looks. Slot: the thunk to call.
pub(super) static PROCEED: Descriptor = Descriptor::new(Role::Frame("proceed", proceed), 1);
/// Slot: the `Pause`.
static SUSPEND: Descriptor = Descriptor::new(Role::Frame("suspend", suspend), 1);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Debug)]
pub enum MarkKind {
    /// An expression that is not in tail position.
    Inner,
    Tail,
    /// A traced call. It replaces a `Tail` too.
    Trace,
}

pub struct Mark {
    pub kind: MarkKind,
    /// Greater than that of every mark under it. A mark keeps the number of one that it replaces.
    pub serial: i64,
    pub note: Handle,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Pause {
    Break,
    Breakpoint,
    Interrupt,
    Step,
    /// The recursion may have no end.
    Depth,
}

const PAUSES: [Pause; 5] =
    [Pause::Break, Pause::Breakpoint, Pause::Interrupt, Pause::Step, Pause::Depth];

/// Bounds the cost of a measure. A recursion fills a megabyte with each.
const MOST_SEGMENTS_MEASURED: usize = 1024;

/// Each method runs at a safepoint, and may call Scheme.
pub trait Debugger {
    /// Returns the value to go on with.
    fn pause(&self, why: Pause) -> Result<Handle, Escape>;

    /// Whether Ctrl-C is to pause the computation now, and not to end it.
    fn pauses_on_interrupt(&self) -> bool;

    /// Whether to pause, now that the stack has overflowed again. `bytes` measures it.
    fn pauses_at_depth(&self, bytes: &dyn Fn() -> usize) -> bool;

    /// The procedure to call in place of a closure whose unit has a detour.
    fn detour(&self, closure: &Handle) -> Option<Handle>;

    fn enter(&self, mark: &Mark) -> Result<(), Escape>;

    fn leave(&self, mark: &Mark, value: &Handle) -> Result<(), Escape>;
}

/// Is given the continuation at a safepoint, and when each primitive returned that has done so since
/// the sample fell due. It must not call Scheme.
pub type Sampler = Rc<dyn Fn(&Vm, Closure, &[(&'static str, Instant)])>;

#[derive(Default)]
pub(super) struct Tools {
    debugger: RefCell<Option<Rc<dyn Debugger>>>,
    sampler: RefCell<Option<Sampler>>,
    /// The primitives that have returned since a sample fell due, and when.
    overdue: RefCell<Vec<(&'static str, Instant)>>,
    marks_made: Cell<i64>,
    /// What Rust will go on with once the running computation has ended.
    sequel: Cell<Option<Handle>>,
    /// Outermost first. Each is a vector of a `Pause`, a continuation, and a sequel or `#f`.
    suspended: RefCell<Vec<Handle>>,
    /// The same, from another process, and innermost first.
    adopted: RefCell<Vec<Handle>>,
}

impl MarkKind {
    pub fn of(value: Value) -> Option<MarkKind> {
        [MarkKind::Inner, MarkKind::Tail, MarkKind::Trace].get(value.as_index()?).copied()
    }

    pub fn value(self) -> Value {
        Value::index(self as usize)
    }
}

impl Mark {
    fn of(vm: &Vm, [kind, serial, note]: [Value; 3]) -> Mark {
        let kind = MarkKind::of(kind).unwrap_or(MarkKind::Inner);
        Mark { kind, serial: serial.as_fixnum().unwrap_or(0), note: vm.heap.handle(note) }
    }
}

impl Frame {
    pub fn mark(&self, vm: &Vm) -> Option<Mark> {
        ptr::eq(self.descriptor(), &MARK)
            .then(|| Mark::of(vm, std::array::from_fn(|index| self.slot(index))))
    }
}

impl Vm {
    pub fn set_debugger(&self, debugger: Rc<dyn Debugger>) {
        self.control.tools.debugger.replace(Some(debugger));
    }

    pub(crate) fn has_debugger(&self) -> bool {
        self.control.tools.debugger.borrow().is_some()
    }

    pub(super) fn debugger(&self) -> Option<Rc<dyn Debugger>> {
        self.control.tools.debugger.borrow().clone()
    }

    /// Sets what answers `Attention::Sample`, and returns what did before.
    pub fn set_sampler(&self, sampler: Option<Sampler>) -> Option<Sampler> {
        self.control.tools.sampler.replace(sampler)
    }

    pub(super) fn take_sample(&self) {
        let sampler = self.control.tools.sampler.borrow().clone();
        let overdue = self.control.tools.overdue.take();
        sampler.inspect(|sampler| sampler(self, self.capture(), &overdue));
    }

    pub(crate) fn note_sampled(&self, primitive: &'static str) {
        let tools = &self.control.tools;
        if tools.sampler.borrow().is_some() {
            tools.overdue.borrow_mut().push((primitive, Instant::now()));
        }
    }

    /// Only for a debugger's methods.
    pub fn current_continuation(&self) -> Handle {
        self.heap.handle(self.capture())
    }

    /// Runs `body` as if no Scheme code were running: with no handlers, parameters or winds, and
    /// outside all doors. No `after` thunk runs. Only for a debugger's methods.
    pub fn set_aside<T>(&self, body: impl FnOnce() -> T) -> T {
        let (control, continuation) = (&self.control, self.current_continuation());
        let (doors, number) =
            (control.doors.take(), self.heap.registers().door_number.replace(Value::ZERO));
        self.heap.registers().control.set(super::INITIAL_REGISTERS);
        let result = body();
        control.doors.replace(doors);
        self.heap.registers().door_number.set(number);
        self.reinstate(Closure(continuation.get()));
        result
    }

    /// Sets what a suspended computation carries along into an image, and returns what was set.
    pub fn set_sequel(&self, sequel: Option<Handle>) -> Option<Handle> {
        self.control.tools.sequel.replace(sequel)
    }

    pub fn sequel(&self) -> Option<Handle> {
        let sequel = self.set_sequel(None);
        self.set_sequel(sequel.clone());
        sequel
    }

    /// The computations that wait in the debugger, as a list that an image can hold.
    pub fn suspended(&self) -> Value {
        let tools = &self.control.tools;
        let (open, adopted) = (tools.suspended.borrow(), tools.adopted.borrow());
        self.heap.list(open.iter().chain(adopted.iter().rev()).map(Handle::get).collect::<Vec<_>>())
    }

    /// Takes over what `suspended` gave in another process, for `reopen`.
    pub fn adopt(&self, suspended: Value) {
        let mut stops: Vec<_> = suspended.pairs().map(|it| self.heap.handle(it.car())).collect();
        stops.reverse();
        self.control.tools.adopted.replace(stops);
    }

    /// Stops in the outermost adopted computation, if there is one, and runs it to its end once the
    /// debugger lets it go on. Its sequel comes back too. Only for a prompt. This is a safepoint.
    pub fn reopen(&self) -> Option<(Result<Handle, Escape>, Option<Handle>)> {
        let tools = &self.control.tools;
        let stop = tools.adopted.borrow_mut().pop()?;
        let [why, continuation, sequel] = stop.get().as_vector()?.iter().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let why = *PAUSES.get(why.as_index()?)?;
        let continuation = continuation
            .as_closure()
            .filter(|closure| matches!(closure.descriptor().role, Role::Continuation))?;
        let newest = continuation.frames().find_map(|frame| frame.mark(self));
        tools.marks_made.update(|made| made.max(newest.map_or(0, |mark| mark.serial)));
        let (is_whole, continuation) =
            (continuation.is_outermost(), self.heap.handle(continuation));
        let outer = self.set_sequel(sequel.is_true().then(|| self.heap.handle(sequel)));
        let outcome = self.through_door(|| {
            if !is_whole {
                let message = "a computation that was suspended in a call from Rust or C is lost";
                return self.fail(Error::new(ErrorKind::General, message, &[]));
            }
            self.reinstate(Closure(continuation.get()));
            self.pause(why)
        });
        Some((outcome, self.set_sequel(outer)))
    }

    /// Only for `Debugger::enter`.
    pub fn pause_at_mark(&self, why: Pause) -> Result<(), Escape> {
        self.wait_in_debugger(why).map(drop)
    }

    fn wait_in_debugger(&self, why: Pause) -> Result<Handle, Escape> {
        let Some(debugger) = self.debugger() else {
            let message = "break: this program has no debugger";
            return Err(self.escape(Error::new(ErrorKind::General, message, &[])));
        };
        let tools = &self.control.tools;
        let sequel = self.set_sequel(None);
        let later = sequel.as_ref().map_or(Value::FALSE, Handle::get);
        let stop = self.heap.vector([Value::index(why as usize), self.capture().value(), later]);
        tools.suspended.borrow_mut().push(self.heap.handle(stop));
        let outcome = debugger.pause(why);
        tools.suspended.borrow_mut().pop();
        self.set_sequel(sequel);
        outcome
    }

    /// Within a macro or a callback there is more to the computation than its continuation.
    pub(super) fn pause_for_interrupt(&self) -> Option<Next> {
        let is_wanted =
            self.control.doors.borrow().len() == 1 && self.debugger()?.pauses_on_interrupt();
        is_wanted.then(|| {
            self.take_interrupt();
            self.pause(Pause::Interrupt)
        })
    }

    pub(super) fn pause_for_depth(&self) -> Option<Next> {
        let bytes = || self.depth_in_bytes(MOST_SEGMENTS_MEASURED);
        let is_wanted =
            self.control.doors.borrow().len() == 1 && self.debugger()?.pauses_at_depth(&bytes);
        is_wanted.then(|| self.pause(Pause::Depth))
    }

    pub(crate) fn pause(&self, why: Pause) -> Next {
        self.push_frame(&SUSPEND, [Value::index(why as usize)]);
        Next::Return(Value::UNSPECIFIED)
    }

    pub(crate) fn call_marked(&self, kind: MarkKind, note: Value, thunk: Value) -> Next {
        let mut replaced = None;
        while let Some([other, serial, _]) = self.top_mark()
            && let Some(other) =
                MarkKind::of(other).filter(|other| *other != MarkKind::Inner && *other <= kind)
        {
            self.reopen_frame();
            replaced = (other == kind).then_some(serial).or(replaced);
        }
        let made = &self.control.tools.marks_made;
        made.set(made.get() + 1);
        self.push_frame(&MARK, [kind.value(), replaced.unwrap_or(Value::fixnum(made.get())), note]);
        self.push_frame(&ENTER, [thunk]);
        Next::Return(Value::UNSPECIFIED)
    }

    fn top_mark(&self) -> Option<[Value; 3]> {
        if self.stack_words().is_empty() {
            stack::refill(self);
        }
        let slots = self
            .stack_words()
            .last_chunk::<4>()
            .filter(|_| ptr::eq(self.top_descriptor(), &MARK))?;
        Some(std::array::from_fn(|index| slots[index].get()))
    }
}

fn suspend(vm: &Vm, _: Value) -> Next {
    let [why] = vm.pop_frame();
    vm.wait_in_debugger(PAUSES[why.as_index().unwrap_or(0)])
        .map_or_else(|escape| vm.pass_on(escape), |value| Next::Return(value.get()))
}

fn enter_mark(vm: &Vm, _: Value) -> Next {
    let [thunk] = vm.pop_frame();
    let (Some(debugger), Some(mark)) = (vm.debugger(), vm.top_mark()) else {
        return vm.tail_call(thunk, []);
    };
    let mark = Mark::of(vm, mark);
    vm.push_frame(&PROCEED, [thunk]);
    debugger.enter(&mark).map_or_else(|escape| vm.pass_on(escape), |()| Next::Return(Value::FALSE))
}

fn proceed(vm: &Vm, _: Value) -> Next {
    let [thunk] = vm.pop_frame();
    vm.tail_call(thunk, [])
}

fn leave_mark(vm: &Vm, value: Value) -> Next {
    let (mark, value) = (Mark::of(vm, vm.pop_frame()), vm.heap.handle(value));
    let outcome = vm.debugger().map_or(Ok(()), |debugger| debugger.leave(&mark, &value));
    outcome.map_or_else(|escape| vm.pass_on(escape), |()| Next::Return(value.get()))
}
