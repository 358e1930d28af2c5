//! Continuations as chains of frames, with no word of segments or slots, for `serial`.

use std::iter::repeat_n;
use std::rc::Rc;

use super::continuation::{CONTINUATION, REWIND};
use super::debug::{MARK, PROCEED};
use super::dispatch::RESULT;
use super::origin::HANDLING;
use super::parameter::CONVERT;
use super::raise::{CALL_SITE, CONTINUE, NO_RETURN};
use super::safepoint::SNAPSHOT;
use super::splice::CALL;
use super::stack::SEGMENT_HEADER;
use super::{CASE_LAMBDA, Descriptor, Frame, Frames, REGISTERS, Register, Role};
use crate::machine::code::{Label, Position, ProcId, SiteId, Unit};
use crate::memory::value::{Closure, Kind, Object};
use crate::{Value, Vm};

/// The runtime's frames whose slots are plain values. Saved files hold their names.
static PLAIN_FRAMES: [&Descriptor; 9] =
    [&CALL, &CONTINUE, &CONVERT, &HANDLING, &MARK, &NO_RETURN, &PROCEED, &REWIND, &RESULT];

/// The slots of a continuation that hold plain values.
pub const DYNAMIC_STATE: [usize; 3] =
    [Register::Winds as usize, Register::Handlers as usize, Register::Parameters as usize];

/// The values of a snapshot follow its procedure and its position.
const SNAPSHOT_HEADER: usize = 2;

/// What a frame waits for.
pub enum Waiting {
    Return(Rc<Unit>, ProcId, Label),
    /// Without its values if the flag is false.
    Stopped(Rc<Unit>, ProcId, Position, bool),
    CallSite(Option<(Rc<Unit>, SiteId)>),
    Runtime(String),
}

impl Descriptor {
    /// The runtime's frame that a file means by this name.
    pub fn of_saved_frame(name: &str) -> Option<&'static Descriptor> {
        PLAIN_FRAMES.into_iter().find(|it| matches!(it.role, Role::Frame(own, _) if own == name))
    }
}

impl Frame {
    /// The same for two views of one frame, until the next safepoint.
    pub(crate) fn identity(self) -> (Value, usize) {
        (self.segment.value(), self.end)
    }

    pub(crate) fn waiting(self, vm: &Vm) -> Waiting {
        let descriptor = self.descriptor();
        if let Some(snapshot) = self.snapshot() {
            let (procedure, has_values) = (snapshot.procedure(), snapshot.values().count() > 0);
            return Waiting::Stopped(
                procedure.unit(),
                procedure.id,
                snapshot.position(),
                has_values,
            );
        }
        match (descriptor.role, descriptor.procedure()) {
            (Role::ReturnPoint(_, label), Some(procedure)) => {
                Waiting::Return(procedure.unit(), procedure.id, label)
            }
            (Role::Frame(name, _), _) if !std::ptr::eq(descriptor, &CALL_SITE) => {
                Waiting::Runtime(name.to_owned())
            }
            _ => {
                Waiting::CallSite(self.slot(0).as_index().and_then(|n| vm.units.unit_at(n as u32)))
            }
        }
    }

    /// The object that holds the frame's values, and where in it they are, in the order of their
    /// variables.
    fn places(self) -> (Value, Vec<usize>) {
        let descriptor = self.descriptor();
        let start = self.end - descriptor.size;
        if let Some(snapshot) = self.snapshot() {
            return (snapshot.0.value(), (SNAPSHOT_HEADER..snapshot.0.len()).collect());
        }
        let slots = match (descriptor.role, descriptor.procedure()) {
            (Role::ReturnPoint(_, label), Some(procedure)) => {
                let code = procedure.code();
                code.blocks[label].live.iter().map(|var| start + code.slot(*var)).collect()
            }
            _ if std::ptr::eq(descriptor, &CALL_SITE) => Vec::new(),
            _ => (start..self.end).collect(),
        };
        (self.segment.value(), slots)
    }

    pub(crate) fn values(self) -> impl Iterator<Item = Value> {
        let (home, places) = self.places();
        let get = move |at| home.as_vector().map_or_else(|| self.segment.get(at), |v| v.get(at));
        places.into_iter().map(get)
    }

