//! What the printers share: how names and constants are spelled, and how a form records its source.

use lexpr::Value;
use rustc_hash::FxHashSet;
use thence_runtime::print::{Style, labelled_nodes, print};
use thence_runtime::source::Span;
use thence_runtime::text::needs_bars;

use crate::ir::Name;
use crate::ir::global::{Global, Owner};

/// Printed just as it is.
pub fn word(text: impl Into<String>) -> Value {
    Value::symbol(text.into())
}

pub fn form(head: &str, items: impl IntoIterator<Item = Value>) -> Value {
    list([word(head)].into_iter().chain(items))
}

pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
    Value::list(items)
}

/// A list of parameters, dotted if the last takes the remaining arguments.
pub fn formals(mut parameters: Vec<Value>, has_rest: bool) -> Value {
    match parameters.pop_if(|_| has_rest) {
        Some(rest) if parameters.is_empty() => rest,
        Some(rest) => Value::append(parameters, rest),
        None => list(parameters),
    }
}

/// Marks a form with the source that it came from. The mark holds a keyword, which no datum does.
pub fn at(span: Span, form: Value) -> Value {
    match span.is_none() {
        true => form,
        false => Value::vector([Value::keyword("at"), span.start.into(), span.end.into(), form]),
    }
}

/// The parts of what `at` made.
pub fn as_marked(value: &Value) -> Option<(Span, &Value)> {
    let [Value::Keyword(_), start, end, form] = value.as_slice()? else { return None };
    Some((Span { start: start.as_u64()? as u32, end: end.as_u64()? as u32 }, form))
}

/// Counts atoms and lists.
pub fn size(value: &Value) -> usize {
    match (as_marked(value), value) {
        (Some((_, form)), _) => size(form),
        (_, Value::Cons(items)) => 1 + items.iter().map(|pair| size(pair.car())).sum::<usize>(),
        _ => 1,
    }
}

/// A name as `write` would show it, with a suffix.
pub fn spell(name: &str, suffix: &str) -> Value {
    match needs_bars(name) {
        true => word(format!("|{}{suffix}|", name.escape_debug().to_string().replace('|', "\\|"))),
        false => word(format!("{name}{suffix}")),
    }
}

/// A variable from `rename` on.
pub fn indexed(name: &Option<Name>, index: usize) -> Value {
    spell(name.as_deref().unwrap_or("t"), &format!(".{index}"))
}

pub fn constant(value: thence_runtime::Value) -> Value {
    let levels = if value.is_pair() && labelled_nodes(value, true).is_empty() { 20 } else { 0 };
    let is_quoted = value.is_pair() || value.is_nil() || value.as_symbol().is_some();
    if is_quoted { form("quote", [datum(value, levels)]) } else { datum(value, levels) }
}

/// Opens lists for some levels, so that a long one can be broken into lines.
fn datum(value: thence_runtime::Value, levels: usize) -> Value {
    if levels == 0 || !value.is_pair() {
        return word(print(value, Style::Write));
    }
    let (mut items, mut rest) = (Vec::new(), value);
    while let Some(pair) = rest.as_pair() {
        items.push(datum(pair.car(), levels - 1));
        rest = pair.cdr();
    }
    Value::append(items, if rest.is_nil() { Value::Null } else { datum(rest, 0) })
}

/// Whether a global is the one behind a procedure's name at the prompt, which never changes.
pub fn is_hidden(global: &Global) -> bool {
    global.owner == Owner::Prompt && global.known_procedure().is_some()
}

/// The names that the prompt may redefine, among those in a dump. What such a name is known to hold
/// for now is spelled `name:known`.
#[derive(Default)]
pub struct Redefinable(FxHashSet<Name>);

impl Redefinable {
    pub fn among<'a>(globals: impl IntoIterator<Item = &'a Global>) -> Redefinable {
        let open = globals.into_iter().filter(|global| Redefinable::is_open(global));
        Redefinable(open.map(|global| global.name.clone()).collect())
    }

    fn is_open(global: &Global) -> bool {
        global.owner == Owner::Prompt && !is_hidden(global)
    }

    pub fn global(&self, global: &Global) -> Value {
        match Redefinable::is_open(global) {
            true => spell(&global.name, ""),
            false => self.fixed(&global.name),
        }
    }

    /// A primitive, or a global that the prompt cannot change.
    pub fn fixed(&self, name: &str) -> Value {
        spell(name, if self.0.contains(name) { ":known" } else { "" })
    }
}
