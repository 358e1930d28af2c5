//! Which variables the source has in scope at a place, whatever the optimiser has kept of them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thence_runtime::source::Span;

use super::Expr;
use crate::engine::Engine;
use crate::front::expand::Binding;
use crate::front::instrument::{bound, opens_scope};
use crate::ir::tree::{Kind, Local};

struct Link(Vec<Local>, Scope);

type Scope = Option<Rc<Link>>;

#[derive(Default)]
pub struct Scopes {
    places: FxHashMap<Span, Scope>,
    /// The places of the procedures that are instrumented.
    instrumented: FxHashSet<Span>,
}

fn extend<'a>(scope: &Scope, locals: impl IntoIterator<Item = &'a Local>) -> Scope {
    let named: Vec<_> = locals.into_iter().filter(|it| it.name().is_some()).cloned().collect();
    if named.is_empty() { scope.clone() } else { Some(Rc::new(Link(named, scope.clone()))) }
}

impl Scopes {
    pub fn of(expr: &Expr) -> Scopes {
        let mut scopes = Scopes::default();
        scopes.add(expr, &None);
        scopes
    }

    /// Adds the definition, at the prompt or in a library, that has this place within it.
    pub fn add_definition_around(&mut self, engine: &Engine, span: Span) {
        let libraries = engine.expander.libraries.loaded.borrow();
        let tops = libraries.values().map(|library| &library.top).chain([engine.prompt()]);
        for (_, binding) in tops.flat_map(|top| top.definitions()) {
            let Binding::Global(global) = binding else { continue };
            let definition = global.definition.borrow().clone();
            definition
                .filter(|it| it.span.contains(span))
                .inspect(|definition| self.add(definition, &None));
        }
    }

    fn add(&mut self, expr: &Expr, scope: &Scope) {
        match &expr.kind {
            Kind::Lambda(lambda) => {
                let inner = extend(scope, &lambda.parameters);
                self.places.entry(expr.span).or_insert_with(|| inner.clone());
                if matches!(&lambda.body.kind, Kind::Block(steps, _) if steps.iter().any(opens_scope))
                {
                    self.instrumented.insert(expr.span);
                }
                self.add(&lambda.body, &inner)
            }
            Kind::Block(steps, _) => {
                let (mut inner, mut steps) = (scope.clone(), steps.iter());
                expr.each_child(&mut |child| {
                    self.add(child, &inner);
                    inner = extend(&inner, steps.next().and_then(bound));
                })
            }
            Kind::Letrec((), steps, _) => {
                let inner = extend(scope, steps.iter().filter_map(bound));
                expr.each_child(&mut |child| self.add(child, &inner))
            }
            Kind::Define(_, value) => self.add(value, scope),
            _ => {
                self.places.entry(expr.span).or_insert_with(|| scope.clone());
                expr.each_child(&mut |child| self.add(child, scope))
            }
        }
    }

    pub fn is_instrumented_procedure(&self, span: Span) -> bool {
        self.instrumented.contains(&span)
    }

    /// Outermost first, with the hidden ones too.
    pub fn at(&self, span: Span) -> Option<Vec<Local>> {
        let links =
            std::iter::successors(self.places.get(&span)?.as_deref(), |link| link.1.as_deref());
        let mut locals: Vec<Local> = links.flat_map(|link| link.0.iter().rev()).cloned().collect();
        locals.reverse();
        Some(locals)
    }
}
