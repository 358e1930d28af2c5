//! With a prompt, the procedures of the user's libraries are called behind a guard, as those
//! defined at the prompt are. A trace or a breakpoint then reaches calls within the library too.

use super::Engine;
use super::prompt::with_definitions;
use crate::front::expand::Binding;
use crate::ir::global::{Global, Knowledge, Owner};
use crate::ir::tree::{self, Kernel, Kind};

type Expr = tree::Expr<Kernel>;

/// A library's body, with a guard for each procedure that it defines once and before any use.
pub(super) fn guard(body: &Expr) -> Expr {
    match &body.kind {
        Kind::Define(global, value)
            if global.always_bound.get()
                && (global.known_procedure().is_some() || is_guarded(global)) =>
        {
            with_definitions(Kind::Define(global.clone(), value.clone()).at(body.span))
        }
        _ => body.map_children(&mut guard),
    }
}

pub fn is_guarded(global: &Global) -> bool {
    global.owner == Owner::Library && matches!(global.knowledge(), Knowledge::Likely(_))
}

/// The guarded procedures of all the libraries, exported or not.
pub fn procedures(engine: &Engine) -> Vec<Global> {
    let libraries = engine.expander.libraries.users();
    let definitions = libraries.iter().flat_map(|library| library.top.definitions());
    let globals = definitions.filter_map(|(_, binding)| match binding {
        Binding::Global(global) => Some(global),
        _ => None,
    });
    globals.filter(is_guarded).collect()
}

/// One of those, by its name within its library.
pub fn named(engine: &Engine, name: &str) -> Option<Global> {
    procedures(engine).into_iter().find(|global| &*global.name == name)
}

/// The guarded procedure that the prompt imports under this name.
pub fn imported(engine: &Engine, name: &str) -> Option<Global> {
    match engine.context().lookup(engine.prompt(), &name.into()) {
        Ok(Some(Binding::Global(global))) if is_guarded(&global) => Some(global),
        _ => None,
    }
}

/// The prompt has a copy of each import that it uses, which must follow when one is replaced.
pub fn refresh_copies(engine: &Engine) {
    for copy in engine.prompt().stand_ins().iter().filter(|copy| copy.value().is_some()) {
        if let Some(value) = imported(engine, &copy.name).and_then(|global| global.value()) {
            copy.set_value(&engine.vm, value);
        }
    }
}
