//! Starts LLVM, and wraps shim.cpp.

use std::ffi::{CStr, CString, c_char, c_void};
use std::sync::Once;
use std::{ptr, slice};

use inkwell::context::Context;
use inkwell::execution_engine::ExecutionEngine;
use inkwell::llvm_sys::core::{
    LLVMDisposeMemoryBuffer, LLVMDisposeMessage, LLVMGetBufferSize, LLVMGetBufferStart,
};
use inkwell::llvm_sys::error::{LLVMDisposeErrorMessage, LLVMGetErrorMessage};
use inkwell::llvm_sys::execution_engine::LLVMExecutionEngineRef;
use inkwell::llvm_sys::prelude::{LLVMContextRef, LLVMModuleRef};
use inkwell::llvm_sys::support::{LLVMAddSymbol, LLVMParseCommandLineOptions};
use inkwell::llvm_sys::target_machine::{LLVMCodeGenFileType, LLVMTargetMachineEmitToMemoryBuffer};
use inkwell::llvm_sys::transforms::pass_builder::LLVMRunPasses;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::TargetMachine;
use thence_runtime::target;

#[repr(C)]
struct Bytes(*const u8, usize);

impl Bytes {
    fn of(bytes: &[u8]) -> Bytes {
        Bytes(bytes.as_ptr(), bytes.len())
    }
}

unsafe extern "C" {
    fn thence_construct_llvm();
    fn thence_guard(work: extern "C" fn(*mut c_void), state: *mut c_void) -> *mut c_char;
    fn thence_undefined_symbols(object: Bytes) -> *mut c_char;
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
const LLVM_OPTIONS: &str = "thence -disable-constant-hoisting -disable-lsr -enable-misched=false";

/// Must come before any other use of LLVM, whose static constructors have not run until then.
pub fn start_llvm() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // SAFETY: this runs once, and nothing has used what the constructors set up.
        unsafe { thence_construct_llvm() };
        with_words(LLVM_OPTIONS.split(' ').chain(target::LLVM_OPTIONS.iter().copied()), |words| {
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

/// Makes an error of what LLVM takes for a reason to end the process. A user's C can cause that.
///
/// # Safety
/// `work` must own nothing, as it may be jumped out of. Whatever LLVM was working on must then be
/// neither used nor dropped.
pub unsafe fn guarded<W: Fn() -> T + Copy, T: Copy>(work: W) -> Result<T, String> {
    extern "C" fn run<W: Fn() -> T, T>(state: *mut c_void) {
        // SAFETY: it is the pair below.
        let (work, result) = unsafe { &mut *state.cast::<(W, Option<T>)>() };
        *result = Some(work());
    }
    let mut state = (work, None);
    // SAFETY: the state suits `run`, and where that does not finish there is a message.
    unsafe {
        let message = thence_guard(run::<W, T>, ptr::from_mut(&mut state).cast());
        state.1.ok_or_else(|| format!("LLVM gave up on this C: {}", take_message(message)))
    }
}

/// After an error, the module's context must be forgotten.
pub fn run_passes(module: &Module, passes: &CStr, machine: &TargetMachine) -> Result<(), String> {
    let options = PassBuilderOptions::create();
    let (module, machine, raw) = (module.as_mut_ptr(), machine.as_mut_ptr(), options.as_mut_ptr());
    // SAFETY: all three are alive. An error is ours to take the message of, and that ours to free.
    unsafe {
        let error = guarded(move || LLVMRunPasses(module, passes.as_ptr(), machine, raw))?;
        if error.is_null() {
            return Ok(());
        }
        let message = LLVMGetErrorMessage(error);
        let text = CStr::from_ptr(message).to_string_lossy().into_owned();
        LLVMDisposeErrorMessage(message);
        Err(text)
    }
}

/// After an error, the machine and the module's context must be forgotten.
pub fn emit_object(module: &Module, machine: &TargetMachine) -> Result<Vec<u8>, String> {
    let (module, machine) = (module.as_mut_ptr(), machine.as_mut_ptr());
    // SAFETY: both are alive, and LLVM gives us either a buffer or a message.
    unsafe {
        let (message, buffer) = guarded(move || {
            let (mut message, mut buffer) = (ptr::null_mut(), ptr::null_mut());
            let kind = LLVMCodeGenFileType::LLVMObjectFile;
            LLVMTargetMachineEmitToMemoryBuffer(machine, module, kind, &mut message, &mut buffer);
            (message, buffer)
        })?;
        let start = (!buffer.is_null()).then(|| LLVMGetBufferStart(buffer).cast::<u8>());
        let bytes = start.map(|at| slice::from_raw_parts(at, LLVMGetBufferSize(buffer)).to_vec());
        LLVMDisposeMemoryBuffer(buffer);
        if message.is_null() { Ok(bytes.unwrap_or_default()) } else { Err(take_message(message)) }
    }
}

/// A weak one starts with `?`.
pub fn undefined_symbols(object: &[u8]) -> Vec<String> {
    // SAFETY: the shim copies the object, and gives us a message.
    let lines = unsafe { take_message(thence_undefined_symbols(Bytes::of(object))) };
    lines.lines().map(str::to_owned).collect()
}

/// Loads and relocates an object that defines `symbol`. After an error, the engine must be forgotten.
pub fn link_object(engine: &ExecutionEngine, object: &[u8], symbol: &str) -> Result<(), String> {
    let symbol = c_string(symbol);
    // SAFETY: the shim copies the object, and gives us either null or a message.
    unsafe {
        let (engine, symbol) = (engine.as_mut_ptr(), symbol.as_ptr());
        let error = guarded(move || thence_link_object(engine, Bytes::of(object), symbol))?;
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
