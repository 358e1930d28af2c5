//! Calls of globals.

use thence_runtime::Value;
use thence_runtime::primitive::flag;
use thence_runtime::source::Span;

use super::{Calls, Translator};
use crate::ir::global::{Global, Knowledge, Owner, Stable};
use crate::ir::tree::{Boxed, Core, Expr, Kind, Local};

/// A procedure of up to this many nodes is worth copying into a unit that calls it.
pub const SMALL_PROCEDURE: usize = 120;

/// Built-ins that are specified to end in a tail call.
const TAIL_CALLING: &[&str] = &[
    "call-with-values",
    // What `guard` expands into.
    "call-guarded",
    "apply",
    "eval",
    "force",
    "any",
    "every",
    "hash-table-ref",
    "string-any",
    "string-every",
    "vector-any",
    "vector-every",
    "apply-curried",
    // pLisp's.
    "EVAL",
    "FUNCALL",
    "try",
];

impl Translator<'_> {
    pub(super) fn call_global(
        &mut self,
        global: &Global,
        at: Span,
        arguments: Vec<Expr<Core>>,
        span: Span,
    ) -> Expr<Core> {
        let callee = Stable::Global(global.clone()).resolve();
        let (Stable::Global(global), Some(likely)) = (&callee, likely(&callee)) else {
            return direct_call(callee, at, arguments, span);
        };
        if self.calls == Calls::AsWritten || !is_worth_a_guard(&likely, arguments.len()) {
            let call = Expr::call(Kind::Global(global.clone()).at(at), arguments, span);
            return if needs_frame(&likely, span) { call.keep_frame() } else { call };
        }

        // (let (x argument)... (if (%unchanged? global likely) (likely x...) (global x...)))
        let (mut steps, mut locals) = (Vec::new(), Vec::new());
        for argument in arguments {
            locals.push(Local::temporary());
            self.bind(&locals[locals.len() - 1], argument, &mut steps);
        }
        let arguments = || locals.iter().map(|local| self.local(local, span)).collect();
        let guard = vec![Kind::Cell((), global.clone()).at(at), Expr::stable(likely.clone(), at)];
        let direct = direct_call(likely, at, arguments(), span);
        let general = Expr::call(Kind::Global(global.clone()).at(at), arguments(), span);
        Expr::block(
            steps,
            Expr::branch(Expr::primitive_call("%unchanged?", guard, at), direct, general, span),
            span,
        )
    }
}

/// The prompt's copy of a library's guarded procedure is two steps from that procedure.
fn likely(callee: &Stable) -> Option<Stable> {
    let Stable::Global(global) = callee else { return None };
    let Knowledge::Likely(first) = global.knowledge() else { return None };
    let first = first.resolve();
    let is_imported = matches!(&first, Stable::Global(other) if other.owner == Owner::Library);
    is_imported.then(|| likely(&first)).flatten().or(Some(first))
}

fn is_worth_a_guard(likely: &Stable, count: usize) -> bool {
    match likely {
        Stable::Primitive(primitive) => !primitive.is(flag::control) || primitive.name == "call/cc",
        Stable::Global(global) => global.known_procedure().is_some_and(|procedure| {
            let is_being_defined = global.owner == Owner::Prompt && global.value().is_none();
            procedure.clause(count).is_some_and(|clause| {
                is_being_defined || procedure.sizes[clause] <= SMALL_PROCEDURE
            })
        }),
        Stable::Constant(_) => false,
    }
}

fn direct_call(callee: Stable, at: Span, arguments: Vec<Expr<Core>>, span: Span) -> Expr<Core> {
    let needs_frame = needs_frame(&callee, span);
    let call = Expr::call(Expr::stable(callee, at), arguments, span);
    if needs_frame { call.keep_frame() } else { call }
}

/// An error inside a built-in is reported at the user's call, which must still be on the stack.
fn needs_frame(callee: &Stable, span: Span) -> bool {
    matches!(callee, Stable::Global(global) if global.owner == Owner::Builtin && !span.is_none() && !TAIL_CALLING.contains(&&*global.name))
}

/// `(%unchanged? global unbound)`, by which the kernel language asks whether a global has no value.
pub(super) fn as_test_of_unbound(
    callee: &Expr<Boxed>,
    operands: &[Expr<Boxed>],
) -> Option<Expr<Core>> {
    let (Kind::Primitive(test), [Expr { kind: Kind::Global(global), span, .. }, _]) =
        (&callee.kind, operands)
    else {
        return None;
    };
    (test.name == "%unchanged?").then(|| {
        if global.is_bound() {
            return Expr::immediate(Value::FALSE, *span);
        }
        let cell = Kind::Cell((), global.clone()).at(*span);
        Expr::primitive_call(test.name, vec![cell, Expr::immediate(Value::UNBOUND, *span)], *span)
    })
}
