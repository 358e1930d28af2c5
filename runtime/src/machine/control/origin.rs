//! Where an object was raised, kept for as long as it may be reported or raised again.
//!
//! An origin starts as the continuation of the raise, which costs nothing more. Most die young. One
//! that survives a collection is cut down to a copy of the innermost frames without their values,
//! which keeps only code alive. An error object holds its own origin. Any other object has it in the
//! `HANDLING` frame under the handler, or under the clauses of `guard`.

use std::cell::RefCell;
use std::iter::repeat_n;
use std::ptr;

use super::debug::MARK;
use super::stack::{self, SEGMENT_HEADER};
use super::{Descriptor, Frame, MarkKind, Next, Register, Role};
use crate::memory::error::Condition;
use crate::memory::value::{Closure, Kind, Pair};
use crate::{Handle, Value, Vm};

/// Slots: the raised object, its origin, and the handlers that a raise from here goes to.
pub(super) static HANDLING: Descriptor =
    Descriptor::new(Role::Frame("handling", super::raise::pass_through), 3);

const MOST_FRAMES: usize = 32;
/// The frame that crosses this is still copied.
const MOST_WORDS: usize = 512;
/// How far under a raise its handler's frame may lie, for it to count as passing the object on.
const NEAR_FRAMES: usize = 8;

/// A pair of a continuation that is only to be read, and whether that lacks the outer frames.
#[derive(Clone, Copy)]
pub(crate) struct Origin(Pair);

/// A pair of the latest origin that lacks frames and its whole continuation, until a full collection.
#[derive(Default)]
pub(super) struct LatestDeep(RefCell<Option<Handle>>);

impl LatestDeep {
    /// Tells whether there was one.
    pub fn release(&self) -> bool {
        self.0.take().is_some()
    }
}

impl Origin {
    /// That of an error object, or else the one that the nearest handler of the object has.
    pub fn of_caught(raised: Value, continuation: Closure) -> Option<Origin> {
        Origin::find(raised, continuation.frames(), |_| true)
    }

    /// The origin that a raise in this continuation keeps, if it only passes the object on.
    pub fn of_passed_on(raised: Value, continuation: Closure) -> Option<Origin> {
        let handlers = continuation.get(Register::Handlers as usize);
        Origin::find(raised, continuation.frames().take(NEAR_FRAMES), |it| it == handlers)
    }

    fn find(
        raised: Value,
        mut frames: impl Iterator<Item = Frame>,
        are_wanted: impl Fn(Value) -> bool,
    ) -> Option<Origin> {
        let is_handling = |frame: &Frame| {
            ptr::eq(frame.descriptor(), &HANDLING)
                && frame.slot(0) == raised
                && are_wanted(frame.slot(2))
        };
        let origin = match raised.as_object(Kind::Condition) {
            Some(condition) => condition.get(Condition::ORIGIN),
            None => frames.find(is_handling)?.slot(1),
        };
        origin.as_pair().map(Origin)
    }

    pub fn value(self) -> Value {
        self.0.value()
    }

    /// A continuation with at least the innermost frames of the raise.
    pub fn innermost(self) -> Value {
        self.0.car()
    }

    /// A continuation with every frame of the raise, if there still is one.
    pub fn whole(self, vm: &Vm) -> Option<Value> {
        if !self.0.cdr().is_true() {
            return Some(self.innermost());
        }
        let latest = vm.control.latest_deep.0.borrow().as_ref()?.get().as_pair()?;
        (latest.car() == self.value()).then(|| latest.cdr())
    }
}

/// Whether a backtrace may show it.
fn has_place(frame: &Frame) -> bool {
    !matches!(frame.descriptor().role, Role::Frame(..))
        || frame.is_call_site()
        || frame.snapshot().is_some()
}

