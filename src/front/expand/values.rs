//! Several values, or none, where a variable takes one.
//!
//! They travel as one object, which a variable could hold unnoticed. A definition tests for that
//! unless its expression cannot make them. Other bindings are too many to pay for a test, and a
//! macro or a wrapper may use one to pass its values on, so they test only what is sure to fail.

use thence_runtime::Value;
use thence_runtime::primitive::flag;

use super::scope::Scope;
use super::{Expr, Step};
use crate::front::syntax::{Identifier, Syntax};
use crate::ir::global::{Knowledge, Owner, Stable};
use crate::ir::tree::{Kind, Local};

/// The built-ins that always return two values.
const RETURNING_TWO: &[&str] = &[
    "floor/",
    "truncate/",
    "exact-integer-sqrt",
    "car+cdr",
    "partition",
    "partition!",
    "span",
    "span!",
    "split-at",
    "split-at!",
    "unzip2",
    "vector-partition",
    "string-span",
    "string-break",
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Several {
    Never,
    Unknown,
    /// On some path.
    Surely,
}

fn several(expr: &Expr) -> Several {
    match &expr.kind {
        Kind::If(parts) => several(&parts[1]).max(several(&parts[2])),
        Kind::Block(_, result) | Kind::Letrec((), _, result) => several(result),
        Kind::Call(callee, operands) => match &callee.kind {
            Kind::Lambda(lambda) => several(&lambda.body),
            _ => Stable::of(callee).map_or(Several::Unknown, |it| of_call(it, operands.len())),
        },
        Kind::Construct(..) => Several::Unknown,
        _ => Several::Never,
    }
}

fn of_call(callee: Stable, operands: usize) -> Several {
    let (name, otherwise) = match &callee {
        Stable::Primitive(primitive) if primitive.is(flag::control) => return Several::Unknown,
        Stable::Primitive(primitive) => (primitive.name, Several::Never),
        Stable::Global(global) if global.owner == Owner::Builtin => {
            (&*global.name, Several::Unknown)
        }
        Stable::Global(global)
            if global.definition.borrow().is_none()
                && let Knowledge::Same(next) | Knowledge::Likely(next) = global.knowledge() =>
        {
            return of_call(next, operands);
        }
        _ => return Several::Unknown,
    };
    let is_sure = name == "values" && operands != 1 || RETURNING_TWO.contains(&name);
    if is_sure { Several::Surely } else { otherwise }
}

/// The test's own result is not used, since nothing would be known of that.
fn tested(value: Expr) -> Expr {
    let (held, span) = (Local::temporary(), value.span);
    let [one, no_more] = [Value::index(1), Value::FALSE].map(|it| Expr::immediate(it, span));
    let test =
        Expr::primitive_call("%expect-values", vec![Expr::local(&held, span), one, no_more], span);
    let steps = vec![Step::Let(held.clone(), value), Step::Do(test)];
    Expr::block(steps, Expr::local(&held, span), span)
}

/// The value of a `define`.
pub(super) fn defined(value: Expr, scope: &Scope) -> Expr {
    let is_tested = scope.top.owner != Owner::Builtin && several(&value) > Several::Never;
    if is_tested { tested(value) } else { value }
}

/// The value that a `let` or a `set!` gives to a name.
pub(super) fn bound(value: Expr, name: &Syntax) -> Expr {
    let is_written = matches!(name.as_identifier(), Some(Identifier::Symbol(_)));
    let is_tested = is_written && !name.span.is_none() && several(&value) == Several::Surely;
    if is_tested { tested(value) } else { value }
}
