//! A large literal in a source stays the constant that the reader made. As syntax it would take
//! several times the memory, only to be turned back. It is unfolded if a macro looks inside.

use thence_runtime::source::Span;
use thence_runtime::{Value, Vm};

use super::{Datum, FromValue, Syntax};

/// In bytes of source. What is within a folded literal has no places of its own.
const LARGE: u32 = 1 << 16;

fn is_large(span: Span) -> bool {
    span.end - span.start >= LARGE
}

/// Whether a datum stays whole, given what comes before it in its list and what follows.
pub(super) fn folds(datum: Value, span: Span, before: &[Syntax], after: Value) -> bool {
    let is_quoted = || matches!(before, [head] if head.name() == Some("quote")) && after.is_nil();
    is_large(span) && (datum.as_vector().is_some() || datum.is_pair() && is_quoted())
}

impl Syntax {
    fn folded(&self) -> Option<Value> {
        let value = self.as_constant().filter(|_| is_large(self.span));
        value.filter(|value| value.is_pair() || value.as_vector().is_some())
    }

    /// If this is a folded vector, or `(quote list)` with that list folded: the same, unfolded.
    pub fn unfolded_literal(&self, vm: &Vm) -> Option<Syntax> {
        let folded = match self.as_list() {
            Some([_, operand]) => operand.folded().filter(|value| value.is_pair()),
            _ => self.folded(),
        };
        // What is circular stays a constant.
        let last = |whole: &Syntax| whole.as_list().and_then(<[_]>::last).unwrap_or(whole).folded();
        folded.map(|_| self.unfolded(vm)).filter(|unfolded| last(unfolded) != folded)
    }

    /// With nothing folded anywhere within.
    pub fn unfolded(&self, vm: &Vm) -> Syntax {
        if let Some(value) = self.folded() {
            return FromValue::new(vm, &|_| None).graph(value, self.span, true);
        }
        let all = |items: &[Syntax]| items.iter().map(|item| item.unfolded(vm)).collect();
        match &self.datum {
            _ if !is_large(self.span) => self.clone(),
            Datum::List(items) => Datum::List(all(items)).at(self.span),
            Datum::Dotted(items, tail) => {
                Datum::Dotted(all(items), tail.unfolded(vm).into()).at(self.span)
            }
            _ => self.clone(),
        }
    }
}
