//! Control: calls, returns, continuations and exceptions, on a stack of our own.
//!
//! All code, native or not, is entered through a [`Descriptor`]. Native code moves by tail calls,
//! so the C stack never grows. What is not native has a C stub for its entry, which saves the
//! registers and asks [`dispatch`] for the next native code to jump to.

mod backtrace;
mod continuation;
mod debug;
mod descriptor;
pub(crate) mod dispatch;
mod door;
mod origin;
mod parameter;
pub(crate) mod portable;
mod raise;
mod safepoint;
mod splice;
mod stack;
mod symbols;

use std::cell::{Cell, RefCell};

pub use backtrace::{Activation, Backtrace, Evidence, Frame, Frames, Suspension};
pub use debug::{Debugger, Mark, MarkKind, Pause};
pub use descriptor::{Descriptor, HostProcedure, NativeCode, Role};
pub use dispatch::Next;
pub use door::Escape;
pub(crate) use origin::Origin;
pub(crate) use parameter::make_parameter;
use rustc_hash::FxHashMap;
pub(crate) use safepoint::Snapshot;
pub use splice::DynamicState;
pub use symbols::host_symbols;

use crate::memory::heap::{Handle, Heap, Stress};
use crate::memory::value::Closure;
use crate::memory::value::layout::*;
use crate::{Value, Vm};

/// The registers that hold values, and so are roots. They belong to the continuation.
#[derive(Clone, Copy)]
pub(crate) enum Register {
    /// The frames below the stack: a segment, or `()` at a door.
    Segment = SEGMENT_REGISTER as isize,
    /// How many words of that segment are still to return through.
    SegmentTop = SEGMENT_TOP_REGISTER as isize,
    /// The innermost `dynamic-wind`, or `()`.
    Winds = WINDS_REGISTER as isize,
    /// A list of exception handlers.
    Handlers = HANDLERS_REGISTER as isize,
    /// An association list from parameters to their values.
    Parameters = PARAMETERS_REGISTER as isize,
}

const REGISTERS: usize = CONTROL_REGISTERS as usize;
const INITIAL_REGISTERS: [Value; REGISTERS] =
    [Value::NIL, Value::ZERO, Value::NIL, Value::NIL, Value::NIL];

pub(crate) struct Control {
    stack: stack::Stack,
    /// Backs `Registers::arguments`. It is no root: nothing is in it at a safepoint.
    arguments: RefCell<Vec<Cell<Value>>>,
    /// The doors that are open, innermost last.
    doors: RefCell<Vec<door::Door>>,
    doors_opened: Cell<i64>,
    /// What the innermost door will return.
    outcome: Cell<Option<Result<Handle, Escape>>>,
    /// What the control primitive that has just returned wants done.
    next: Cell<Option<Next>>,
    primitive_closures: RefCell<FxHashMap<&'static str, Handle>>,
    latest_deep: origin::LatestDeep,
    tools: debug::Tools,
}

impl Control {
    pub fn new(heap: &Heap, stress: Option<Stress>) -> std::io::Result<Control> {
        let control = Control {
            stack: stack::Stack::new(heap, stress == Some(Stress::Starve))?,
            arguments: RefCell::default(),
            doors: RefCell::default(),
            doors_opened: Cell::new(0),
            outcome: Cell::new(None),
            next: Cell::new(None),
            primitive_closures: RefCell::default(),
            latest_deep: origin::LatestDeep::default(),
            tools: debug::Tools::default(),
        };
        heap.registers().control.set(INITIAL_REGISTERS);
        control.reserve_arguments(heap, 0);
        Ok(control)
    }

    /// Makes the buffer hold `count` arguments. It never shrinks, as native code does not check.
    #[inline]
    pub fn reserve_arguments(&self, heap: &Heap, count: usize) {
        let mut arguments = self.arguments.borrow_mut();
        let count = count.max(LEAST_ARGUMENT_ROOM as usize);
        if arguments.len() < count {
            arguments.resize(count, Cell::new(Value::ZERO));
            heap.registers().arguments.set(arguments[0].as_ptr());
        }
    }
}

static CASE_LAMBDA: Descriptor =
    Descriptor::with_stub(Role::CaseLambda, 1, dispatch::thence_case_lambda);

impl Vm {
    #[inline]
    pub(crate) fn register(&self, register: Register) -> Value {
        self.heap.registers().control.as_array_of_cells()[register as usize].get()
    }

    #[inline]
    pub(crate) fn set_register(&self, register: Register, value: Value) {
        self.heap.registers().control.as_array_of_cells()[register as usize].set(value)
    }

    /// A procedure that calls the first of `clauses` that takes its arguments.
    pub fn make_case_lambda(&self, clauses: &[Value]) -> Closure {
        self.heap.closure(&CASE_LAMBDA, [self.heap.vector(clauses.iter().copied()).value()])
    }
}
