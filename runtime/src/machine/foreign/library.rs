//! Shared libraries.

use std::ffi::{CStr, CString, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Some open files. They are never closed, since code and data may point into them.
#[derive(Clone, Default)]
pub struct Library(Vec<usize>);

/// All that have been opened. Each keeps its symbols to itself until another turns out to need one.
static OPENED: Mutex<Vec<(PathBuf, Library)>> = Mutex::new(Vec::new());

impl Library {
    /// What the process has loaded already, such as the C library.
    pub fn process() -> Library {
        Library(vec![libc::RTLD_DEFAULT as usize])
    }

    /// Opens a file, which is sought as `dlopen` does.
    pub fn open(file: &Path) -> Result<Library, String> {
        let opened = || OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        let mut shared = Vec::new();
        loop {
            let reason = match dlopen(file, libc::RTLD_LOCAL) {
                Ok(library) => {
                    if !opened().iter().any(|(_, other)| other.0 == library.0) {
                        opened().push((file.into(), library.clone()));
                    }
                    return Ok(library);
                }
                Err(reason) => reason,
            };
            let owner = Library::undefined_symbol(&reason).and_then(|name| {
                opened().iter().rfind(|(_, library)| library.symbol(name).is_some()).cloned()
            });
            match owner {
                Some((owner, _)) if !shared.contains(&owner) => {
                    dlopen(&owner, libc::RTLD_GLOBAL)?;
                    shared.push(owner);
                }
                _ => return Err(reason),
            }
        }
    }

    /// Opens files that may need one another, or tells which one fails and why.
    pub fn open_all(files: &[&Path]) -> Result<Library, (usize, String)> {
        let mut results: Vec<_> = files.iter().map(|file| Library::open(file)).collect();
        let mut has_advanced = results.iter().any(Result::is_ok);
        while std::mem::take(&mut has_advanced) {
            for (file, result) in files.iter().zip(&mut results).filter(|it| it.1.is_err()) {
                *result = Library::open(file);
                has_advanced |= result.is_ok();
            }
        }
        let mut all = Library::default();
        for (index, result) in results.into_iter().enumerate() {
            all.0.extend(result.map_err(|reason| (index, reason))?.0);
        }
        Ok(all)
    }

    /// The symbol whose lack is the reason why a file did not open.
    pub fn undefined_symbol(reason: &str) -> Option<&str> {
        reason.rsplit_once("undefined symbol: ")?.1.split(", version ").next()
    }

    pub fn symbol(&self, name: &str) -> Option<usize> {
        let name = CString::new(name).ok()?;
        // SAFETY: the handles are open, and the name is a C string.
        let find = |handle: &usize| unsafe { libc::dlsym(*handle as *mut c_void, name.as_ptr()) };
        self.0.iter().map(|handle| find(handle) as usize).find(|address| *address != 0)
    }
}

fn dlopen(file: &Path, scope: c_int) -> Result<Library, String> {
    let file = CString::new(file.as_os_str().as_bytes());
    let file = file.map_err(|_| "its name holds a null character")?;
    // SAFETY: the name is a C string, and `dlerror` gives one after a failure. The program vouches
    // for the library's constructors, as for any C that it calls.
    unsafe {
        match libc::dlopen(file.as_ptr(), libc::RTLD_NOW | scope) {
            handle if handle.is_null() => {
                Err(CStr::from_ptr(libc::dlerror()).to_string_lossy().into_owned())
            }
            handle => Ok(Library(vec![handle as usize])),
        }
    }
}
