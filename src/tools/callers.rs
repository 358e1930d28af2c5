//! The definitions that refer to a name. It goes by binding, so a local of that name does not count
//! and a renamed import does.

use thence_runtime::source::Span;

use crate::engine::Engine;
use crate::front::expand::Binding;
use crate::front::instrument;
use crate::ir::Name;
use crate::ir::global::{Knowledge, Stable};
use crate::ir::tree::{Expr, Kernel};

/// The prompt has a global of its own for each import, which is followed to what it stands for.
fn origin(expr: &Expr<Kernel>) -> Option<Stable> {
    let mut stable = Stable::of(expr)?;
    while let Stable::Global(global) = &stable
        && global.definition.borrow().is_none()
        && let Knowledge::Same(next) | Knowledge::Likely(next) = global.knowledge()
    {
        stable = next;
    }
    Some(stable)
}

/// Each use of what `reference` refers to, in the definitions of the prompt and of the user's
/// libraries: the name that is being defined, and the place. In the order of the sources.
pub fn callers(engine: &Engine, reference: &Expr<Kernel>) -> Vec<(Name, Span)> {
    let (wanted, mut found) = (origin(reference), Vec::new());
    let is_wanted = |expr: &Expr<Kernel>| match (&wanted, origin(expr)) {
        (Some(Stable::Global(a)), Some(Stable::Global(b))) => *a == b,
        (Some(Stable::Primitive(a)), Some(Stable::Primitive(b))) => *a == b,
        _ => false,
    };
    let libraries = engine.expander.libraries.users();
    let tops = libraries.iter().map(|library| &library.top).chain([engine.prompt()]);
    for (name, binding) in tops.flat_map(|top| top.definitions()) {
        let Binding::Global(global) = binding else { continue };
        let Some(definition) = global.definition.borrow().clone() else { continue };
        instrument::plain(&definition).walk(&mut |expr| {
            if !expr.span.is_none() && is_wanted(expr) {
                found.push((name.clone(), expr.span));
            }
        });
    }
    found.sort_by_key(|(_, span)| span.start);
    found.dedup();
    found
}
