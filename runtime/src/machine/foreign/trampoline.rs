//! Function pointers that C can call. Each notes that it was called, and jumps to an adapter: C
//! that was compiled for the pointer's type, and so knows where its arguments are.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::{mem, ptr, slice};

use crate::Vm;
use crate::memory::heap::Mapping;
use crate::target::{self, PAGE_BYTES, TRAMPOLINE};

/// It lies a page after its trampoline, and is never freed, so a call that comes too late can be
/// refused.
#[repr(C)]
pub(super) struct Slot {
    note: AtomicUsize,
    adapter: AtomicUsize,
    /// The thread that may call it, and its `Vm`, which is null while the slot is free.
    pub thread: AtomicU64,
    pub vm: AtomicPtr<Vm>,
}

const _: () = assert!(TRAMPOLINE.len() < size_of::<Slot>());

impl Slot {
    /// The function pointer.
    pub fn address(&self) -> u64 {
        (ptr::from_ref(self) as usize - PAGE_BYTES) as u64
    }

    /// # Safety
    /// An adapter must ask, once for each call.
    pub unsafe fn called() -> &'static Slot {
        let within = target::take_trampoline() + PAGE_BYTES;
        // SAFETY: only trampolines lead to adapters, and they are spaced as their slots are.
        unsafe { &*((within - within % size_of::<Slot>()) as *const Slot) }
    }
}

/// The longest free comes first, so that a stale pointer is noticed for as long as may be.
static FREE: Mutex<VecDeque<&'static Slot>> = Mutex::new(VecDeque::new());

pub(super) struct Trampoline(pub &'static Slot);

impl Trampoline {
    pub fn new(vm: &Vm, adapter: usize) -> Option<Trampoline> {
        let mut free = FREE.lock().ok()?;
        if free.is_empty() {
            free.extend(new_pages()?);
        }
        let slot = free.pop_front()?;
        slot.note.store(target::note_trampoline as *const () as usize, SeqCst);
        slot.adapter.store(adapter, SeqCst);
        slot.thread.store(this_thread(), SeqCst);
        slot.vm.store(ptr::from_ref(vm).cast_mut(), SeqCst);
        Some(Trampoline(slot))
    }
}

impl Drop for Trampoline {
    fn drop(&mut self) {
        self.0.vm.store(ptr::null_mut(), SeqCst);
        FREE.lock().into_iter().for_each(|mut free| free.push_back(self.0));
    }
}

pub(super) fn this_thread() -> u64 {
    // SAFETY: it has no precondition.
    unsafe { libc::pthread_self() }
}

fn new_pages() -> Option<&'static [Slot]> {
    let pages = Mapping::new(2 * PAGE_BYTES).ok()?;
    let code = pages.start()..pages.start() + PAGE_BYTES;
    for at in code.clone().step_by(size_of::<Slot>()) {
        // SAFETY: the code is shorter than a slot, and the page is new and writable.
        unsafe { ptr::copy_nonoverlapping(TRAMPOLINE.as_ptr(), at as *mut u8, TRAMPOLINE.len()) };
    }
    // SAFETY: the page is ours.
    if unsafe { libc::mprotect(code.start as _, PAGE_BYTES, libc::PROT_READ | libc::PROT_EXEC) } < 0
    {
        return None;
    }
    target::synchronise_code(code.clone());
    mem::forget(pages);
    // SAFETY: zeros make a slot, and the second page stays mapped.
    Some(unsafe { slice::from_raw_parts(code.end as *const Slot, PAGE_BYTES / size_of::<Slot>()) })
}
