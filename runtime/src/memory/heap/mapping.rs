//! A reserved range of addresses, whose pages cost nothing until they are touched.

use std::{io, ptr};

pub(crate) struct Mapping {
    start: usize,
    bytes: usize,
}

impl Mapping {
    /// Zeroed, readable and writable.
    pub fn new(bytes: usize) -> io::Result<Mapping> {
        let protection = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: an anonymous mapping at an address of the kernel's choice touches nothing of ours.
        let start = unsafe { libc::mmap(ptr::null_mut(), bytes, protection, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Mapping { start: start as usize, bytes })
    }

    pub fn start(&self) -> usize {
        self.start
    }
}

/// Asks for huge pages, which take far fewer faults to fill. The kernel is free to refuse.
pub(super) fn prefer_huge_pages(start: usize, bytes: usize) {
    let first = start.next_multiple_of(4096);
    // SAFETY: this advice changes neither the content nor the protection of any page.
    unsafe {
        libc::madvise(first as *mut libc::c_void, start + bytes - first, libc::MADV_HUGEPAGE)
    };
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: the range is this mapping's own, and its users hold the mapping.
        unsafe { libc::munmap(self.start as *mut libc::c_void, self.bytes) };
    }
}
