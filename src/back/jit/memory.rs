//! The memory that loaded objects live in.
//!
//! It is one reserved range, so that code reaches its data with 32-bit offsets. No page is ever both
//! writable and executable, so where code is packed end to end, its last page stops being executable
//! while an object is added to it.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::{io, ptr};

use inkwell::memory_manager::McjitMemoryManager;
use libc::{PROT_EXEC, PROT_NONE, PROT_READ, PROT_WRITE};
use thence_runtime::target::{PAGE_BYTES as PAGE, synchronise_code};

#[derive(Debug)]
struct Region {
    next: usize,
    /// The pages below this have been made accessible.
    opened: usize,
    end: usize,
}

impl Region {
    fn new(range: Range<usize>) -> Region {
        Region { next: range.start, opened: range.start, end: range.end }
    }

    fn has_room(&self, bytes: usize) -> bool {
        bytes <= self.end - self.next
    }

    /// Makes the next `bytes` writable, and returns their pages.
    fn open(&mut self, bytes: usize) -> Result<Range<usize>, String> {
        let pages = self.next / PAGE * PAGE..(self.next + bytes).next_multiple_of(PAGE);
        protect(&pages, PROT_READ | PROT_WRITE)?;
        self.opened = pages.end;
        Ok(pages)
    }

    fn allocate(&mut self, bytes: usize, alignment: u32) -> *mut u8 {
        let start = self.next.next_multiple_of(alignment.max(1) as usize);
        // No bound on an object's size allows for an alignment that is larger still.
        let more = start + bytes - self.next;
        if start + bytes > self.opened && !(self.has_room(more) && self.open(more).is_ok()) {
            return ptr::null_mut();
        }
        self.next = start + bytes;
        start as *mut u8
    }
}

/// What was loaded stays mapped. The rest of the range is given back.
impl Drop for Region {
    fn drop(&mut self) {
        let unused = self.next.next_multiple_of(PAGE);
        // SAFETY: the pages are this region's own, and nothing was allocated in them.
        unsafe { libc::munmap(unused as *mut _, self.end - unused) };
    }
}

#[derive(Clone, Debug)]
pub struct Memory {
    code: Rc<RefCell<Region>>,
    data: Rc<RefCell<Region>>,
    /// Whether objects share pages of code.
    is_packed: bool,
}

impl Memory {
    /// Reserves `bytes` of addresses, three quarters of them for code.
    pub fn reserve(bytes: usize, is_packed: bool) -> Result<Memory, String> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: an anonymous mapping at an address of the kernel's choice touches nothing of ours.
        let start = unsafe { libc::mmap(ptr::null_mut(), bytes, PROT_NONE, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(os_error("reserve"));
        }
        let start = start as usize;
        let middle = start + (bytes / 4 * 3).next_multiple_of(PAGE);
        let region = |range| Rc::new(RefCell::new(Region::new(range)));
        Ok(Memory { code: region(start..middle), data: region(middle..start + bytes), is_packed })
    }

    /// Lets `write` allocate and fill up to `bytes` of code and as much data. LLVM gives up when an
    /// allocation fails, so all that can go wrong is tried first.
    pub fn with_room<T>(
        &self,
        bytes: usize,
        write: impl FnOnce() -> Result<T, String>,
    ) -> Result<T, String> {
        if !self.code.borrow().has_room(bytes) || !self.data.borrow().has_room(bytes) {
            return Err("the memory for native code is full".to_owned());
        }
        self.data.borrow_mut().open(bytes)?;
        let start = self.code.borrow_mut().open(bytes)?.start;
        let result = write();
        let pages = start..self.code.borrow().opened;
        if !self.is_packed {
            let next = &mut self.code.borrow_mut().next;
            *next = next.next_multiple_of(PAGE);
        }
        protect(&pages, PROT_READ | PROT_EXEC)?;
        synchronise_code(pages);
        result
    }
}

impl McjitMemoryManager for Memory {
    fn allocate_code_section(&mut self, bytes: usize, alignment: u32, _: u32, _: &str) -> *mut u8 {
        self.code.borrow_mut().allocate(bytes, alignment)
    }

    fn allocate_data_section(
        &mut self,
        bytes: usize,
        alignment: u32,
        _id: u32,
        _name: &str,
        _read_only: bool,
    ) -> *mut u8 {
        self.data.borrow_mut().allocate(bytes, alignment)
    }

    /// `with_room` protects the code, even if linking fails.
    fn finalize_memory(&mut self) -> Result<(), String> {
        Ok(())
    }

    /// Code outlives the engine that loaded it.
    fn destroy(&mut self) {}
}

fn protect(pages: &Range<usize>, protection: i32) -> Result<(), String> {
    // SAFETY: the pages belong to a region. They hold earlier code only if it is packed, and then
    // no other thread runs it.
    match unsafe { libc::mprotect(pages.start as *mut _, pages.len(), protection) } {
        0 => Ok(()),
        _ => Err(os_error("protect")),
    }
}

fn os_error(action: &str) -> String {
    format!("cannot {action} memory for native code: {}", io::Error::last_os_error())
}
