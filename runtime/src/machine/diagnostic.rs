//! An error as the user sees it: what went wrong, where, and what to do.

use super::control::Backtrace;
use super::primitive::Arity;
use super::source::Span;
use crate::{ErrorKind, Primitive, Value, Vm};

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub kind: ErrorKind,
    pub message: String,
    pub span: Span,
    /// What to write under the span.
    pub label: String,
    pub related: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
    pub backtrace: Backtrace,
}

/// A procedure, as the report of a wrong count of arguments describes it.
pub struct Callee {
    name: String,
    pub span: Span,
    /// By clause.
    pub arities: Vec<Arity>,
    signatures: Vec<String>,
}

impl Callee {
    pub fn named(name: Option<&str>) -> Callee {
        let name = name.unwrap_or("lambda").to_owned();
        Callee { name, span: Span::NONE, arities: Vec::new(), signatures: Vec::new() }
    }

    pub fn primitive(primitive: &Primitive) -> Callee {
        let (arities, signatures) = (vec![primitive.arity()], vec![primitive.signature()]);
        Callee { arities, signatures, ..Callee::named(Some(primitive.name)) }
    }

    pub fn add_clause<'a>(&mut self, arity: Arity, names: impl Iterator<Item = Option<&'a str>>) {
        let names: String = names.map(|name| format!(" {}", name.unwrap_or("_"))).collect();
        let more = if arity.max.is_none() { " ..." } else { "" };
        self.signatures.push(format!("({}{names}{more})", self.name));
        self.arities.push(arity);
    }

    pub fn complaint(&self, count: usize) -> String {
        let mut merged: Vec<Arity> = Vec::new();
        let mut arities = self.arities.clone();
        arities.sort_by_key(|arity| arity.min);
        for arity in arities {
            match merged.last_mut() {
                Some(last) if last.max.is_none_or(|max| arity.min <= max + 1) => {
                    last.max = last.max.zip(arity.max).map(|(a, b)| a.max(b))
                }
                _ => merged.push(arity),
            }
        }
        let expected = merged.iter().map(Arity::to_string).collect::<Vec<_>>().join(" or ");
        let expected = if expected.is_empty() { "no call at all" } else { &expected };
        format!("{}: expected {expected}, found {count}", self.name)
    }

    /// Shows the definition, or for a built-in how it is called.
    pub fn explain(&self, report: Diagnostic) -> Diagnostic {
        match (self.span.is_none(), &self.signatures[..]) {
            (false, _) => report.related(self.span, "the procedure is defined here"),
            (true, []) => report,
            (true, all) => report.hint(format!("it is called as {}", all.join(" or "))),
        }
    }
}

impl Diagnostic {
    pub fn new(kind: ErrorKind, span: Span, message: impl Into<String>) -> Diagnostic {
        let (label, related, notes, backtrace) = Default::default();
        Diagnostic {
            kind,
            message: message.into(),
            span,
            label,
            related,
            notes,
            hint: None,
            backtrace,
        }
    }

    pub fn label(self, label: impl Into<String>) -> Diagnostic {
        Diagnostic { label: label.into(), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related.push((span, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Something that happened in `continuation`, which gives the place and the backtrace.
    pub fn at_continuation(
        vm: &Vm,
        kind: ErrorKind,
        message: String,
        continuation: Option<Value>,
    ) -> Diagnostic {
        let backtrace =
            continuation.map(|continuation| Backtrace::of(vm, continuation)).unwrap_or_default();
        let span =
            backtrace.activations.first().map_or(Span::NONE, |(activation, _)| activation.span);
        Diagnostic { backtrace, ..Diagnostic::new(kind, span, message) }
    }
}
