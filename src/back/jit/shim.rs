//! Starts LLVM, and wraps shim.cpp.

use std::ffi::{CStr, CString, c_char};
use std::ptr;
use std::sync::Once;

use inkwell::context::Context;
use inkwell::execution_engine::ExecutionEngine;
use inkwell::llvm_sys::core::LLVMDisposeMessage;
use inkwell::llvm_sys::execution_engine::LLVMExecutionEngineRef;
use inkwell::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use inkwell::llvm_sys::support::{LLVMAddSymbol, LLVMParseCommandLineOptions};
use inkwell::module::Module;
use inkwell::targets::{InitializationConfig, Target};

#[repr(C)]
struct Bytes(*const u8, usize);

impl Bytes {
    fn of(bytes: &[u8]) -> Bytes {
        Bytes(bytes.as_ptr(), bytes.len())
    }
}

unsafe extern "C" {
    fn thence_construct_llvm();
    fn thence_compile_c(
        context: LLVMContextRef,
        arguments: *const *const c_char,
        count: usize,
        header: Bytes,
        source: Bytes,
        error: *mut *mut c_char,
    ) -> LLVMModuleRef;
    fn thence_link_object(
        engine: LLVMExecutionEngineRef,
        object: Bytes,
        symbol: *const c_char,
    ) -> *mut c_char;
}

/// Constant hoisting and strength reduction add instructions to guarded code, and the scheduler
/// takes time to do what the processor does anyway.
const LLVM_OPTIONS: &str =
    "thence -x86-asm-syntax=intel -disable-constant-hoisting -disable-lsr -enable-misched=false";

/// Must come before any other use of LLVM, whose static constructors have not run until then.
pub fn start_llvm() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // SAFETY: this runs once, and nothing has used what the constructors set up.
        unsafe { thence_construct_llvm() };
        Target::initialize_x86(&InitializationConfig::default());
        with_words(LLVM_OPTIONS.split(' '), |words| {
            // SAFETY: the words are C strings, and no other thread is in LLVM yet.
            unsafe { LLVMParseCommandLineOptions(words.len() as i32, words.as_ptr(), c"".as_ptr()) }
        });
        for (name, address) in thence_runtime::control::host_symbols() {
            // SAFETY: LLVM copies the name.
            unsafe { LLVMAddSymbol(c_string(name).as_ptr(), address as *mut _) };
        }
    });
}

/// Makes `name` stand for `address` in the objects that are loaded from now on.
pub fn publish(name: &str, address: usize) {
    start_llvm();
    // SAFETY: LLVM copies the name.
    unsafe { LLVMAddSymbol(c_string(name).as_ptr(), address as *mut _) };
}

/// Runs clang's front end on `source`, which may include "thence.h". `arguments` are those of
/// `clang -cc1`.
pub fn compile_c<'context, 'a>(
    context: &'context Context,
    arguments: impl Iterator<Item = &'a str>,
    source: &str,
) -> Result<Module<'context>, String> {
    let header = Bytes::of(thence_runtime::C_HEADER.as_bytes());
    let source = Bytes::of(source.as_bytes());
    let mut error = ptr::null_mut();
    // SAFETY: the shim keeps no pointer, and gives us either a module of `context` or a message.
    with_words(arguments, |words| unsafe {
        let module = thence_compile_c(
            context.raw(),
            words.as_ptr(),
            words.len(),
            header,
            source,
            &mut error,
        );
        if module.is_null() { Err(take_message(error)) } else { Ok(Module::new(module)) }
    })
}

/// Loads and relocates an object that defines `symbol`.
pub fn link_object(engine: &ExecutionEngine, object: &[u8], symbol: &str) -> Result<(), String> {
    let symbol = c_string(symbol);
    // SAFETY: the shim copies the object, and gives us either null or a message.
    unsafe {
        let error = thence_link_object(engine.as_mut_ptr(), Bytes::of(object), symbol.as_ptr());
        if error.is_null() { Ok(()) } else { Err(take_message(error)) }
    }
}

fn c_string(name: &str) -> CString {
    CString::new(name).expect("our names and options hold no NUL")
}

fn with_words<'a, T>(
    words: impl Iterator<Item = &'a str>,
    call: impl FnOnce(&[*const c_char]) -> T,
) -> T {
    let words: Vec<_> = words.map(c_string).collect();
    call(&words.iter().map(|word| word.as_ptr()).collect::<Vec<_>>())
}

/// # Safety
/// `message` comes from the shim and is not used again.
unsafe fn take_message(message: *mut c_char) -> String {
    // SAFETY: the shim's messages are C strings from `strdup`.
    unsafe {
        let text = CStr::from_ptr(message).to_string_lossy().trim_end().to_owned();
        LLVMDisposeMessage(message);
        text
    }
}
