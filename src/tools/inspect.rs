//! What a value is, and its parts.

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

const MOST_PARTS: usize = 40;
const LONGEST_PART: usize = 200;

type Parts = Vec<(String, Value)>;

/// The lines that describe a value.
pub fn inspection(engine: &Engine, value: Value) -> Result<Vec<String>> {
    let (title, parts) = take_apart(&engine.vm, value);
    let mut lines = vec![title];
    for (label, part) in parts.iter().take(MOST_PARTS) {
        let text = match engine.vm.dialect.is_plisp.get() {
            true => crate::front::plisp::text(engine, *part, LONGEST_PART)?,
            false => abbreviate(*part, LONGEST_PART),
        };
        lines.push(format!("  {label}: {text}"));
    }
    lines.extend((parts.len() > MOST_PARTS).then(|| "  ...".to_owned()));
    Ok(lines)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// One more than is shown, to tell that there are more.
fn numbered(items: impl Iterator<Item = Value>) -> Parts {
    items.take(MOST_PARTS + 1).enumerate().map(|(index, item)| (index.to_string(), item)).collect()
}

fn take_apart(vm: &Vm, value: Value) -> (String, Parts) {
    let named =
        |parts: [(&str, Value); 2]| parts.map(|(name, part)| (name.to_owned(), part)).into();
    if let Some(record) = value.as_record() {
        let kind = record.record_type();
        let names = (0..kind.field_count()).map(|index| kind.field_name(index).name().to_owned());
        (format!("A record of type {}", type_name(kind)), names.zip(record.iter()).collect())
    } else if let Some(closure) = value.as_closure() {
        procedure(vm, closure)
    } else if let Some(vector) = value.as_vector() {
        (format!("A vector of {}", counted(vector.len(), "element")), numbered(vector.iter()))
    } else if let Some(list) = List::from_value(value) {
        (format!("A list of {}", counted(list.iter().len(), "element")), numbered(list.iter()))
    } else if let Some(pair) = value.as_pair() {
        ("A pair".to_owned(), named([("car", pair.car()), ("cdr", pair.cdr())]))
    } else if let Some(table) = Table::from_value(value) {
        let entries =
            table.iter().take(MOST_PARTS + 1).map(|(key, value)| (abbreviate(key, 40), value));
        (format!("A hash table with {}", counted(table.count(), "key")), entries.collect())
    } else if let Some(condition) = Condition::of(value) {
        (
            "An error object".to_owned(),
            named([("message", condition.message), ("irritants", condition.irritants)]),
        )
    } else {
        (format!("{}: {}", kind_of_atom(value), abbreviate(value, LONGEST_PART)), Vec::new())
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
