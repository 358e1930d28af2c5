//! From what Scheme raises to a pLisp exception.
//!
//! Arithmetic, `car` and array access are Scheme's own primitives, so that they cost no more. Their
//! errors get a pLisp kind only when something looks at them.

use super::{print, symbol, text};
use crate::memory::error::Condition;
use crate::print::{Style, describe_raised};
use crate::{ErrorKind, Value, Vm};

const LONGEST_IRRITANT: usize = 200;

/// The primitives that stand for a pLisp operator of another name.
const RENAMED: &[(&str, &str)] = &[
    ("set-car!", "setcar"),
    ("set-cdr!", "setcdr"),
    ("vector-ref", "array-get"),
    ("string-ref", "array-get"),
    ("vector-set!", "array-set"),
    ("vector-length", "array-length"),
    ("quotient", "/"),
    ("zero?", "/"),
];

fn as_thrown(raised: Value) -> Option<(Value, String)> {
    let first = raised.as_pair()?;
    let kind = first.car();
    let is_symbol = kind.as_symbol().is_some() || kind == Value::TRUE || kind.is_nil();
    Some((kind, text(first.cdr().as_pair()?.car())?)).filter(|_| is_symbol)
}

/// The kind and the message.
pub fn exception(vm: &Vm, raised: Value) -> (String, String) {
    let show = |value| print(vm, value, symbol::USER, LONGEST_IRRITANT).unwrap_or_default();
    if let Some((kind, message)) = as_thrown(raised) {
        return (show(kind), message);
    }
    let Some(condition) = Condition::of(raised).filter(|c| c.kind != ErrorKind::General) else {
        return ("EXCEPTION".to_owned(), describe_raised(raised));
    };
    let message = crate::print::print(condition.message, Style::Display);
    let (who, what) = message.split_once(": ").unwrap_or(("", &message));
    let who = RENAMED.iter().find(|(old, _)| *old == who).map_or(who, |(_, new)| new);
    let irritants: Vec<Value> = condition.irritants.pairs().map(|pair| pair.car()).collect();
    let is_index = what.contains("an index")
        && irritants.first().is_some_and(|found| {
            crate::data::number::is_number(*found) && found.as_flonum().is_none()
        });
    let kind = match (condition.kind, who) {
        (ErrorKind::Type, "car" | "cdr" | "setcar" | "setcdr") => "NOT-A-CONS",
        (ErrorKind::Type, "array-get" | "array-set") if is_index => "INDEX-OUT-OF-BOUNDS",
        (ErrorKind::Type, "call/cc") => "EXCEPTION",
        (ErrorKind::Type, _) => "INVALID-ARGUMENT",
        (ErrorKind::Range, _) => "INDEX-OUT-OF-BOUNDS",
        (ErrorKind::Arity | ErrorKind::Unbound | ErrorKind::Syntax, _) => "COMPILE-ERROR",
        (ErrorKind::DivideByZero, _) => "DIV-BY-ZERO-EXCEPTION",
        (ErrorKind::File, _) => "FILE-OPEN-ERROR",
        (ErrorKind::Limit, _) => "OUT-OF-MEMORY",
        _ => "EXCEPTION",
    };
    let what = [
        ("a pair", "a cons"),
        ("a vector", "an array"),
        ("the vector", "the array"),
        ("procedure", "function"),
    ]
    .iter()
    .fold(what.to_owned(), |text, (scheme, plisp)| text.replace(scheme, plisp));
    let start = if who.is_empty() { what } else { format!("{who}: {what}") };
    (
        kind.to_owned(),
        irritants.into_iter().fold(start, |text, irritant| text + " " + &show(irritant)),
    )
}

pub(crate) fn as_exception(vm: &Vm, raised: Value) -> Value {
    if as_thrown(raised).is_some() {
        return raised;
    }
    let (kind, message) = exception(vm, raised);
    vm.heap.list([vm.heap.symbol(&kind).value(), vm.heap.string(&message).value()])
}
