//! The heap: a nursery in front of Boehm's collector.
//!
//! New objects are bumped out of the nursery. A minor collection copies the survivors into Boehm's
//! heap, where nothing moves. Both collectors run only at safepoints: an allocation that finds the
//! nursery full goes to Boehm and asks for a collection, so it never invalidates a value.

mod allocate;
mod boehm;
mod collect;
mod cycles;
mod handle;
mod identity;
mod limit;
mod mapping;
mod old;
mod registers;
mod watch;
mod weak;

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::time::Duration;

pub use allocate::ListBuilder;
pub use cycles::{Trace, Tracer};
pub use handle::Handle;
pub use limit::{SMALLEST_MAX_HEAP, default_max_heap};
pub(crate) use mapping::Mapping;
pub(crate) use registers::Registers;
pub use registers::{Attention, Signal};
pub(crate) use weak::WeakHandle;

use crate::memory::error::{Error, Result};
use crate::memory::value::Value;
use crate::memory::value::layout::NURSERY_SPAN;

const WORD: usize = size_of::<Value>();

// The nursery's mapping holds the registers, then an area for native code, then one for Rust. With
// its own area, a primitive can allocate while native code keeps its pointer in a register.
const NATIVE_AREA: usize = 4096;
const HOST_AREA: usize = NURSERY_SPAN as usize / 2;
/// Fits in the second-level cache, beside the program's data.
const SMALLEST_NURSERY: usize = 512 << 10;
/// Leaves as much again beyond the limit, which native code tests once for many allocations.
const LARGEST_NURSERY: usize = HOST_AREA / 2;
/// What a primitive may allocate past the limit before it turns to Boehm.
const HOST_GRACE: usize = 8 << 20;

/// Settings that make faults in the use of the heap show early.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stress {
    /// Collect at every safepoint that follows an allocation, and poison the old nursery.
    Collect,
    /// Give primitives no nursery, and the program a tiny stack.
    Starve,
}

#[derive(Clone, Copy, Default, Debug)]
pub struct HeapStats {
    pub allocated_bytes: u64,
    pub minor_collections: u64,
    pub full_collections: u64,
    pub collection_time: Duration,
}

pub struct Heap {
    mapping: Arc<Mapping>,
    /// The mapping's address.
    base: usize,
    host_next: Cell<usize>,
    host_limit: Cell<usize>,
    nursery_size: Cell<usize>,
    /// See `tenured`.
    tenuring: Cell<bool>,
    /// Old slots that Rust gave a young value. Native code keeps its own list in the nursery.
    remembered_slots: RefCell<Vec<*mut Value>>,
    /// Objects born old, as address and words, which may be filled without the barrier.
    remembered_objects: RefCell<Vec<(*mut Value, usize)>>,
    roots: handle::Roots,
    weak: weak::WeakTables,
    identities: identity::Identities,
    watched: watch::Watched,
    /// The bytes to allocate before the search for cycles through Rust is worth its time again.
    tracing_debt: Cell<usize>,
    old: old::OldSpace,
    max_bytes: usize,
    stress: Option<Stress>,
    stats: Cell<HeapStats>,
}

impl Heap {
    /// Fails if memory is short, or if the process has a heap already: Boehm's is one per process.
    pub(crate) fn new(max_bytes: usize, stress: Option<Stress>) -> std::io::Result<Heap> {
        let mapping = Arc::new(Mapping::new(NURSERY_SPAN as usize)?);
        let heap = Heap {
            base: mapping.start(),
            mapping,
            host_next: Cell::new(0),
            host_limit: Cell::new(0),
            nursery_size: Cell::new(SMALLEST_NURSERY),
            tenuring: Cell::new(false),
            remembered_slots: RefCell::default(),
            remembered_objects: RefCell::default(),
            roots: handle::Roots::default(),
            weak: weak::WeakTables::default(),
            identities: identity::Identities::default(),
            watched: watch::Watched::default(),
            tracing_debt: Cell::new(0),
            old: old::OldSpace::claim()?,
            max_bytes,
            stress,
            stats: Cell::default(),
        };
        // A short script stays within the first small pages of each area.
        for area in [NATIVE_AREA, HOST_AREA] {
            mapping::prefer_huge_pages(heap.base + area + (512 << 10), LARGEST_NURSERY);
        }
        heap.empty_nursery();
        Ok(heap)
    }

