//! Starts Boehm's collector, and runs it with roots that we supply.
//!
//! It scans no C stack and no static data, knows no thread, never collects by itself, and sees no
//! environment variable.

use std::cell::Cell;
use std::ffi::{c_char, c_void};
use std::{mem, ptr};

use crate::memory::value::Value;
use crate::memory::value::layout::{OBJECT_TAG, PAIR_TAG};

#[allow(warnings, clippy::all, clippy::undocumented_unsafe_blocks)]
pub(super) mod bindings {
    include!(concat!(env!("OUT_DIR"), "/boehm.rs"));
}
use bindings::*;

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

/// What the build has Boehm call in place of `getenv`. Variables such as `GC_MAXIMUM_HEAP_SIZE` are
/// set for other programs, and a host's threads make it unsafe to unset them even for a moment.
#[unsafe(no_mangle)]
extern "C" fn thence_no_variable(_name: *const c_char) -> *const c_char {
    ptr::null()
}

/// Runs once. Gives the kinds of objects without pointers and with them.
pub(super) fn start() -> [i32; 2] {
    keeping_signals(configure)
}

fn configure() -> [i32; 2] {
    // SAFETY: Boehm wants threads registered, and its own `push_other_roots` called, only to stop
    // them and scan their stacks. `OldSpace` has one user, which gives `collect` every root.
    unsafe {
        GC_set_all_interior_pointers(0);
        GC_set_no_dls(1);
        GC_set_handle_fork(1);
        GC_set_warn_proc(Some(GC_ignore_warn_proc));
        GC_set_dont_precollect(1);
        GC_set_push_other_roots(Some(push_roots));
        GC_set_on_collection_event(Some(on_event));
        GC_init();
        GC_disable();
        (PAIR_TAG..=OBJECT_TAG).for_each(|tag| GC_register_displacement(tag as usize));
        GC_unregister_my_thread();
        [GC_I_PTRFREE as i32, GC_I_NORMAL as i32]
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

/// Frees whatever `roots` do not reach.
pub(super) fn collect(roots: &[Value], after_marking: &dyn Fn(&Marks)) {
    let collection = Collection { roots, after_marking };
    COLLECTION.set(ptr::from_ref(&collection).cast());
    // SAFETY: the callbacks run inside `GC_gcollect`, while `collection` is alive.
    unsafe {
        GC_enable();
        GC_gcollect();
        GC_disable();
    }
    COLLECTION.set(ptr::null());
}

/// The bytes of the objects that the last collection marked. It visits each of them.
pub(super) fn marked_bytes() -> usize {
    unsafe extern "C" fn add(_object: *mut c_void, bytes: usize, total: *mut c_void) {
        // SAFETY: `total` is the variable below.
        unsafe { *total.cast::<usize>() += bytes }
    }
    unsafe extern "C" fn add_all(total: *mut c_void) -> *mut c_void {
        // SAFETY: the caller holds Boehm's lock.
        unsafe { GC_enumerate_reachable_objects_inner(Some(add), total) };
        total
    }
    let mut total = 0_usize;
    // SAFETY: `total` outlives the call. Marks stay as they are until the next collection.
    unsafe { GC_call_with_alloc_lock(Some(add_all), (&raw mut total).cast()) };
    total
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
