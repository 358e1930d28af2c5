//! What a value is, and its parts.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use thence_runtime::control::Role;
use thence_runtime::error::Condition;
use thence_runtime::primitive::Argument;
use thence_runtime::print::{abbreviate, type_name};
use thence_runtime::table::Table;
use thence_runtime::value::{Closure, Kind, List};
use thence_runtime::{Value, Vm, number};

use crate::base::failure::Result;
use crate::engine::Engine;
use crate::front::instrument;

/// How many parts a prompt shows.
pub const FIRST_PAGE: Range<usize> = 0..40;
pub const LONGEST_PART: usize = 200;

type Parts = Vec<(String, Value)>;

/// What a value is, and some of its parts.
pub struct Anatomy {
    pub title: String,
    /// How many parts there are in all.
    pub count: usize,
    /// Each with its label.
    pub parts: Parts,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub enum Sort {
    Number,
    Boolean,
    Character,
    String,
    Symbol,
    /// The empty list.
    Nil,
    Pair,
    Vector,
    Bytevector,
    Record,
    Table,
    Procedure,
    Error,
    Other,
}

impl Sort {
    pub fn of(value: Value) -> Sort {
        match value.kind() {
            Some(Kind::String) => Sort::String,
            Some(Kind::Symbol) => Sort::Symbol,
            Some(Kind::Bytevector) => Sort::Bytevector,
            Some(Kind::Table) => Sort::Table,
            Some(Kind::Condition) => Sort::Error,
            _ if number::is_number(value) => Sort::Number,
            _ if value.as_boolean().is_some() => Sort::Boolean,
            _ if value.as_char().is_some() => Sort::Character,
            _ if value.is_nil() => Sort::Nil,
            _ if value.is_pair() => Sort::Pair,
            _ if value.as_vector().is_some() => Sort::Vector,
            _ if value.as_record().is_some() => Sort::Record,
            _ if value.as_closure().is_some() => Sort::Procedure,
            _ => Sort::Other,
        }
    }
}

/// The value in the prompt's dialect, cut to about `limit` characters.
pub fn text(engine: &Engine, value: Value, limit: usize) -> Result<String> {
    match engine.vm.dialect.is_plisp.get() {
        true => crate::front::plisp::text(engine, value, limit),
        false => Ok(abbreviate(value, limit)),
    }
}

/// A title, and a line for each label and text.
pub fn lines<'a>(
    title: &str,
    parts: impl Iterator<Item = (&'a str, &'a str)>,
    has_more: bool,
) -> Vec<String> {
    let parts = parts.map(|(label, text)| format!("  {label}: {text}"));
    [title.to_owned()]
        .into_iter()
        .chain(parts)
        .chain(has_more.then(|| "  ...".to_owned()))
        .collect()
}

