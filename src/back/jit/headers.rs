//! Clang on a user's C, with the system's headers. This wraps headers.cpp.

use std::collections::BTreeSet;
use std::ffi::{CString, c_char, c_uint};
use std::{env, ptr, slice};

use inkwell::context::Context;
use inkwell::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use inkwell::module::Module;
use thence_runtime::os::text::{decode, encode};
use thence_runtime::target::{MULTIARCH, TRIPLE};

use super::shim;
use crate::base::failure::CError;

/// What the driver would pass to `clang -cc1 -O2`, but with no unwind tables.
const ARGUMENTS: &str = "-O2 -mrelocation-model pic -pic-level 2 -mframe-pointer=none \
    -fgnuc-version=4.2.1 -fmath-errno -ffp-contract=off -relaxed-aliasing -discard-value-names \
    -fno-ident -fno-caret-diagnostics -ferror-limit 1 -x c";

#[derive(Default)]
pub struct Reading {
    /// For each `typedef __typeof__(X) thence_probe_N`, an S-expression that describes X.
    pub probes: Vec<String>,
    /// Every path that clang tried, found or not.
    pub paths: BTreeSet<String>,
    error: Option<CError>,
}

#[repr(C)]
#[allow(dead_code)] // C++ makes them.
enum Topic {
    Probe,
    Path,
    Fault,
    Place,
    IncludedAt,
}

#[repr(C)]
struct Listener<'a> {
    state: &'a mut Reading,
    hear: unsafe extern "C" fn(&mut Reading, Topic, *const u8, usize, c_uint, c_uint),
}

#[allow(improper_ctypes)] // C++ only passes the state back.
unsafe extern "C" {
    fn thence_read_c(
        context: LLVMContextRef,
        arguments: *const *const c_char,
        count: usize,
        source: *const u8,
        size: usize,
        listener: Listener,
    ) -> LLVMModuleRef;
}

unsafe extern "C" fn hear(
    reading: &mut Reading,
    topic: Topic,
    text: *const u8,
    size: usize,
    line: c_uint,
    column: c_uint,
) {
    // SAFETY: the shim passes the parts of one string.
    let text = decode(unsafe { slice::from_raw_parts(text, size) }).into_owned();
    match topic {
        Topic::Probe => reading.probes.push(text),
        Topic::Path => _ = reading.paths.insert(text),
        Topic::Fault => reading.error.get_or_insert_default().message = text,
        Topic::Place | Topic::IncludedAt => {
            reading.error.get_or_insert_default().places.push((text, line as _, column as _))
        }
    }
}

/// Where headers are sought, in order: `folders`, those that the environment names, the system's.
pub fn header_folders(folders: &[String]) -> Vec<String> {
    let named = ["CPATH", "C_INCLUDE_PATH"].map(|name| env::var_os(name).unwrap_or_default());
    let named = named.map(|list| decode(list.as_encoded_bytes()).into_owned());
    let named = named.iter().flat_map(|list| list.split(':')).filter(|folder| !folder.is_empty());
    let multiarch = format!("/usr/include/{MULTIARCH}");
    let system = [env!("THENCE_CLANG_HEADERS"), "/usr/local/include", &multiarch, "/usr/include"];
    folders.iter().map(String::as_str).chain(named).chain(system).map(Into::into).collect()
}

/// Checks `source`, and describes its probes.
pub fn probe(source: &str, folders: &[String]) -> Result<Reading, CError> {
    Ok(read(None, source, folders)?.0)
}

/// With a context, makes an unoptimised module in place of describing the probes. After an error,
/// the context must be forgotten.
pub(super) fn read<'context>(
    context: Option<&'context Context>,
    source: &str,
    folders: &[String],
) -> Result<(Reading, Option<Module<'context>>), CError> {
    shim::start_llvm();
    let folders = header_folders(folders);
    let arguments = (["-triple", TRIPLE].into_iter().chain(ARGUMENTS.split_whitespace()))
        .chain(folders.iter().flat_map(|folder| ["-isystem", folder]))
        .chain(["/thence-import.c"]);
    let Ok(arguments) =
        arguments.map(|word| CString::new(encode(word))).collect::<Result<Vec<_>, _>>()
    else {
        let message = "a folder's name holds a null character".to_owned();
        return Err(CError { message, places: Vec::new() });
    };
    let words: Vec<_> = arguments.iter().map(|word| word.as_ptr()).collect();
    let mut reading = Reading::default();
    let (context, state) = (context.map_or(ptr::null_mut(), Context::raw), &raw mut reading);
    // SAFETY: the shim keeps no pointer, and gives us either a module of `context` or null.
    let module = unsafe {
        let module = shim::guarded(|| {
            let listener = Listener { state: &mut *state, hear };
            let (text, size) = (source.as_ptr(), source.len());
            thence_read_c(context, words.as_ptr(), words.len(), text, size, listener)
        });
        let module = module.map_err(|message| CError { message, places: Vec::new() })?;
        (!module.is_null()).then(|| Module::new(module))
    };
    reading.error.take().map_or(Ok((reading, module)), Err)
}
