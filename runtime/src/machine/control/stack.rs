//! The stack, and its overflow into the heap (Hieb, Dybvig and Bruggeman, 1990).
//!
//! A frame is its slots and then its descriptor; `sp` points just past the top frame. Capturing
//! moves all frames to a segment in the heap. The frame at the bottom of the stack copies them back
//! a few at a time, so capturing again costs only what has been pushed since.

use std::cell::Cell;
use std::slice;

use super::dispatch::thence_underflow;
use super::{Descriptor, Next, Register, Role};
use crate::memory::heap::{Heap, Mapping};
use crate::memory::value::Kind;
use crate::{Error, ErrorKind, Result, Value, Vm};

/// Far more than the limit, which is tested before a frame is pushed and not for its size.
const MAPPED_BYTES: usize = 64 << 20;
const LIMIT_WORDS: usize = 128 << 10;
const TINY_LIMIT_WORDS: usize = 24;
/// With a higher bound, a runaway recursion would take long to end.
const AMPLE_DEPTH_BYTES: usize = 1 << 30;
/// Measuring the depth takes a walk over all segments.
const OVERFLOWS_PER_MEASURE: usize = 128;
/// A segment starts with the two registers that lead to the frames below it.
pub(super) const SEGMENT_HEADER: usize = 2;

static UNDERFLOW: Descriptor =
    Descriptor::with_stub(Role::Frame("underflow", underflow), 0, thence_underflow);

pub(super) struct Stack {
    _mapping: Mapping,
    pub limit: usize,
    /// In words, but whole frames are copied.
    most_refilled: usize,
    overflowed_words: Cell<usize>,
}

impl Stack {
    pub fn new(heap: &Heap, tiny: bool) -> std::io::Result<Stack> {
        let mapping = Mapping::new(MAPPED_BYTES)?;
        let bottom = mapping.start() as *mut Value;
        // SAFETY: the mapping is writable.
        unsafe { bottom.write(UNDERFLOW.word()) };
        let base = bottom.wrapping_add(1);
        let words = if tiny { TINY_LIMIT_WORDS } else { LIMIT_WORDS };
        let limit = base.wrapping_add(words) as usize;
        heap.registers().stack_base.set(base);
        heap.registers().sp.set(base);
        heap.registers().set_limits(heap.native_limit(), limit);
        Ok(Stack {
            _mapping: mapping,
            limit,
            most_refilled: words.div_ceil(64),
            overflowed_words: Cell::new(0),
        })
    }
}

impl Vm {
    #[inline]
    fn stack_base(&self) -> *mut Value {
        self.heap.registers().stack_base.get()
    }

    /// The words of all frames on the stack.
    #[inline]
    pub(super) fn stack_words(&self) -> &[Cell<Value>] {
        let (base, sp) = (self.stack_base(), self.heap.registers().sp.get());
        // SAFETY: `sp` is never below `base`, and both are in the mapping.
        unsafe { slice::from_raw_parts(base.cast(), sp.offset_from_unsigned(base)) }
    }

    /// The `count` words above the top frame, where the running procedure builds its own.
    #[inline]
    pub(crate) fn open_frame(&self, count: usize) -> &[Cell<Value>] {
        assert!(self.stack_words().len() + count < MAPPED_BYTES / size_of::<Value>() - 1);
        // SAFETY: the words are in the mapping, as just checked.
        unsafe { slice::from_raw_parts(self.heap.registers().sp.get().cast(), count) }
    }

    /// Pushes the open frame, every slot of which must have been filled.
    #[inline]
    pub(crate) fn close_frame(&self, descriptor: &Descriptor) {
        self.open_frame(descriptor.size + 1)[descriptor.size].set(descriptor.word());
        let sp = &self.heap.registers().sp;
        sp.set(sp.get().wrapping_add(descriptor.size + 1));
    }

    #[inline]
    pub(super) fn push_frame<const N: usize>(&self, descriptor: &Descriptor, slots: [Value; N]) {
        assert_eq!(descriptor.size, N);
        self.open_frame(N).iter().zip(slots).for_each(|(slot, value)| slot.set(value));
        self.close_frame(descriptor);
    }