impl Vm {
    /// The origin of an object that is being raised in this continuation.
    pub(super) fn origin(&self, raised: Value, continuation: Closure) -> Origin {
        Origin::of_passed_on(raised, continuation).unwrap_or_else(|| {
            let origin = self.heap.cons(continuation, Value::FALSE);
            self.heap.watch(origin);
            if let Some(condition) = raised.as_object(Kind::Condition) {
                condition.set(&self.heap, Condition::ORIGIN, origin);
            }
            Origin(Pair(origin))
        })
    }

    /// Must come right after a collection. Tells whether there were any.
    pub(super) fn cut_surviving_origins(&self) -> bool {
        let survivors = self.heap.take_survivors();
        if !survivors.is_empty() {
            self.heap.tenured(|| survivors.iter().for_each(|origin| self.cut(Pair(origin.get()))));
        }
        !survivors.is_empty()
    }

    fn cut(&self, origin: Pair) {
        let continuation = Closure(origin.car());
        let (heap, mut frames) = (&self.heap, continuation.frames());
        let (mut count, mut words) = (0, 0);
        while count < MOST_FRAMES
            && words < MOST_WORDS
            && let Some(frame) = frames.next()
        {
            count += 1;
            words += if has_place(&frame) { frame.descriptor().size + 1 } else { 0 };
        }
        let (copy, is_cut) = (self.empty_continuation(false), frames.next().is_some());
        if words > 0 {
            let segment = heap.object(Kind::Segment, repeat_n(Value::ZERO, SEGMENT_HEADER + words));
            segment.set(heap, 0, Value::NIL);
            let mut end = segment.length() - 1;
            for frame in continuation.frames().take(count).filter(has_place) {
                let start = end - frame.descriptor().size;
                segment.set(heap, end, frame.descriptor().word());
                if let Some(snapshot) = frame.snapshot() {
                    let place = heap.vector([snapshot.0.get(0), snapshot.0.get(1)]);
                    segment.set(heap, start, place.value());
                } else if frame.is_call_site() {
                    segment.set(heap, start, frame.slot(0));
                }
                end = start - 1;
            }
            copy.set_top_frame(self, Frame::alone_in(segment));
        }
        origin.set_car(heap, copy.value());
        origin.set_cdr(heap, Value::boolean(is_cut));
        if is_cut {
            self.control
                .latest_deep
                .0
                .replace(Some(heap.handle(heap.cons(origin.value(), continuation))));
        }
    }

    pub(super) fn push_handling(&self, raised: Value, origin: Value) {
        self.push_frame(&HANDLING, [raised, origin, self.register(Register::Handlers)]);
    }

    /// Calls `thunk` as the handler of what `raiser` was handling. The frame replaces one of its
    /// kind, and goes under the marks of a tail position, so that a loop through here stays a loop.
    pub(crate) fn call_handling(&self, raised: Value, raiser: Closure, thunk: Value) -> Next {
        let is_tail = |[kind, ..]: [Value; 3]| MarkKind::of(kind) != Some(MarkKind::Inner);
        let marks: Vec<_> = std::iter::from_fn(|| self.pop_frame_if(&MARK, is_tail)).collect();
        self.pop_frame_if(&HANDLING, |_| true);
        self.push_handling(
            raised,
            Origin::of_caught(raised, raiser).map_or(Value::FALSE, Origin::value),
        );
        marks.into_iter().rev().for_each(|mark| self.push_frame(&MARK, mark));
        self.tail_call(thunk, [])
    }

    fn pop_frame_if(
        &self,
        descriptor: &Descriptor,
        is_wanted: impl Fn([Value; 3]) -> bool,
    ) -> Option<[Value; 3]> {
        if self.stack_words().is_empty() {
            stack::refill(self);
        }
        ptr::eq(self.top_descriptor(), descriptor).then_some(())?;
        let words = self.stack_words().last_chunk::<4>()?;
        is_wanted(std::array::from_fn(|index| words[index].get())).then(|| self.pop_frame())
    }
}
