//! What an identifier means, and where.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use thence_runtime::Primitive;
use thence_runtime::heap::{Trace, Tracer};
use thence_runtime::source::Span;

use super::procedural::Procedural;
use super::rules::Rules;
use super::{Context, Special, TopLevel};
use crate::base::failure::{Failure, Result, syntax_error};
use crate::front::syntax::{Alias, AliasScope, Identifier, Syntax};
use crate::ir::Name;
use crate::ir::global::Global;
use crate::ir::tree::Local;

#[derive(Clone)]
pub enum Binding {
    Local(Local),
    Global(Global),
    Primitive(&'static Primitive),
    Macro(Rc<Macro>),
    Special(&'static Special),
}

pub enum Macro {
    Rules(Rules),
    Procedural(Procedural),
}

impl PartialEq for Binding {
    fn eq(&self, other: &Binding) -> bool {
        match (self, other) {
            (Binding::Local(a), Binding::Local(b)) => a == b,
            (Binding::Global(a), Binding::Global(b)) => a == b,
            (Binding::Primitive(a), Binding::Primitive(b)) => a == b,
            (Binding::Macro(a), Binding::Macro(b)) => Rc::ptr_eq(a, b),
            (Binding::Special(a), Binding::Special(b)) => std::ptr::eq(*a, *b),
            _ => false,
        }
    }
}

const STRIDE: usize = 128;

pub struct Scope {
    pub top: Rc<TopLevel>,
    /// None at top level, where `top` holds the bindings.
    pub(super) parent: Option<Rc<Scope>>,
    pub(super) bindings: RefCell<FxHashMap<Identifier, Binding>>,
    depth: usize,
    /// Only where the depth is a multiple of `STRIDE`.
    summary: OnceCell<Box<Summary>>,
}

/// The bindings of the `STRIDE` scopes around a scope, so that a search from deep within skips them.
/// A scope gains no binding while a scope inside it is in use.
struct Summary {
    bindings: FxHashMap<Identifier, Binding>,
    outermost: Rc<Scope>,
}

pub struct Resolved {
    pub binding: Option<Binding>,
    /// The top level where the search ended, and the name, unless that top level defines it.
    pub outsider: Option<(Rc<TopLevel>, Name)>,
}

/// A Bloom filter of the symbols that have ever been bound locally. It spares most globals' names
/// the walk through the scopes.
pub struct NameFilter(Box<[Cell<u64>]>);

impl Default for NameFilter {
    fn default() -> NameFilter {
        NameFilter(vec![Cell::new(0); 4096].into())
    }
}

impl NameFilter {
    fn bit(&self, identifier: &Identifier) -> (&Cell<u64>, u64) {
        let hash = FxBuildHasher.hash_one(identifier) as usize;
        (&self.0[(hash >> 6) % self.0.len()], 1 << (hash & 63))
    }

    fn insert(&self, identifier: &Identifier) {
        if let Identifier::Alias(alias) = identifier {
            return alias.is_bound.set(true);
        }
        let (word, bit) = self.bit(identifier);
        word.set(word.get() | bit);
    }

    fn may_contain(&self, identifier: &Identifier) -> bool {
        if let Identifier::Alias(alias) = identifier {
            return alias.is_bound.get();
        }
        let (word, bit) = self.bit(identifier);
        word.get() & bit != 0
    }
}

impl Summary {
    fn from(innermost: &Rc<Scope>) -> Summary {
        let scopes = std::iter::successors(Some(innermost), |scope| scope.parent.as_ref());
        let scopes: Vec<_> = scopes.take(STRIDE).collect();
        let bindings = scopes.iter().rev().flat_map(|scope| scope.bindings.borrow().clone());
        Summary { bindings: bindings.collect(), outermost: scopes[STRIDE - 1].clone() }
    }
}

impl Scope {
    fn new(top: &Rc<TopLevel>, parent: Option<Rc<Scope>>) -> Rc<Scope> {
        let depth = parent.as_ref().map_or(0, |parent| parent.depth + 1);
        let (bindings, summary) = Default::default();
        Rc::new(Scope { top: top.clone(), parent, bindings, depth, summary })
    }

    pub fn of(top: &Rc<TopLevel>) -> Rc<Scope> {
        Scope::new(top, None)
    }

    pub fn child(self: &Rc<Scope>) -> Rc<Scope> {
        Scope::new(&self.top, Some(self.clone()))
    }

    fn outwards(&self) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }

    /// The binding in the nearest local scope that has one.
    fn local(&self, identifier: &Identifier) -> Option<Binding> {
        let mut scope = self;
        while !scope.depth.is_multiple_of(STRIDE) {
            if let Some(binding) = scope.bindings.borrow().get(identifier) {
                return Some(binding.clone());
            }
            scope = scope.parent.as_deref()?;
        }
        let mut found = scope.bindings.borrow().get(identifier).cloned();
        while let Some(parent) = scope.parent.as_ref().filter(|_| found.is_none()) {
            let summary = scope.summary.get_or_init(|| Box::new(Summary::from(parent)));
            (found, scope) = (summary.bindings.get(identifier).cloned(), &summary.outermost);
        }
        found
    }

    /// The local variables and keywords that a program can write here, innermost first.
    pub fn local_names(&self) -> Vec<Name> {
        let own = |scope: &Scope| {
            let bindings = scope.bindings.borrow();
            let written = bindings.keys().filter(|name| matches!(name, Identifier::Symbol(_)));
            let mut names: Vec<Name> = written.map(|name| name.name().clone()).collect();
            names.sort();
            names
        };
        self.outwards().flat_map(own).collect()
    }

    pub fn is_top_level(&self) -> bool {
        self.parent.is_none()
    }

    /// What this very scope binds the identifier to.
    pub fn own(&self, identifier: &Identifier) -> Option<Binding> {
        if self.is_top_level() {
            self.top.own(identifier)
        } else {
            self.bindings.borrow().get(identifier).cloned()
        }
    }

    /// Where the original of an alias has its meaning.
    pub fn of_alias(alias: &Alias) -> Rc<Scope> {
        let scope: Rc<dyn std::any::Any> = alias.scope.clone();
        scope.downcast().expect("only `Scope::alias` makes aliases")
    }

    /// A fresh identifier that means what `original` means here.
    pub fn alias(self: &Rc<Scope>, original: &Identifier) -> Identifier {
        let (original, scope) = (original.clone(), self.clone());
        Identifier::Alias(Rc::new(Alias { original, scope, is_bound: Cell::new(false) }))
    }
}

impl AliasScope for Scope {}

impl Trace for Scope {
    fn trace(&self, tracer: &mut Tracer) {
        if self.top.loose.get().is_some() {
            self.top.trace(tracer);
        }
        self.parent.trace(tracer);
        self.bindings.trace(tracer);
        if let Some(summary) = self.summary.get() {
            summary.bindings.trace(tracer);
            summary.outermost.trace(tracer);
        }
    }