    #[inline]
    pub(super) fn top_descriptor(&self) -> &Descriptor {
        // SAFETY: every frame ends in a descriptor, and the underflow frame is never popped.
        unsafe { Descriptor::from_word(*self.heap.registers().sp.get().sub(1)) }
    }

    /// Pops the top frame, and returns it as the open one.
    #[inline]
    pub(crate) fn reopen_frame(&self) -> &[Cell<Value>] {
        let size = self.top_descriptor().size;
        let words = self.stack_words();
        let start = words.len() - size - 1;
        self.heap.registers().sp.set(self.stack_base().wrapping_add(start));
        &words[start..][..size]
    }

    #[inline]
    pub(super) fn pop_frame<const N: usize>(&self) -> [Value; N] {
        let slots = self.reopen_frame();
        std::array::from_fn(|index| slots[index].get())
    }

    #[inline]
    pub(super) fn clear_stack(&self) {
        self.heap.registers().sp.set(self.stack_base());
    }

    /// Makes room on a stack that is full. Fails if the recursion has become too deep.
    pub(super) fn overflow(&self) -> Result<()> {
        let overflowed = &self.control.stack.overflowed_words;
        overflowed.set(overflowed.get() + self.stack_words().len());
        self.spill_stack();
        if overflowed.get() < OVERFLOWS_PER_MEASURE * LIMIT_WORDS {
            return Ok(());
        }
        overflowed.set(0);
        let most = AMPLE_DEPTH_BYTES.max(self.heap.max_bytes() / 4);
        if self.depth_in_bytes(usize::MAX) < most {
            return Ok(());
        }
        let message = format!(
            "recursion too deep: the stack is limited to {} MB (see --max-heap)",
            most >> 20
        );
        Err(Error::new(ErrorKind::Limit, message, &[]))
    }

    /// The size of the frames in the innermost so many segments.
    pub(super) fn depth_in_bytes(&self, segments: usize) -> usize {
        let link =
            |below: Value, top: Value| Some((below.as_object(Kind::Segment)?, top.as_index()?));
        let first = link(self.register(Register::Segment), self.register(Register::SegmentTop));
        let chain =
            std::iter::successors(first, |(segment, _)| link(segment.get(0), segment.get(1)));
        chain.take(segments).map(|(_, words)| words * size_of::<Value>()).sum()
    }

    /// Moves the stack's frames to the heap.
    #[inline]
    pub(super) fn spill_stack(&self) {
        let words = self.stack_words();
        if words.is_empty() {
            return;
        }
        let below = [self.register(Register::Segment), self.register(Register::SegmentTop)];
        self.set_register(Register::Segment, self.heap.segment(below, words));
        self.set_register(Register::SegmentTop, Value::index(words.len()));
        self.clear_stack();
    }
}

/// Brings back the top frames of the segment below, or leaves by the door if there is none.
fn underflow(vm: &Vm, value: Value) -> Next {
    if refill(vm) { Next::Return(value) } else { vm.leave(Ok(vm.heap.handle(value))) }
}

/// Copies frames onto the empty stack, and tells whether there were any.
#[inline]
pub(super) fn refill(vm: &Vm) -> bool {
    let Some(segment) = vm.register(Register::Segment).as_object(Kind::Segment) else {
        return false;
    };
    let words = &segment.slots()[SEGMENT_HEADER..];
    let top = (vm.register(Register::SegmentTop).bits() >> 3) as usize;
    // One frame suits a program that captures often, and many a deep recursion on its way back.
    let wanted = (top / 8).clamp(1, vm.control.stack.most_refilled);
    let mut start = top;
    while top - start < wanted {
        // SAFETY: `start` is the end of a frame.
        start -= unsafe { Descriptor::from_word(words[start - 1].get()) }.size + 1;
    }
    let frames = &words[start..top];
    vm.open_frame(frames.len()).iter().zip(frames).for_each(|(slot, word)| slot.set(word.get()));
    vm.heap.registers().sp.set(vm.stack_base().wrapping_add(frames.len()));
    if start == 0 {
        vm.set_register(Register::Segment, segment.get(0));
        vm.set_register(Register::SegmentTop, segment.get(1));
    } else {
        vm.set_register(Register::SegmentTop, Value::index(start));
    }
    true
}
