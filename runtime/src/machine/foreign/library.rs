//! Shared libraries.

use std::ffi::{CStr, CString, c_void};
use std::path::{Path, PathBuf};

/// It is never closed, since code and data may point into it.
#[derive(Clone, Copy)]
pub struct Library(*mut c_void);

impl Library {
    /// What the process has loaded already, such as the C library.
    pub const PROCESS: Library = Library(libc::RTLD_DEFAULT);

    /// Opens a file, which is sought as `dlopen` does.
    pub fn open(file: &str) -> Result<Library, String> {
        let file = CString::new(file).map_err(|_| "its name holds a null character")?;
        // SAFETY: the name is a C string, and `dlerror` gives one after a failure. The program
        // vouches for the library's constructors, as for any C that it calls.
        unsafe {
            match libc::dlopen(file.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) {
                handle if handle.is_null() => {
                    Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned())
                }
                handle => Ok(Library(handle)),
            }
        }
    }

    /// The library's file, if it is in one of the folders.
    pub fn locate(name: &str, folders: &[String]) -> Option<PathBuf> {
        let file = file_name(name);
        folders.iter().map(|folder| Path::new(folder).join(&file)).find(|path| path.is_file())
    }

    /// Opens what a linker would for `-lNAME`.
    pub fn find(name: &str, folders: &[String]) -> Result<Library, String> {
        let file = file_name(name);
        let opened = match Library::locate(name, folders) {
            Some(path) => Library::open(&path.to_string_lossy()),
            // The plain name may be a linker script, or come only with the headers.
            None => Library::open(&file).or_else(|error| {
                let mut versions = (0..=9).rev().map(|version| format!("{file}.{version}"));
                versions.find_map(|file| Library::open(&file).ok()).ok_or(error)
            }),
        };
        opened.map_err(|reason| format!("cannot load the C library `{name}`: {reason}"))
    }

    pub fn symbol(self, name: &str) -> Option<usize> {
        let name = CString::new(name).ok()?;
        // SAFETY: the handle is open, and the name is a C string.
        Some(unsafe { libc::dlsym(self.0, name.as_ptr()) } as usize).filter(|address| *address != 0)
    }
}

fn file_name(name: &str) -> String {
    if name.contains('/') || name.contains(".so") {
        name.to_owned()
    } else {
        format!("lib{name}.so")
    }
}
