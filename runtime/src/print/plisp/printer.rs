//! Values as pLisp prints them.

use rustc_hash::FxHashSet;

use super::{as_macro, symbol, text};
use crate::print::{Style, labelled_nodes};
use crate::{Result, Value, Vm};

enum Task {
    Value(Value),
    /// What follows an element of a list.
    Tail(Value),
    Text(&'static str),
}

/// Stops with `...` after `limit` bytes, and where a cycle closes.
pub fn print(vm: &Vm, value: Value, package: &str, limit: usize) -> Result<String> {
    render(vm, value, limit, &|atom| self::atom(atom, package))
}

/// In lower case, with floats in full, and with the prefixes that `print` leaves out.
pub(crate) fn source(vm: &Vm, form: Value, package: &str) -> Result<String> {
    render(vm, form, usize::MAX, &|value| match (value.as_symbol(), value.as_flonum()) {
        (Some(name), _) => match symbol::split(name.name()) {
            (Some(_), base) if symbol::is_core(base) => name.name().to_lowercase(),
            _ => atom(value, package).to_lowercase().replace("#:", "#"),
        },
        (_, Some(x)) => format!("{x}{}", if x.fract() == 0.0 { ".0" } else { "" }),
        _ if value.is_nil() || value == Value::TRUE => atom(value, package).to_lowercase(),
        _ => atom(value, package),
    })
}

fn render(vm: &Vm, value: Value, limit: usize, atom: &dyn Fn(Value) -> String) -> Result<String> {
    let (cyclic, mut entered) = (labelled_nodes(value, true), FxHashSet::default());
    let mut closes_cycle = |value: Value| cyclic.contains(&value) && !entered.insert(value);
    let (mut out, mut tasks) = (String::new(), vec![Task::Value(value)]);
    while let Some(task) = tasks.pop() {
        vm.heap.poll()?;
        vm.heap.reserve(out.len(), size_of::<char>())?;
        match task {
            Task::Text(text) => out += text,
            Task::Value(value) if closes_cycle(value) => out += "...",
            Task::Value(value) if let Some(pair) = value.as_pair() => {
                out.push('(');
                tasks.extend([Task::Tail(pair.cdr()), Task::Value(pair.car())]);
            }
            Task::Value(value) if let Some(text) = text(value) => out += &format!("\"{text}\""),
            Task::Value(value) if let Some(array) = value.as_vector() => {
                out.push('[');
                for (index, element) in array.iter().rev().enumerate() {
                    tasks.extend([
                        Task::Text(if index == 0 { "]" } else { " " }),
                        Task::Value(element),
                    ]);
                }
            }
            Task::Value(value) => out += &atom(value),
            Task::Tail(Value::NIL) => out.push(')'),
            Task::Tail(rest) => match rest.as_pair() {
                Some(_) if closes_cycle(rest) => out += " ...)",
                Some(pair) => {
                    out.push(' ');
                    tasks.extend([Task::Tail(pair.cdr()), Task::Value(pair.car())]);
                }
                None => tasks.extend([Task::Text(")"), Task::Value(rest), Task::Text(" . ")]),
            },
        }
        if out.len() > limit {
            out.truncate(out.floor_char_boundary(limit));
            return Ok(out + "...");
        }
    }
    Ok(out)
}

fn atom(value: Value, package: &str) -> String {
    let unreadable = |kind: &str, name: Option<String>| match name {
        Some(name) => format!("#<{kind} {}>", symbol::shown(&name, package)),
        None => format!("#<{kind}>"),
    };
    match value {
        Value::NIL => "NIL".to_owned(),
        Value::TRUE => "T".to_owned(),
        _ if let Some(name) = value.as_symbol() => symbol::shown(name.name(), package).into_owned(),
        _ if let Some(x) = value.as_flonum() => format!("{x:.6}").to_lowercase(),
        _ if let Some(c) = value.as_char() => match c {
            ' ' => "#\\space".to_owned(),
            '\n' => "#\\newline".to_owned(),
            '\t' => "#\\tab".to_owned(),
            '\u{8}' => "#\\backspace".to_owned(),
            _ => format!("#\\{c}"),
        },
        _ if let Some(closure) = value.as_closure() => {
            unreadable("FUNCTION", closure.name().filter(|name| *name == name.to_uppercase()))
        }
        _ if let Some((name, _)) = as_macro(value) => {
            unreadable("MACRO", name.as_symbol().map(|name| name.name().to_owned()))
        }
        _ => crate::print::print(value, Style::Write),
    }
}
