//! Continuations that a debugger puts together from the frames of another.

use std::iter::repeat_n;

use super::continuation::{CONTINUATION, wind};
use super::stack::SEGMENT_HEADER;
use super::{Descriptor, Frame, Next, REGISTERS, Register, Role};
use crate::machine::code::{Label, Loaded, Var};
use crate::memory::value::{Closure, Kind};
use crate::{Value, Vm};

/// Slots: a procedure, and a list of the arguments to call it on.
pub(super) static CALL: Descriptor = Descriptor::new(Role::Frame("call", call), 2);

fn call(vm: &Vm, _: Value) -> Next {
    let [procedure, arguments] = vm.pop_frame();
    vm.heap.registers().argc.set(0);
    vm.tail_call(procedure, arguments.pairs().map(|pair| pair.car()).collect::<Vec<_>>())
}

/// What a continuation holds besides its frames.
#[derive(Clone, Copy)]
pub struct DynamicState {
    pub winds: Value,
    pub handlers: Value,
    pub parameters: Value,
}

impl DynamicState {
    /// The state outside the innermost `dynamic-wind` of `winds`.
    pub fn outside(winds: Value) -> Option<DynamicState> {
        let wind = winds.as_vector().filter(|wind| wind.len() > wind::PARAMETERS)?;
        Some(DynamicState {
            winds: wind.get(wind::OUTER),
            handlers: wind.get(wind::HANDLERS),
            parameters: wind.get(wind::PARAMETERS),
        })
    }
}

/// These are only for continuations.
impl Closure {
    pub fn dynamic_state(self) -> DynamicState {
        let [winds, handlers, parameters] =
            [Register::Winds, Register::Handlers, Register::Parameters]
                .map(|register| self.get(register as usize));
        DynamicState { winds, handlers, parameters }
    }

    /// One within the same door that returns to `top`, or else leaves by the door.
    pub fn cut_to(self, vm: &Vm, top: Option<Frame>, state: DynamicState) -> Closure {
        let [segment, top] = top.map_or([Value::NIL, Value::ZERO], |frame| {
            [frame.segment.value(), Value::index(frame.end + 1 - SEGMENT_HEADER)]
        });
        let DynamicState { winds, handlers, parameters } = state;
        let door = self.get(REGISTERS);
        vm.heap.closure(&CONTINUATION, [segment, top, winds, handlers, parameters, door])
    }

    /// With a frame for the return point `label` on top. None if a live variable has no value.
    pub fn with_return_point(
        self,
        vm: &Vm,
        procedure: &Loaded,
        label: Label,
        value: impl Fn(Var) -> Option<Value>,
    ) -> Option<Closure> {
        let (code, descriptor) = (procedure.code(), procedure.descriptor_at(label));
        let mut slots: Vec<Value> = repeat_n(Value::ZERO, descriptor.size).collect();
        for var in &code.blocks[label].live {
            slots[code.slot(*var)] = value(*var)?;
        }
        Some(self.with_frame(vm, descriptor, &slots))
    }

    /// One that ignores its value, and passes this one the result of a call.
    pub fn with_call(self, vm: &Vm, procedure: Value, arguments: Value) -> Closure {
        self.with_frame(vm, &CALL, &[procedure, arguments])
    }

    fn with_frame(self, vm: &Vm, descriptor: &Descriptor, slots: &[Value]) -> Closure {
        let below = [Register::Segment, Register::SegmentTop].map(|it| self.get(it as usize));
        let words = [&below[..], slots, &[descriptor.word()]].concat();
        let frame = Frame { end: words.len() - 1, segment: vm.heap.object(Kind::Segment, words) };
        self.cut_to(vm, Some(frame), self.dynamic_state())
    }
}