    pub(crate) fn below(self) -> Option<Frame> {
        Frames { segment: self.segment.value(), top: self.end + 1 - SEGMENT_HEADER }.nth(1)
    }

    /// A frame in a segment of its own, to be given its values and the frame below. None if the
    /// code has no such point.
    pub(crate) fn empty(vm: &Vm, waiting: &Waiting) -> Option<Frame> {
        let (descriptor, first) = match waiting {
            Waiting::Return(unit, id, label) => {
                let procedure = unit.procedures().get(id.index())?;
                let role = procedure.code().blocks.get(label.index())?.role;
                matches!(role, crate::machine::code::Role::ReturnPoint { .. }).then_some(())?;
                (procedure.descriptor_at(*label), Value::ZERO)
            }
            Waiting::Stopped(unit, id, position, has_values) => {
                let procedure = unit.procedures().get(id.index())?;
                let block = procedure.code().blocks.get(position.label.index())?;
                (position.index as usize <= block.statements.len()).then_some(())?;
                let count = if *has_values { procedure.code().live_at(*position).len() } else { 0 };
                let mut items =
                    vec![procedure.descriptor().word(), Value::fixnum(position.pack() as i64)];
                items.extend(repeat_n(Value::ZERO, count));
                (&SNAPSHOT, vm.heap.vector(items).value())
            }
            Waiting::CallSite(site) => {
                let number =
                    site.as_ref().map_or(0, |(unit, site)| unit.first_site.wrapping_add(site.0));
                (&CALL_SITE, Value::fixnum(number.into()))
            }
            Waiting::Runtime(name) => (Descriptor::of_saved_frame(name)?, Value::ZERO),
        };
        let mut words = vec![Value::NIL, Value::ZERO];
        words.extend(repeat_n(first, descriptor.size).chain([descriptor.word()]));
        Some(Frame { end: words.len() - 1, segment: vm.heap.object(Kind::Segment, words) })
    }

    /// The frame that `empty` made in this segment.
    pub(crate) fn alone_in(segment: Object) -> Frame {
        Frame { segment, end: segment.length() - 1 }
    }

    pub(crate) fn segment(self) -> Object {
        self.segment
    }

    pub(crate) fn fill<E>(
        self,
        vm: &Vm,
        mut next: impl FnMut() -> Result<Value, E>,
    ) -> Result<(), E> {
        let (home, places) = self.places();
        for at in places {
            match (next()?, home.as_vector()) {
                (value, Some(snapshot)) => snapshot.set(&vm.heap, at, value),
                (value, None) => self.segment.set(&vm.heap, at, value),
            }
        }
        Ok(())
    }

    /// The two words that lead to this frame.
    fn link(self) -> [Value; 2] {
        [self.segment.value(), Value::index(self.end + 1 - SEGMENT_HEADER)]
    }

    pub(crate) fn set_below(self, vm: &Vm, below: Frame) {
        (0..).zip(below.link()).for_each(|(at, word)| self.segment.set(&vm.heap, at, word));
    }
}

impl Closure {
    /// Whether this continuation was captured outside any call from Rust or C but the first.
    pub fn is_outermost(self) -> bool {
        self.get(REGISTERS) == Value::ZERO
    }

    pub(crate) fn set_top_frame(self, vm: &Vm, frame: Frame) {
        let [segment, top] = frame.link();
        self.set(&vm.heap, Register::Segment as usize, segment);
        self.set(&vm.heap, Register::SegmentTop as usize, top);
    }
}

impl Vm {
    /// Unless it is outermost, it belongs to a door that is never open.
    pub(crate) fn empty_continuation(&self, is_outermost: bool) -> Closure {
        let mut slots = [Value::NIL; REGISTERS + 1];
        slots[Register::SegmentTop as usize] = Value::ZERO;
        slots[REGISTERS] = Value::fixnum(if is_outermost { 0 } else { -1 });
        self.heap.closure(&CONTINUATION, slots)
    }

    pub(crate) fn empty_case_lambda(&self) -> Closure {
        self.heap.closure(&CASE_LAMBDA, [Value::FALSE])
    }
}
