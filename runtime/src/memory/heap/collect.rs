//! The minor collection, and the choice of when a full one follows it.

use std::ptr;
use std::time::Instant;

use super::*;
use crate::memory::value::layout::*;
use crate::memory::value::{Closure, Object, Record, Vector};

/// Under `Stress::Collect`, every so many minor collections are followed by a full one.
const STRESS_FULL_EVERY: u64 = 512;
/// Tracing one Rust object takes about as long as the old space spends on this many new bytes.
const TRACING_COST: usize = 1024;

impl Heap {
    /// Collects, with `stacks` and the handles as roots. Every other value becomes invalid.
    /// Returns false if what is alive exceeds the limit.
    pub(crate) fn collect(&self, stacks: &[&[Cell<Value>]], full: bool) -> bool {
        let start = Instant::now();
        self.minor(stacks);
        let stressed =
            self.stress == Some(Stress::Collect) && self.epoch().is_multiple_of(STRESS_FULL_EVERY);
        let (is_asked, full) = (full, full || stressed || self.old.is_due(self.max_bytes));
        let fits = !full || {
            let debt = self.tracing_debt.get().saturating_sub(self.old.allocated_bytes());
            self.tracing_debt.set(debt);
            let is_cheap = debt > 0 && !is_asked && !stressed;
            (is_cheap && self.full(stacks, false)) || self.full(stacks, true)
        };
        self.count(|stats| {
            stats.full_collections += full as u64;
            stats.collection_time += start.elapsed();
        });
        fits
    }

    /// The gaps between living objects do not count, unless they would exhaust the machine.
    fn fits(&self) -> bool {
        let occupied = self.old.occupied_bytes();
        occupied <= self.max_bytes
            || (self.old.count_live_bytes() <= self.max_bytes
                && occupied <= limit::machine_bytes() / 4 * 3)
    }

    /// Tells whether what is left fits. Unless it `traces`, every handle is a root.
    fn full(&self, stacks: &[&[Cell<Value>]], traces: bool) -> bool {
        let tracer = if traces { self.weak.trace_resources() } else { Tracer::default() };
        let suspects = tracer.cast_shadows(&self.old);
        let mut roots = self.roots.old_values();
        roots.extend(stacks.iter().copied().flatten().map(Cell::get));
        self.old.collect(&roots, &|marks| {
            self.weak.sweep(marks);
            self.identities.sweep(marks);
            suspects.sweep(marks);
        });
        let survivors = suspects.settle();
        self.tracing_debt.update(|debt| if traces { survivors * TRACING_COST } else { debt });
        self.weak.finalize();
        self.fits()
    }

    fn minor(&self, stacks: &[&[Cell<Value>]]) {
        let mut promoter = Promoter { heap: self, pending: Vec::new(), promoted_words: 0 };
        for slot in stacks.iter().copied().flatten() {
            slot.set(promoter.promote(slot.get()));
        }
        self.roots.promote(|value| promoter.promote(value));
        // SAFETY: what is remembered is old, and no full collection has run since it was. Native
        // code's chain lies in the nursery, apart from any object.
        unsafe {
            for slot in self.remembered_slots.borrow_mut().drain(..) {
                *slot = promoter.promote(*slot);
            }
            let mut link = self.registers().remembered.replace(ptr::null());
            while let Some(&[slot, next]) = link.as_ref() {
                let slot = slot as *mut Value;
                *slot = promoter.promote(*slot);
                link = next as *const _;
            }
            for (object, words) in self.remembered_objects.take() {
                for slot in (0..words).map(|index| object.add(index)) {
                    *slot = promoter.promote(*slot);
                }
            }
        }

        self.promote_identities();
        self.promote_watched();
        let used = self.nursery_used();
        self.count(|stats| {
            stats.minor_collections += 1;
            stats.allocated_bytes += used as u64;
        });
        // Scanning a root costs about an eighth of promoting a word.
        let roots: usize = stacks.iter().map(|stack| stack.len()).sum();
        self.resize_nursery((promoter.promoted_words + roots / 8) * WORD);
        if self.stress == Some(Stress::Collect) {
            self.poison_nursery();
        }
        self.empty_nursery();
    }

