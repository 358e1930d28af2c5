//! Compiles a C import. The user's C and our stubs are read apart, so that their names and macros
//! cannot clash, and are joined before optimisation, so that the calls between them are inlined.

use std::collections::BTreeSet;
use std::ffi::{CStr, c_void};
use std::ptr;

use inkwell::context::Context;
use inkwell::llvm_sys::LLVMDiagnosticSeverity::LLVMDSError;
use inkwell::llvm_sys::core::*;
use inkwell::llvm_sys::prelude::LLVMDiagnosticInfoRef;
use inkwell::module::{Linkage, Module};
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::FileType;
use inkwell::values::{BasicValue, GlobalValue};

use super::{Backend, ENTRIES, Effort, TABLE, compile, headers, numbered_symbols};

pub struct ImportObject {
    pub bytes: Vec<u8>,
    /// The symbols that libraries must supply.
    pub needs: Vec<String>,
    /// Every path that clang tried.
    pub paths: BTreeSet<String>,
}

fn globals<'context>(module: &Module<'context>) -> impl Iterator<Item = GlobalValue<'context>> {
    module.get_functions().map(|function| function.as_global_value()).chain(module.get_globals())
}

fn name(global: GlobalValue) -> String {
    // LLVM marks a name that came from an `asm` label.
    global.get_name().to_string_lossy().trim_start_matches('\u{1}').to_owned()
}

fn make_private(module: &Module, keep: impl Fn(&str) -> bool) {
    for global in globals(module).filter(|global| !global.is_declaration()) {
        if global.get_linkage() == Linkage::External && !keep(&name(global)) {
            global.set_linkage(Linkage::Internal);
        }
    }
}

/// Without this, a fault in inline assembly would end the process.
extern "C" fn note_error(diagnostic: LLVMDiagnosticInfoRef, first: *mut c_void) {
    // SAFETY: `first` is the variable in `Backend::import`, and the description is ours to free.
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
    /// With a `number`, the object is for the system's linker: see [`numbered_symbols`].
    pub fn import(
        &self,
        user: &str,
        folders: &[String],
        stubs: &str,
        number: Option<usize>,
    ) -> Result<ImportObject, String> {
        let mut first_error: Option<String> = None;
        let error_at = ptr::from_mut(&mut first_error);
        let context = Context::create();
        // LLVM would read assembly at file scope in the syntax that we chose for listings.
        let user = format!("__asm__(\".att_syntax\");\n{user}");
        let (reading, theirs) =
            headers::read(Some(&context), &user, folders).map_err(|error| error.message)?;
        let theirs = theirs.ok_or("clang made no code")?;
        make_private(&theirs, |name| name.starts_with("thence_thunk_"));
        let module = compile::parse(&context, stubs, "-discard-value-names")?;
        module.link_in_module(theirs).map_err(|error| error.to_string())?;
        // Not earlier: linking leaves a handler of its own behind.
        // SAFETY: the variable outlives the context, and is read only between LLVM's calls.
        unsafe {
            LLVMContextSetDiagnosticHandler(context.raw(), Some(note_error), error_at.cast())
        };
        make_private(&module, |name| name == ENTRIES || name == TABLE);
        for (old, new) in
            [TABLE, ENTRIES].into_iter().zip(number.into_iter().flat_map(numbered_symbols))
        {
            module.get_global(old).inspect(|global| global.set_name(&new));
        }
        module
            .run_passes("default<O2>", self.machine(Effort::Full), PassBuilderOptions::create())
            .map_err(|error| error.to_string())?;

        if let Some(variable) = module.get_globals().find(|global| global.is_thread_local()) {
            return Err(format!(
                "the C variable `{}` is thread-local, which is not supported",
                name(variable)
            ));
        }
        let is_needed = |global: &GlobalValue| {
            global.is_declaration() && global.as_pointer_value().get_first_use().is_some()
        };
        let needs = globals(&module).filter(is_needed).map(name);
        let needs = needs.filter(|name| !name.starts_with("llvm.") && !name.starts_with("thence_"));
        let needs = needs.collect();
        let bytes = self.generate(&module, Effort::Full, FileType::Object)?;
        // SAFETY: see above.
        unsafe { (*error_at).take() }
            .map_or(Ok(ImportObject { bytes, needs, paths: reading.paths }), Err)
    }
}
