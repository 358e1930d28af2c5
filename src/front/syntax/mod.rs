//! Source as the expander sees it: data with spans, whose identifiers remember which macro
//! introduced them.

mod convert;
mod folded;
mod read;

use std::any::Any;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

pub use convert::{FromValue, MAX_DEPTH};
pub use read::{Forms, read_all, read_builtin, read_error, read_file, read_text};
use thence_runtime::Handle;
use thence_runtime::heap::{Trace, Tracer};
use thence_runtime::source::Span;

use crate::ir::Name;

#[derive(Clone)]
pub struct Syntax {
    pub datum: Datum,
    pub span: Span,
}

#[derive(Clone)]
pub enum Datum {
    Identifier(Identifier),
    /// The empty list too.
    List(Rc<[Syntax]>),
    /// At least one item, and a tail that is no list.
    Dotted(Rc<[Syntax]>, Rc<Syntax>),
    Vector(Rc<[Syntax]>),
    /// Anything else, and data that is circular or too deep to be code.
    Constant(Handle),
}

#[derive(Clone)]
pub enum Identifier {
    Symbol(Name),
    /// Compares by identity.
    Alias(Rc<Alias>),
}

/// An identifier that one use of a macro introduced. Unless that expansion binds it, it means what
/// the original means where the macro was defined (Clinger and Rees, "Macros that work", 1991).
pub struct Alias {
    pub original: Identifier,
    /// The expander's scope.
    pub scope: Rc<dyn AliasScope>,
    /// Whether some local scope binds it. Most aliases need no search for that.
    pub is_bound: Cell<bool>,
}

/// What this layer knows of a scope.
pub trait AliasScope: Any + Trace {}

impl Identifier {
    /// The name as it was written.
    pub fn name(&self) -> &Name {
        let mut identifier = self;
        loop {
            match identifier {
                Identifier::Symbol(name) => return name,
                Identifier::Alias(alias) => identifier = &alias.original,
            }
        }
    }
}

impl PartialEq for Identifier {
    fn eq(&self, other: &Identifier) -> bool {
        match (self, other) {
            (Identifier::Symbol(a), Identifier::Symbol(b)) => a == b,
            (Identifier::Alias(a), Identifier::Alias(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Eq for Identifier {}

impl Hash for Identifier {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Identifier::Symbol(name) => name.hash(state),
            Identifier::Alias(alias) => Rc::as_ptr(alias).hash(state),
        }
    }
}

impl Datum {
    pub fn at(self, span: Span) -> Syntax {
        Syntax { datum: self, span }
    }
}

impl Syntax {
    pub fn symbol(name: &str, span: Span) -> Syntax {
        Datum::Identifier(Identifier::Symbol(name.into())).at(span)
    }

    /// `(item ... . tail)`, as one list if the tail is a list.
    pub fn list(mut items: Vec<Syntax>, tail: Option<Syntax>, span: Span) -> Syntax {
        let tail = match tail {
            Some(tail) if items.is_empty() => return tail,
            Some(tail) => match tail.as_sequence() {
                Some((more, end)) => {
                    items.extend_from_slice(more);
                    end.cloned()
                }
                None => Some(tail),
            },
            None => None,
        };
        match tail {
            Some(tail) => Datum::Dotted(items.into(), Rc::new(tail)),
            None => Datum::List(items.into()),
        }
        .at(span)
    }

    pub fn as_identifier(&self) -> Option<&Identifier> {
        match &self.datum {
            Datum::Identifier(identifier) => Some(identifier),
            _ => None,
        }
    }

    /// The name, if this is an identifier, whatever it is bound to.
    pub fn name(&self) -> Option<&str> {
        self.as_identifier().map(|identifier| &**identifier.name())
    }

    /// The items of a proper list.
    pub fn as_list(&self) -> Option<&[Syntax]> {
        match &self.datum {
            Datum::List(items) => Some(items),
            _ => None,
        }
    }

    /// The items and the tail of a proper or a dotted list.
    pub fn as_sequence(&self) -> Option<(&[Syntax], Option<&Syntax>)> {
        match &self.datum {
            Datum::List(items) => Some((items, None)),
            Datum::Dotted(items, tail) => Some((items, Some(tail))),
            _ => None,
        }
    }

    /// The name at the head of a proper list, and the other items.
    pub fn as_form(&self) -> Option<(&str, &[Syntax])> {
        let (head, rest) = self.as_list()?.split_first()?;
        Some((head.name()?, rest))
    }

    pub fn as_constant(&self) -> Option<thence_runtime::Value> {
        match &self.datum {
            Datum::Constant(constant) => Some(constant.get()),
            _ => None,
        }
    }

    pub fn as_string(&self) -> Option<String> {
        Some(self.as_constant()?.as_string()?.text())
    }

    /// The count of nodes, or one more than `most`. Macros share parts, so it can be astronomical.
    pub fn size_within(&self, most: usize) -> usize {
        let (mut pending, mut nodes) = (vec![self], 1);
        while let Some(syntax) = pending.pop().filter(|_| nodes <= most) {
            let (items, tail) = match &syntax.datum {
                Datum::Vector(items) => (&items[..], None),
                _ => syntax.as_sequence().unwrap_or_default(),
            };
            nodes += items.len() + usize::from(tail.is_some());
            pending.extend(items.iter().chain(tail));
        }
        nodes.min(most + 1)
    }

    /// Visits this and all the syntax within it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Syntax)) {
        visit(self);
        if let Datum::List(items) | Datum::Dotted(items, _) | Datum::Vector(items) = &self.datum {
            items.iter().for_each(|item| item.walk(visit));
        }
        if let Datum::Dotted(_, tail) = &self.datum {
            tail.walk(visit)
        }
    }
}

impl Trace for Syntax {
    fn trace(&self, tracer: &mut Tracer) {
        self.datum.trace(tracer)
    }
}

impl Trace for Datum {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Datum::Identifier(identifier) => identifier.trace(tracer),
            Datum::List(items) | Datum::Vector(items) => items.trace(tracer),
            Datum::Dotted(items, tail) => {
                items.trace(tracer);
                tail.trace(tracer);
            }
            Datum::Constant(constant) => constant.trace(tracer),
        }
    }
}

impl Trace for Identifier {
    fn trace(&self, tracer: &mut Tracer) {
        if let Identifier::Alias(alias) = self {
            alias.trace(tracer)
        }
    }
}

impl Trace for Alias {
    fn trace(&self, tracer: &mut Tracer) {
        self.original.trace(tracer);
        self.scope.trace(tracer);
    }
}