    /// A small nursery stays in the cache, and a large one gives objects longer to die.
    fn resize_nursery(&self, survived: usize) {
        let size = self.nursery_size.get();
        let wanted = match survived {
            _ if survived > size / 64 => size * 2,
            _ if survived < size / 512 => size / 2,
            _ => size,
        };
        self.nursery_size
            .set(wanted.min(self.max_bytes / 8).clamp(SMALLEST_NURSERY, LARGEST_NURSERY));
    }

    fn poison_nursery(&self) {
        let areas = [(NATIVE_AREA, self.registers().hp.get()), (HOST_AREA, self.host_next.get())];
        for (start, end) in areas.map(|(offset, end)| (self.base + offset, end)) {
            // SAFETY: the range is the used part of an area, and all that was alive has left it.
            // The byte makes each word a pair at an address that faults.
            unsafe { (start as *mut u8).write_bytes(0xd9, end - start) };
        }
    }

    pub(super) fn count(&self, change: impl FnOnce(&mut HeapStats)) {
        let mut stats = self.stats.get();
        change(&mut stats);
        self.stats.set(stats);
    }
}

/// Copies young objects into the old space, depth first, so that a list's pairs end up adjacent.
struct Promoter<'a> {
    heap: &'a Heap,
    /// Slots of copies that still hold a young value.
    pending: Vec<*mut Value>,
    promoted_words: usize,
}

impl Promoter<'_> {
    /// The old self of `value`, with all that it reaches promoted.
    #[inline]
    fn promote(&mut self, value: Value) -> Value {
        if self.heap.is_young(value) { self.promote_young(value) } else { value }
    }

    fn promote_young(&mut self, value: Value) -> Value {
        let mut root = value;
        let mut slot = &raw mut root;
        loop {
            // SAFETY: the slot is `root` or a word of a copy, and holds a young value.
            unsafe { *slot = self.copy(*slot) };
            match self.pending.pop() {
                Some(next) => slot = next,
                None => return root,
            }
        }
    }

    /// # Safety
    /// `value` must be a young object.
    #[inline]
    unsafe fn copy(&mut self, value: Value) -> Value {
        let from = value.address();
        // SAFETY: an object has at least two words, and `shape` says how many. The copy has as many.
        unsafe {
            if *from == Value::FORWARDED {
                return *from.add(1);
            }
            let to = match value.tag() {
                PAIR_TAG => self.copy_values(from, 2),
                _ => match shape(value) {
                    (words, true) => self.copy_values(from, words),
                    (words, false) => {
                        let to = self.heap.old.allocate(words, false);
                        ptr::copy_nonoverlapping(from, to, words);
                        self.promoted_words += words;
                        to
                    }
                },
            };
            let moved = Value::from_bits(to as u64 | value.tag());
            from.write(Value::FORWARDED);
            from.add(1).write(moved);
            moved
        }
    }

    /// # Safety
    /// `from` must hold `words` values.
    #[inline(always)]
    unsafe fn copy_values(&mut self, from: *mut Value, words: usize) -> *mut Value {
        let to = self.heap.old.allocate(words, true);
        self.promoted_words += words;
        for index in (0..words).rev() {
            // SAFETY: both objects have `words` words.
            let (item, slot) = unsafe { (*from.add(index), to.add(index)) };
            // SAFETY: as above.
            unsafe { slot.write(item) };
            if self.heap.is_young(item) {
                self.pending.push(slot);
            }
        }
        to
    }
}

/// The words of an object that is no pair, and whether they are values.
#[inline]
fn shape(value: Value) -> (usize, bool) {
    let slots = match value.tag() {
        CLOSURE_TAG => Closure(value).slot_count(),
        RECORD_TAG => Record(value).slot_count(),
        VECTOR_TAG => Vector(value).len(),
        _ => {
            let (kind, length) = (Object(value).kind(), Object(value).length());
            return (kind.words(length), kind.holds_values());
        }
    };
    (1 + slots.max(1), true)
}
