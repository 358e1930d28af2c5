//! The old space: Boehm's heap, used as a mark-and-sweep collector with roots that we supply.
//!
//! Boehm scans no C stack and no static data, knows no thread, and never collects by itself.

use std::cell::Cell;
use std::ffi::c_void;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, mem, ptr};

use super::WORD;
use super::mapping::prefer_huge_pages;
use crate::memory::value::Value;
use crate::memory::value::layout::{OBJECT_TAG, PAIR_TAG};
use crate::os::{signals, streams};

#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks)]
mod boehm {
    include!(concat!(env!("OUT_DIR"), "/boehm.rs"));
}
use boehm::*;

/// Objects of fewer two-word granules than this come from free lists of our own.
const SMALL_GRANULES: usize = 17;
/// Between two full collections a small heap may grow to five times its size, within these bounds,
/// and a large one to twice its size.
const SMALLEST_BUDGET: usize = 4 << 20;
const AMPLE_BUDGET: usize = 32 << 20;

/// The least that a heap grows by, once it is a quarter of this.
const GROWTH: usize = 16 << 20;

static CLAIMED: AtomicBool = AtomicBool::new(false);

/// What Boehm's callbacks, which take no argument, need during one collection.
struct Collection<'a> {
    roots: &'a [Value],
    after_marking: &'a dyn Fn(&Marks),
}

thread_local! {
    static COLLECTION: Cell<*const c_void> = const { Cell::new(ptr::null()) };
}

/// Exists only between marking and sweeping, when the mark bits tell what is alive.
pub(super) struct Marks(());

impl Marks {
    /// `value` must be an old object that was alive, or new, at the last collection.
    pub fn is_live(&self, value: Value) -> bool {
        // SAFETY: such an object has not been swept, and the collector holds its lock.
        unsafe { GC_is_marked(value.address().cast()) != 0 }
    }
}

pub(super) struct OldSpace {
    /// By whether the object holds pointers, then by granules. The first word links the objects.
    free: [[Cell<*mut Value>; SMALL_GRANULES]; 2],
    /// Boehm's kinds, by whether the object holds pointers.
    kinds: [i32; 2],
    allocated_bytes: Cell<usize>,
    live_bytes: Cell<usize>,
}

impl OldSpace {
    pub fn claim() -> io::Result<OldSpace> {
        static KINDS: OnceLock<[i32; 2]> = OnceLock::new();
        if CLAIMED.swap(true, Ordering::Acquire) {
            return Err(io::Error::other("this process already runs a Thence engine"));
        }
        let kinds = *KINDS.get_or_init(|| keeping_signals(start_boehm));
        let (free, allocated_bytes, live_bytes) = Default::default();
        Ok(OldSpace { free, kinds, allocated_bytes, live_bytes })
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

    /// What the last full collection left in use.
    #[inline]
    pub fn live_bytes(&self) -> usize {
        self.live_bytes.get()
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
        let collection = Collection { roots, after_marking };
        COLLECTION.set(ptr::from_ref(&collection).cast());
        // SAFETY: the callbacks run inside `GC_gcollect`, while `collection` is alive.
        unsafe {
            GC_enable();
            GC_gcollect();
            GC_disable();
            // Not `GC_get_memory_use`, which in Boehm 8.2 counts a large object eight times.
            self.live_bytes.set(GC_get_heap_size() - GC_get_free_bytes());
        }
        COLLECTION.set(ptr::null());
        self.allocated_bytes.set(0);
    }
}

impl Drop for OldSpace {
    fn drop(&mut self) {
        CLAIMED.store(false, Ordering::Release);
    }
}

/// Runs once, and gives the kinds. `GC_init` obeys variables such as `GC_DONT_GC`, which are set
/// for other programs, so what matters is settled after it.
fn start_boehm() -> [i32; 2] {
    // SAFETY: Boehm wants threads registered, and its own `push_other_roots` called, only to stop
    // them and scan their stacks. `CLAIMED` admits one user, which gives `collect` every root.
    unsafe {
        GC_set_all_interior_pointers(0);
        GC_set_no_dls(1);
        GC_set_handle_fork(1);
        GC_set_warn_proc(Some(GC_ignore_warn_proc));
        GC_set_dont_precollect(1);
        GC_set_push_other_roots(Some(push_roots));
        GC_set_on_collection_event(Some(on_event));
        GC_init();
        GC_set_find_leak(0);
        if GC_is_disabled() == 0 {
            GC_disable();
        }
        (PAIR_TAG..=OBJECT_TAG).for_each(|tag| GC_register_displacement(tag as usize));
        // Under `GC_ALL_INTERIOR_POINTERS`, Boehm's normal kind leaves the last word unscanned.
        let scanned = GC_new_kind(GC_new_free_list(), GC_DS_LENGTH.into(), 1, 1);
        GC_unregister_my_thread();
        [GC_I_PTRFREE as i32, scanned as i32]
    }
}

/// Gives back the two signals that Boehm takes to stop threads with. One of them is `SIGXCPU`.
fn keeping_signals<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: each pointer is null or to one structure, for which all zeros is valid.
    unsafe {
        let signals = [GC_get_suspend_signal(), GC_get_thr_restart_signal()];
        let (mut actions, mut mask): ([libc::sigaction; 2], libc::sigset_t) = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_SETMASK, ptr::null(), &mut mask);
        for (signal, action) in signals.into_iter().zip(&mut actions) {
            libc::sigaction(signal, ptr::null(), action);
        }
        let started = start();
        for (signal, action) in signals.into_iter().zip(&actions) {
            libc::sigaction(signal, action, ptr::null_mut());
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &mask, ptr::null_mut());
        started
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

fn with_collection(act: impl FnOnce(&Collection)) {
    // SAFETY: the pointer is null except while `collect` keeps its target alive.
    if let Some(collection) = unsafe { COLLECTION.get().cast::<Collection>().as_ref() } {
        act(collection)
    }
}

extern "C" fn push_roots() {
    with_collection(|collection| {
        let range = collection.roots.as_ptr_range();
        // SAFETY: the range stays valid and unchanged until the collection ends.
        unsafe { GC_push_all(range.start as *mut c_void, range.end as *mut c_void) };
    })
}

extern "C" fn on_event(event: GC_EventType) {
    if event == GC_EventType_GC_EVENT_MARK_START {
        wipe_stack()
    } else if event == GC_EventType_GC_EVENT_MARK_END {
        with_collection(|collection| (collection.after_marking)(&Marks(())))
    }
}

/// Boehm takes the frames of its own marker for roots, and never writes most of their words. What
/// an earlier call left there would keep dead objects alive.
#[inline(never)]
fn wipe_stack() {
    std::hint::black_box(&mut [0u64; 1024]);
}
