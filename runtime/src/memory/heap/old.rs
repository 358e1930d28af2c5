//! The old space: allocation in Boehm's heap, and the account of what is alive there.

use std::cell::Cell;
use std::ffi::c_void;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, ptr};

use super::WORD;
use super::boehm::bindings::*;
use super::boehm::{self, Marks};
use super::mapping::prefer_huge_pages;
use crate::memory::value::Value;
use crate::os::{signals, streams};

/// Objects of fewer two-word granules than this come from free lists of our own.
const SMALL_GRANULES: usize = 17;
/// Between two full collections a small heap may grow to five times its size, within these bounds,
/// and a large one to twice its size.
const SMALLEST_BUDGET: usize = 4 << 20;
const AMPLE_BUDGET: usize = 32 << 20;

/// The least that a heap grows by, once it is a quarter of this.
const GROWTH: usize = 16 << 20;

static CLAIMED: AtomicBool = AtomicBool::new(false);

pub(super) struct OldSpace {
    /// By whether the object holds pointers, then by granules. The first word links the objects.
    free: [[Cell<*mut Value>; SMALL_GRANULES]; 2],
    /// Boehm's kinds, by whether the object holds pointers.
    kinds: [i32; 2],
    allocated_bytes: Cell<usize>,
    /// The blocks in which the last full collection left something alive.
    occupied_bytes: Cell<usize>,
    /// The objects that it left alive, once they have been counted.
    marked_bytes: Cell<Option<usize>>,
}

impl OldSpace {
    pub fn claim() -> io::Result<OldSpace> {
        static KINDS: OnceLock<[i32; 2]> = OnceLock::new();
        if CLAIMED.swap(true, Ordering::Acquire) {
            return Err(io::Error::other("this process already runs a Thence engine"));
        }
        let kinds = *KINDS.get_or_init(boehm::start);
        let (free, allocated_bytes, occupied_bytes, marked_bytes) = Default::default();
        Ok(OldSpace { free, kinds, allocated_bytes, occupied_bytes, marked_bytes })
    }

    /// Room for `words` words. With `pointers`, all but the first are zero.
    #[inline]
    pub fn allocate(&self, words: usize, pointers: bool) -> *mut Value {
        let granules = words.div_ceil(2);
        let Some(list) = self.free[pointers as usize].get(granules) else {
            return self.allocate_large(words, pointers);
        };
        let mut object = list.get();
        if object.is_null() {
            object = self.refill(granules, pointers);
        }
        // SAFETY: an object on a free list starts with the link to the next.
        list.set(unsafe { *object.cast() });
        object
    }

    #[cold]
    fn refill(&self, granules: usize, pointers: bool) -> *mut Value {
        let mut list = ptr::null_mut();
        self.make_room(4096);
        let kind = self.kinds[pointers as usize];
        // SAFETY: the size is a whole number of granules, and `collect` forgets the list.
        unsafe { GC_generic_malloc_many(granules * 2 * WORD, kind, &mut list) };
        // Boehm hands out about one 4 KiB block at a time.
        self.charge(4096);
        allocated(list)
    }

    fn allocate_large(&self, words: usize, pointers: bool) -> *mut Value {
        self.make_room(words * WORD);
        self.charge(words * WORD);
        // SAFETY: Boehm knows the kind.
        allocated(unsafe { GC_generic_malloc(words * WORD, self.kinds[pointers as usize]) })
    }

    /// Grows a heap that is no longer small ahead of Boehm, so that the new part gets huge pages.
    /// Boehm tells where that part is only by handing it out.
    fn make_room(&self, bytes: usize) {
        // SAFETY: the block is never touched, and is freed at once. A null one is skipped.
        unsafe {
            let size = GC_get_heap_size();
            if GC_get_free_bytes() >= bytes + GROWTH / 8 || size + bytes < GROWTH / 4 {
                return;
            }
            let bytes = (bytes + GROWTH / 4).max(GROWTH).max(size / 8);
            let block = GC_malloc_atomic_ignore_off_page(bytes);
            if !block.is_null() {
                prefer_huge_pages(block as usize, bytes);
                GC_free(block);
            }
        }
    }

    /// Counts memory towards the next full collection.
    pub fn charge(&self, bytes: usize) {
        self.allocated_bytes.set(self.allocated_bytes.get() + bytes);
    }

    /// Since the last full collection.
    pub fn allocated_bytes(&self) -> usize {
        self.allocated_bytes.get()
    }

    pub fn occupied_bytes(&self) -> usize {
        self.occupied_bytes.get()
    }

    /// At least what the last full collection left alive. One small object occupies a whole block,
    /// so it may be far more, until `count_live_bytes`.
    #[inline]
    pub fn live_bytes(&self) -> usize {
        self.marked_bytes.get().unwrap_or(self.occupied_bytes.get())
    }

    /// Makes `live_bytes` exact. This takes a while, so it is for when the estimate is too much.
    #[cold]
    pub fn count_live_bytes(&self) -> usize {
        if self.marked_bytes.get().is_none() && self.occupied_bytes() > 0 {
            self.marked_bytes.set(Some(boehm::marked_bytes()));
        }
        self.live_bytes()
    }

    /// Whether the heap has used its budget since the last full collection, or may have passed `limit`.
    pub fn is_due(&self, limit: usize) -> bool {
        let room = limit.saturating_sub(self.live_bytes()).max(limit / 8);
        let budget = (4 * self.live_bytes()).clamp(SMALLEST_BUDGET, AMPLE_BUDGET);
        self.allocated_bytes.get() > self.live_bytes().max(budget).min(room)
    }

    /// Frees whatever `roots` do not reach. The nursery must be empty.
    pub fn collect(&self, roots: &[Value], after_marking: &dyn Fn(&Marks)) {
        // Boehm cannot see our free lists, and would hand their objects out again.
        self.free.iter().flatten().for_each(|list| list.set(ptr::null_mut()));
        if self.live_bytes() > AMPLE_BUDGET / 2 {
            // SAFETY: it may be called at any time, and again. The markers touch only Boehm's heap.
            signals::blocked(|| unsafe { GC_start_mark_threads() });
        }
        boehm::collect(roots, after_marking);
        // Not `GC_get_memory_use`, which in Boehm 8.2 counts a large object eight times.
        // SAFETY: both only read Boehm's counters.
        self.occupied_bytes.set(unsafe { GC_get_heap_size() - GC_get_free_bytes() });
        self.marked_bytes.set(None);
        self.allocated_bytes.set(0);
    }
}

impl Drop for OldSpace {
    fn drop(&mut self) {
        CLAIMED.store(false, Ordering::Release);
    }
}

/// Our own limit is checked well before the system's, since promotion cannot stop halfway.
fn allocated(memory: *mut c_void) -> *mut Value {
    if memory.is_null() {
        let message = "thence: the system is out of memory; a lower --max-heap makes this an error";
        streams::complain(&format!("{message}\n"));
        std::process::exit(1);
    }
    memory.cast()
}
