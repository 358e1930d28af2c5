//! The `lambda`s of the source, by their places, each with the variables that are in scope around it.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use thence_runtime::source::Span;

use super::Expr;
use crate::front::expand::{Binding, Evaluator};
use crate::front::instrument::{bound, plain};
use crate::ir::global::KnownProcedure;
use crate::ir::tree::{Kernel, Kind, Lambda, Local};

struct Link(Vec<Local>, Scope);

type Scope = Option<Rc<Link>>;

/// A `lambda`, and the scope around it.
type Nested = (Rc<Lambda<Kernel>>, Scope);

#[derive(Default)]
pub struct Scopes {
    /// A macro can make several at one place.
    lambdas: FxHashMap<Span, Vec<Nested>>,
    /// The clauses of each `case-lambda`, by the place of the first.
    clauses: FxHashMap<Span, Vec<Rc<Lambda<Kernel>>>>,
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

    pub fn is_empty(&self) -> bool {
        self.lambdas.is_empty()
    }

    pub fn has_procedure(&self, name: &str) -> bool {
        self.lambdas.values().flatten().any(|(lambda, _)| lambda.info.name.as_deref() == Some(name))
    }

    /// Of the definitions, at the prompt or in a library, that have this place within them.
    pub(super) fn around(engine: &dyn Evaluator, span: Span) -> Scopes {
        let (libraries, mut scopes) = (engine.expander().libraries.users(), Scopes::default());
        let tops = libraries.iter().map(|library| &library.top).chain([engine.prompt()]);
        for (_, binding) in tops.flat_map(|top| top.definitions()) {
            let Binding::Global(global) = binding else { continue };
            let definition = global.definition.borrow().clone();
            definition.filter(|it| it.span.contains(span)).inspect(|it| scopes.add(it, &None));
        }
        scopes
    }

    fn add(&mut self, expr: &Expr, scope: &Scope) {
        match &expr.kind {
            Kind::Lambda(lambda) => {
                if !lambda.info.span.is_none() {
                    let here = self.lambdas.entry(lambda.info.span).or_default();
                    here.push((lambda.clone(), scope.clone()));
                }
                self.add(&lambda.body, &extend(scope, &lambda.parameters))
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
            _ => {
                if let Some(procedure) =
                    KnownProcedure::of(expr).filter(|it| !it.clauses.is_empty())
                {
                    self.clauses.insert(procedure.clauses[0].info.span, procedure.clauses.clone());
                }
                expr.each_child(&mut |child| self.add(child, scope))
            }
        }
    }

    /// The one `lambda` at this place with that many parameters, not instrumented, and the
    /// variables around it, innermost first. With `is_whole`, a first clause brings the others.
    pub(super) fn lambda(
        &self,
        span: Span,
        parameters: usize,
        is_whole: bool,
    ) -> Option<(Expr, Vec<Local>)> {
        let mut all =
            self.lambdas.get(&span)?.iter().filter(|it| it.0.parameters.len() == parameters);
        let (lambda, scope) = all.next().filter(|_| all.next().is_none())?;
        let links = std::iter::successors(scope.as_deref(), |link| link.1.as_deref());
        let locals = links.flat_map(|link| link.0.iter().rev()).cloned().collect();
        let copy =
            |lambda: &Rc<Lambda<Kernel>>| plain(&Kind::Lambda(lambda.clone()).at(lambda.info.span));
        let expr =
            match self.clauses.get(&span).filter(|all| is_whole && Rc::ptr_eq(&all[0], lambda)) {
                Some(all) => {
                    Expr::primitive_call("%case-lambda", all.iter().map(copy).collect(), span)
                }
                None => copy(lambda),
            };
        Some((expr, locals))
    }
}