    #[inline]
    pub(crate) fn registers(&self) -> &Registers {
        // SAFETY: the mapping starts with the registers, and all zeros is a valid state of them.
        unsafe { &*(self.base as *const Registers) }
    }

    /// A way for another thread, or a signal handler, to ask for attention.
    pub fn signal(&self) -> Signal {
        Signal::new(self.mapping.clone())
    }

    /// Fails if Ctrl-C is pending. A primitive that may run for long calls this now and then.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        if self.registers().wants(Attention::Interrupt) {
            Err(Error::interrupted())
        } else {
            Ok(())
        }
    }

    /// Fails if `count` items of `size` bytes cannot fit under the heap's limit. Call it before an
    /// allocation whose size the program chose.
    ///
    /// What the last full collection found alive may have died since. So only half of it counts
    /// here, and none if it was too much and the program was told. The next one makes the exact test.
    #[inline]
    pub fn reserve(&self, count: usize, size: usize) -> Result<()> {
        let room = |live| self.max_bytes - if live > self.max_bytes { 0 } else { live / 2 };
        match count.checked_mul(size) {
            Some(bytes) if bytes <= self.max_bytes / 2 => Ok(()),
            Some(bytes) if bytes <= room(self.old.count_live_bytes()) => Ok(()),
            _ => Err(Error::out_of_memory(self.max_bytes)),
        }
    }

    pub fn max_bytes(&self) -> usize {
        self.max_bytes
    }

    /// Whether the object will move at the next minor collection. Old objects never move.
    #[inline]
    pub fn is_young(&self, value: Value) -> bool {
        self.in_nursery(value.bits() as usize) && value.is_pointer()
    }

    /// Runs `body` with every object born old and none remembered, so the nursery must be empty.
    pub(crate) fn tenured<T>(&self, body: impl FnOnce() -> T) -> T {
        assert_eq!(self.nursery_used(), 0);
        let limit = self.host_limit.replace(0);
        self.tenuring.set(true);
        let result = body();
        self.tenuring.set(false);
        self.host_limit.set(limit);
        self.charge(0);
        result
    }

    /// Changes whenever young objects move.
    #[inline]
    pub fn epoch(&self) -> u64 {
        self.stats.get().minor_collections
    }

    pub fn stats(&self) -> HeapStats {
        let mut stats = self.stats.get();
        stats.allocated_bytes += self.nursery_used() as u64;
        stats
    }

    #[inline]
    fn in_nursery(&self, address: usize) -> bool {
        address.wrapping_sub(self.base) < NURSERY_SPAN as usize
    }

    /// Stores into an object, through the write barrier.
    #[inline]
    pub(crate) fn store(&self, slot: &Cell<Value>, value: Value) {
        let before = slot.replace(value);
        // An old slot that held a young value is remembered already.
        if self.is_young(value)
            && !self.in_nursery(slot.as_ptr() as usize)
            && !self.is_young(before)
        {
            self.remember(slot.as_ptr());
        }
    }

    fn remember(&self, slot: *mut Value) {
        let mut slots = self.remembered_slots.borrow_mut();
        slots.push(slot);
        if slots.len() * WORD >= self.nursery_size.get() {
            self.registers().request(Attention::Collect);
        }
    }

    fn nursery_used(&self) -> usize {
        let native = self.registers().hp.get() - (self.base + NATIVE_AREA);
        native + self.host_next.get() - (self.base + HOST_AREA)
    }

    fn empty_nursery(&self) {
        self.registers().hp.set(self.base + NATIVE_AREA);
        self.host_next.set(self.base + HOST_AREA);
        let room = if self.stress.is_some() { 0 } else { self.nursery_size.get() };
        self.host_limit.set(self.base + HOST_AREA + room);
    }

    /// Where native code must stop allocating.
    pub(crate) fn native_limit(&self) -> usize {
        let room =
            if self.stress == Some(Stress::Collect) { WORD } else { self.nursery_size.get() };
        self.base + NATIVE_AREA + room
    }
}