    fn unlink(&self) {
        self.bindings.take();
    }
}

impl Trace for Binding {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Binding::Global(global) => global.trace(tracer),
            Binding::Macro(transformer) => transformer.trace(tracer),
            Binding::Local(_) | Binding::Primitive(_) | Binding::Special(_) => {}
        }
    }
}

impl Trace for Macro {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Macro::Rules(rules) => rules.trace(tracer),
            Macro::Procedural(procedural) => {
                procedural.transformer.trace(tracer);
                procedural.scope.trace(tracer);
            }
        }
    }
}

pub(super) fn local_for(identifier: &Identifier) -> Local {
    match identifier {
        Identifier::Symbol(name) => Local::named(name.clone()),
        Identifier::Alias(_) => Local::introduced(identifier.name().clone()),
    }
}

pub(super) fn bound_twice(identifier: &Identifier, again: Span) -> Failure {
    let message = format!("`{}` is bound twice", identifier.name());
    syntax_error(again, message).label("the second time").into()
}

impl Context<'_> {
    pub(super) fn bind(&self, scope: &Scope, identifier: &Identifier, binding: Binding) {
        if scope.is_top_level() {
            return scope.top.define(identifier, binding);
        }
        if let (Binding::Macro(local), Some(loose)) = (&binding, scope.top.loose.get()) {
            loose.note_macro_scope(match &**local {
                Macro::Rules(rules) => &rules.scope,
                Macro::Procedural(procedural) => &procedural.scope,
            });
        }
        self.expander.bound_locally.insert(identifier);
        scope.bindings.borrow_mut().insert(identifier.clone(), binding);
    }

    /// Binds a new variable in a local scope, which must not have one of that name.
    pub(super) fn bind_local(&self, scope: &Scope, name: &Syntax) -> Result<Local> {
        let identifier = self.identifier(name)?;
        if scope.own(identifier).is_some() {
            return Err(bound_twice(identifier, name.span));
        }
        let local = local_for(identifier);
        self.bind(scope, identifier, Binding::Local(local.clone()));
        Ok(local)
    }

    pub(super) fn resolve(
        &mut self,
        mut identifier: &Identifier,
        scope: &Rc<Scope>,
    ) -> Result<Resolved> {
        let mut scope = scope.clone();
        loop {
            let may_be_local = self.expander.bound_locally.may_contain(identifier);
            let local = may_be_local.then(|| scope.local(identifier)).flatten();
            if let Some(binding) = local.or_else(|| scope.top.own(identifier)) {
                return Ok(Resolved { binding: Some(binding), outsider: None });
            }
            match identifier {
                Identifier::Symbol(name) => return self.resolve_outside(&scope.top, name),
                Identifier::Alias(alias) => {
                    scope = Scope::of_alias(alias);
                    identifier = &alias.original;
                }
            }
        }
    }

    /// Whether two identifiers mean the same: one binding, or no binding and one name.
    pub(super) fn same_meaning(
        &mut self,
        a: (&Identifier, &Rc<Scope>),
        b: (&Identifier, &Rc<Scope>),
    ) -> Result<bool> {
        Ok(match (self.resolve(a.0, a.1)?.binding, self.resolve(b.0, b.1)?.binding) {
            (None, None) => a.0.name() == b.0.name(),
            // As `cond` does, a macro takes these two even where they are not imported.
            (Some(Binding::Special(special)), None) | (None, Some(Binding::Special(special))) => {
                matches!(special.name, "else" | "=>") && a.0.name() == b.0.name()
            }
            (a, b) => a == b,
        })
    }

    /// Whether the syntax is the special form or auxiliary keyword of that name, however imported.
    pub(super) fn is_keyword(
        &mut self,
        syntax: &Syntax,
        name: &str,
        scope: &Rc<Scope>,
    ) -> Result<bool> {
        let Some(identifier) = syntax.as_identifier() else { return Ok(false) };
        Ok(match self.resolve(identifier, scope)?.binding {
            Some(Binding::Special(special)) => special.name == name,
            Some(_) => false,
            None => **identifier.name() == *name,
        })
    }
}
