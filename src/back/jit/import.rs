//! Compiles a C import. The user's C and our stubs are read apart, so that their names and macros
//! cannot clash, and are joined before optimisation, so that the calls between them are inlined.

use std::collections::{BTreeSet, HashSet};
use std::ffi::{CStr, c_void};
use std::mem::{self, ManuallyDrop};
use std::ptr;

use inkwell::context::Context;
use inkwell::llvm_sys::LLVMDiagnosticSeverity::LLVMDSError;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMDiagnosticInfoRef;
use thence_runtime::target::USUAL_SYNTAX;

use super::user_code::{self, make_private};
use super::{
    Backend, ENTRIES, Effort, TABLE, compile, headers, numbered_symbols, rare_calls, shim,
};

pub struct ImportObject {
    pub bytes: Vec<u8>,
    /// The symbols that libraries must supply. One that may be absent starts with `?`.
    pub needs: Vec<String>,
    /// Every path that clang tried.
    pub paths: BTreeSet<String>,
}

/// Without this, a fault in inline assembly would end the process.
extern "C" fn note_error(diagnostic: LLVMDiagnosticInfoRef, first: *mut c_void) {
    // SAFETY: `first` is the variable in `Backend::join`, and the description is ours to free.
    unsafe {
        if LLVMGetDiagInfoSeverity(diagnostic) == LLVMDSError {
            let text = LLVMGetDiagInfoDescription(diagnostic);
            let first = &mut *first.cast::<Option<String>>();
            first.get_or_insert(CStr::from_ptr(text).to_string_lossy().trim_end().to_owned());
            LLVMDisposeMessage(text);
        }
    }
}

impl Backend {
    /// `stubs` is told which of the user's functions cannot print. With a `number`, the object is
    /// for the system's linker: see [`numbered_symbols`].
    pub fn import(
        self,
        user: &str,
        folders: &[String],
        stubs: impl FnOnce(&HashSet<String>) -> String,
        number: Option<usize>,
    ) -> Result<ImportObject, String> {
        let context = Context::create();
        let object = self.join(&context, user, folders, stubs, number);
        if object.is_err() {
            // LLVM may have given up midway: see `shim::guarded`.
            mem::forget((context, self));
        }
        object
    }

    /// Leaves its modules to the context, which frees them with itself.
    fn join(
        &self,
        context: &Context,
        user: &str,
        folders: &[String],
        stubs: impl FnOnce(&HashSet<String>) -> String,
        number: Option<usize>,
    ) -> Result<ImportObject, String> {
        let machine = self.machine(Effort::Full);
        let user = format!("__asm__(\"{USUAL_SYNTAX}\");\n{user}");
        let (reading, theirs) =
            headers::read(Some(context), &user, folders).map_err(|error| error.message)?;
        let theirs = ManuallyDrop::new(theirs.ok_or("clang made no code")?);
        user_code::run_constructors(&theirs).ok_or("cannot list the constructors")?;
        shim::run_passes(&theirs, c"inferattrs", machine)?;
        let stubs = stubs(&user_code::quiet_functions(&theirs));
        let in_assembly = user_code::named_in_assembly(&theirs);
        make_private(&theirs, |name| {
            name.starts_with("thence_thunk_") || in_assembly.contains(name)
        });

        let module = ManuallyDrop::new(compile::parse(context, &stubs, "-discard-value-names")?);
        module.link_in_module(ManuallyDrop::into_inner(theirs)).map_err(|it| it.to_string())?;
        let mut first_error: Option<String> = None;
        let error_at = ptr::from_mut(&mut first_error);
        // Not earlier: linking leaves a handler of its own behind.
        // SAFETY: the variable outlives the context's last use, and is read only after that.
        unsafe {
            LLVMContextSetDiagnosticHandler(context.raw(), Some(note_error), error_at.cast())
        };
        make_private(&module, |name| {
            name == ENTRIES || name == TABLE || in_assembly.contains(name)
        });
        for (old, new) in
            [TABLE, ENTRIES].into_iter().zip(number.into_iter().flat_map(numbered_symbols))
        {
            module.get_global(old).inspect(|global| global.set_name(&new));
        }
        shim::run_passes(&module, c"default<O2>", machine)?;

        if let Some(variable) = module.get_globals().find(|global| global.is_thread_local()) {
            return Err(format!(
                "the C variable `{}` is thread-local, which is not supported",
                user_code::name(variable)
            ));
        }
        rare_calls::hide(&module);
        let bytes = shim::emit_object(&module, machine);
        // SAFETY: see above.
        let bytes = unsafe { (*error_at).take() }.map_or(bytes, Err)?;
        // Only the object knows what assembly defines and uses, and which helpers LLVM has called.
        let mut needs = shim::undefined_symbols(&bytes);
        needs.retain(|name| !name.starts_with("thence_") && name != "_GLOBAL_OFFSET_TABLE_");
        Ok(ImportObject { bytes, needs, paths: reading.paths })
    }
}
