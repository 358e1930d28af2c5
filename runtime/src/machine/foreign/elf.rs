//! The little that the search for libraries reads of ELF files.

use std::ffi::CStr;
use std::fs::File;
use std::mem::offset_of;
use std::os::unix::fs::FileExt;
use std::path::Path;

use libc::{Elf64_Ehdr, Elf64_Shdr};

use crate::target::ELF_MACHINE;

const SHT_DYNAMIC: u64 = 6;
const DT_NEEDED: u64 = 1;
const DT_RPATH: u64 = 15;
const DT_RUNPATH: u64 = 29;

/// Zero if it is not all there.
fn number(bytes: &[u8], at: usize, size: usize) -> u64 {
    let bytes = bytes.get(at..at + size).unwrap_or_default();
    bytes.iter().rev().fold(0, |number, byte| number << 8 | u64::from(*byte))
}

pub(super) struct Header<'a>(&'a [u8]);

impl Header<'_> {
    pub fn of(start: &[u8]) -> Option<Header<'_>> {
        start.starts_with(b"\x7fELF").then_some(Header(start))
    }

    pub fn is_ours(&self) -> bool {
        self.0.get(libc::EI_CLASS) == Some(&libc::ELFCLASS64)
            && number(self.0, offset_of!(Elf64_Ehdr, e_machine), 2) == ELF_MACHINE.into()
    }

    pub fn is_object(&self) -> bool {
        number(self.0, offset_of!(Elf64_Ehdr, e_type), 2) == libc::ET_REL.into()
    }
}

/// The libraries that a shared one names. None if it says itself where they are, or is damaged.
pub(super) fn needed(path: &Path) -> Option<Vec<String>> {
    let file = File::open(path).ok()?;
    let length = file.metadata().ok()?.len();
    let read = |at: u64, size: u64| {
        let mut bytes = (size <= length).then(|| vec![0; size as usize])?;
        file.read_exact_at(&mut bytes, at).ok().map(|()| bytes)
    };
    let header = read(0, size_of::<Elf64_Ehdr>() as u64)?;
    let bytes =
        number(&header, offset_of!(Elf64_Ehdr, e_shnum), 2) * size_of::<Elf64_Shdr>() as u64;
    let sections = read(number(&header, offset_of!(Elf64_Ehdr, e_shoff), 8), bytes)?;
    let sections: Vec<&[u8]> = sections.chunks(size_of::<Elf64_Shdr>()).collect();
    let content = |section: &[u8]| {
        let [at, size] = [offset_of!(Elf64_Shdr, sh_offset), offset_of!(Elf64_Shdr, sh_size)];
        read(number(section, at, 8), number(section, size, 8))
    };
    let dynamic =
        sections.iter().find(|it| number(it, offset_of!(Elf64_Shdr, sh_type), 4) == SHT_DYNAMIC)?;
    let strings =
        content(sections.get(number(dynamic, offset_of!(Elf64_Shdr, sh_link), 4) as usize)?)?;
    let mut names = Vec::new();
    for entry in content(dynamic)?.chunks(16) {
        match number(entry, 0, 8) {
            DT_RPATH | DT_RUNPATH => return None,
            DT_NEEDED => {
                let name = CStr::from_bytes_until_nul(strings.get(number(entry, 8, 8) as usize..)?);
                names.push(name.ok()?.to_str().ok()?.to_owned());
            }
            _ => {}
        }
    }
    names.retain(|name| !name.contains('/'));
    Some(names)
}
