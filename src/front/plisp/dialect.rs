//! Which dialect a source is in.

use thence_runtime::source::Source;
use thence_runtime::{Value, Vm, os};

use crate::front::syntax::Syntax;

/// Selects the dialect of a run: the one asked for, or else its file's.
pub fn start(vm: &Vm, file: Option<&Source>, is_plisp: Option<bool>) {
    if let Some(is_plisp) = is_plisp.or(file.map(|file| owns(vm, file))) {
        file.inspect(|file| declare(vm, file, is_plisp));
        vm.dialect.is_plisp.set(is_plisp);
    }
}

pub(super) fn declare(vm: &Vm, source: &Source, is_plisp: bool) {
    let entry = source.path.clone().map(|path| (path, is_plisp));
    vm.dialect.declared.borrow_mut().extend(entry);
}

/// For an image: a list of pairs of a path and whether the file is in pLisp.
pub fn declared(vm: &Vm) -> Value {
    let (heap, files) = (&vm.heap, vm.dialect.declared.borrow().clone());
    let entries = files.iter().map(|(path, is_plisp)| {
        heap.cons(
            heap.string(&os::text::decode(path.as_os_str().as_encoded_bytes())),
            Value::boolean(*is_plisp),
        )
    });
    heap.list(entries.collect::<Vec<_>>())
}

pub fn restore_declared(vm: &Vm, files: Value) {
    let entries = files.pairs().filter_map(|pair| {
        let entry = pair.car().as_pair()?;
        Some((os::text::path(&entry.car().as_string()?.text()), entry.cdr().is_true()))
    });
    vm.dialect.declared.borrow_mut().extend(entries);
}

/// Whether a source is in pLisp. What is typed is in the dialect that is selected.
pub fn owns(vm: &Vm, source: &Source) -> bool {
    let Some(path) = &source.path else { return vm.dialect.is_plisp.get() };
    let declared = vm.dialect.declared.borrow().get(path).copied();
    declared.unwrap_or_else(|| path.extension().is_some_and(|extension| extension == "lisp"))
}

/// Whether the pLisp reader made this form.
pub fn owns_form(vm: &Vm, form: &Syntax) -> bool {
    vm.sources.find(form.span).is_some_and(|source| owns(vm, &source))
}
