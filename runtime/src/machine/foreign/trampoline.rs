//! Function pointers that C can call. Each is a few instructions that name its [`Slot`] and jump
//! to one entry, which lays out the argument registers of the System V ABI for Rust to read.

use std::arch::naked_asm;
use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, AtomicU64, Ordering::SeqCst};
use std::{mem, ptr};

use super::callback;
use crate::Vm;
use crate::memory::heap::Mapping;

const PAGE: usize = 4096;
const TRAMPOLINE_BYTES: usize = 32;

/// It is never freed, so a call that comes too late can be refused.
#[derive(Default)]
pub(super) struct Slot {
    pub address: u64,
    /// The thread that may call it, and its `Vm`, which is null while the slot is free.
    pub thread: AtomicU64,
    pub vm: AtomicPtr<Vm>,
}

/// The longest free comes first, so that a stale pointer is noticed for as long as may be.
static FREE: Mutex<VecDeque<&'static Slot>> = Mutex::new(VecDeque::new());

pub(super) struct Trampoline(pub &'static Slot);

impl Trampoline {
    pub fn new(vm: &Vm) -> Option<Trampoline> {
        let mut free = FREE.lock().ok()?;
        if free.is_empty() {
            free.extend(new_page()?);
        }
        let slot = free.pop_front()?;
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

fn new_page() -> Option<&'static [Slot]> {
    let page = Mapping::new(PAGE).ok()?;
    let addresses = (page.start() as u64..).step_by(TRAMPOLINE_BYTES).take(PAGE / TRAMPOLINE_BYTES);
    let slots = Vec::leak(addresses.map(|address| Slot { address, ..Slot::default() }).collect());
    for slot in &*slots {
        let [slot_at, entry_at] = [ptr::from_ref(slot) as usize, entry as *const () as usize];
        // mov r10, slot; mov r11, entry; jmp r11
        let (first, second) = (slot_at.to_le_bytes(), entry_at.to_le_bytes());
        let code = [&b"\x49\xba"[..], &first, b"\x49\xbb", &second, b"\x41\xff\xe3"].concat();
        // SAFETY: the code is shorter than a trampoline, and the page is new and writable.
        unsafe { ptr::copy_nonoverlapping(code.as_ptr(), slot.address as *mut u8, code.len()) };
    }
    // SAFETY: the page is ours.
    if unsafe { libc::mprotect(page.start() as _, PAGE, libc::PROT_READ | libc::PROT_EXEC) } != 0 {
        return None;
    }
    mem::forget(page);
    Some(slots)
}

/// The arguments of a call from C.
#[repr(C)]
pub(super) struct Arguments {
    integers: [u64; 6],
    reals: [u64; 8],
    stack: *const u64,
}

impl Arguments {
    /// A reader of each argument in turn, given whether it is a floating-point one.
    ///
    /// # Safety
    /// It must be asked only for what the caller passed.
    pub unsafe fn reader(&self) -> impl FnMut(bool) -> u64 {
        let (mut integers, mut reals) = (self.integers.iter(), self.reals.iter());
        let mut stack = self.stack;
        move |is_real| {
            let register = if is_real { reals.next() } else { integers.next() };
            register.copied().unwrap_or_else(|| {
                stack = stack.wrapping_add(1);
                // SAFETY: what does not fit in the registers follows the return address.
                unsafe { stack.read() }
            })
        }
    }
}

/// Leaves the result in both of the registers where C may look for it.
#[unsafe(naked)]
unsafe extern "C" fn entry() {
    naked_asm!(
        "push rsp",
        "sub rsp, 112",
        "mov [rsp], rdi; mov [rsp+8], rsi; mov [rsp+16], rdx",
        "mov [rsp+24], rcx; mov [rsp+32], r8; mov [rsp+40], r9",
        "movq [rsp+48], xmm0; movq [rsp+56], xmm1; movq [rsp+64], xmm2; movq [rsp+72], xmm3",
        "movq [rsp+80], xmm4; movq [rsp+88], xmm5; movq [rsp+96], xmm6; movq [rsp+104], xmm7",
        "mov rdi, r10; mov rsi, rsp",
        "call {receive}",
        "movq xmm0, rax",
        "add rsp, 120",
        "ret",
        receive = sym callback::receive,
    )
}