/// The lines that describe a value.
pub fn inspection(engine: &Engine, value: Value) -> Result<Vec<String>> {
    let Anatomy { title, count, parts } = take_apart(&engine.vm, value, FIRST_PAGE);
    let texts = parts.iter().map(|(_, part)| text(engine, *part, LONGEST_PART));
    let texts = texts.collect::<Result<Vec<_>>>()?;
    let labelled = parts.iter().zip(&texts).map(|((label, _), text)| (&**label, &**text));
    Ok(lines(&title, labelled, count > parts.len()))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The parts in `page`, as far as there are any.
pub fn take_apart(vm: &Vm, value: Value, page: Range<usize>) -> Anatomy {
    let named = |title: String, parts: Parts| Anatomy {
        title,
        count: parts.len(),
        parts: parts.into_iter().skip(page.start).take(page.len()).collect(),
    };
    let numbered = |noun: &str, count: usize, items: &mut dyn Iterator<Item = Value>| {
        let items = items.enumerate().skip(page.start).take(page.len());
        let parts = items.map(|(index, item)| (index.to_string(), item)).collect();
        Anatomy { title: format!("A {noun} of {}", counted(count, "element")), count, parts }
    };
    let two = |title: &str, parts: [(&str, Value); 2]| {
        named(title.to_owned(), parts.map(|(name, part)| (name.to_owned(), part)).into())
    };
    if let Some(record) = value.as_record() {
        let kind = record.record_type();
        let names = (0..kind.field_count()).map(|index| kind.field_name(index).name().to_owned());
        named(format!("A record of type {}", type_name(kind)), names.zip(record.iter()).collect())
    } else if let Some(closure) = value.as_closure() {
        let (title, parts) = procedure(vm, closure);
        named(title, parts)
    } else if let Some(vector) = value.as_vector() {
        numbered("vector", vector.len(), &mut vector.iter())
    } else if let Some(list) = List::from_value(value) {
        numbered("list", list.iter().len(), &mut list.iter())
    } else if let Some(pair) = value.as_pair() {
        two("A pair", [("car", pair.car()), ("cdr", pair.cdr())])
    } else if let Some(table) = Table::of(value) {
        let (count, entries) = (table.count(), table.iter().skip(page.start).take(page.len()));
        let parts = entries.map(|(key, value)| (abbreviate(key, 40), value)).collect();
        Anatomy { title: format!("A hash table with {}", counted(count, "key")), count, parts }
    } else if let Some(condition) = Condition::of(value) {
        two("An error object", [("message", condition.message), ("irritants", condition.irritants)])
    } else {
        named(format!("{}: {}", kind_of_atom(value), abbreviate(value, LONGEST_PART)), Vec::new())
    }
}

fn kind_of_atom(value: Value) -> String {
    if let Some(string) = value.as_string() {
        return format!("A string of {}", counted(string.len(), "character"));
    } else if let Some(bytes) = value.as_bytevector() {
        return format!("A bytevector of {}", counted(bytes.len(), "byte"));
    } else if let Some(c) = value.as_char() {
        return format!("The character U+{:04X}", u32::from(c));
    }
    let kind = match value.kind() {
        Some(Kind::Symbol) => "A symbol",
        Some(Kind::Ratio) => "An exact ratio",
        Some(Kind::Complex) => "A complex number",
        Some(Kind::RecordType) => "A record type",
        kind if kind == Some(Kind::Bignum) || value.as_fixnum().is_some() => "An exact integer",
        _ if number::is_number(value) => "An inexact real",
        _ if value.as_boolean().is_some() => "A boolean",
        _ => "An object",
    };
    kind.to_owned()
}

fn procedure(vm: &Vm, closure: Closure) -> (String, Parts) {
    let descriptor = closure.descriptor();
    if let Some(clauses) = closure.clauses() {
        let clauses: Vec<_> = clauses.iter().filter_map(Value::as_closure).collect();
        let mut parts: Parts = clauses.iter().flat_map(|clause| procedure(vm, *clause).1).collect();
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        parts.dedup();
        return (format!("A procedure with {}", counted(clauses.len(), "clause")), parts);
    }
    let Some(code) = descriptor.procedure().map(|procedure| procedure.code()) else {
        return match descriptor.role {
            Role::Parameter => (
                "A parameter object".to_owned(),
                vec![("value".to_owned(), vm.parameter_value(closure))],
            ),
            Role::Continuation => ("A continuation".to_owned(), Vec::new()),
            _ => (
                format!("The built-in procedure {}", descriptor.name().unwrap_or_default()),
                Vec::new(),
            ),
        };
    };
    let name =
        code.name.as_ref().map_or("A procedure".to_owned(), |name| format!("The procedure {name}"));
    let place =
        vm.sources.place(code.span).map(|place| format!(", from {place}")).unwrap_or_default();
    let captured = code.captured.iter().zip(closure.iter()).filter_map(|(name, value)| {
        // An internal definition that is also assigned has a cell within its cell.
        let content = |value: Value| value.as_object(Kind::Cell).map_or(value, |cell| cell.get(0));
        let name = name.as_deref().filter(|name| *name != instrument::SCOPE)?;
        Some((name.to_owned(), content(content(value))))
    });
    (format!("{name} of {}{place}", code.arity()), captured.collect())
}
