//! Translation: removes `letrec*`, and makes the simplifications that are plain on a tree.
//!
//! ```text
//! before: (letrec* ((n 10) (f (lambda (x) (f x)))) ((lambda (y) (f y)) n))
//! after:  (block (fix (f (lambda (x) (f x)))) (f 10))
//! ```
//!
//! An applied lambda becomes a `let`, copies and constants are propagated, and a lambda that only
//! passes its arguments on is η-reduced. Globals are replaced by what is known of them.

mod globals;
mod letrec;
mod scopes;
mod split;

use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use thence_runtime::primitive::Arity;
use thence_runtime::source::Span;
use thence_runtime::{Value, Vm};

pub use globals::SMALL_PROCEDURE;
use letrec::Dependencies;
pub use scopes::Held;
use scopes::{Recorder, Scopes};

use crate::ir::cps::ScopeId;
use crate::ir::global::Stable;
use crate::ir::rewrite::Rewrite;
use crate::ir::tree::{Boxed, Core, Expr, Kind, Lambda, LambdaInfo, Local, Step};

/// What becomes of the calls whose operands translation would put in order.
#[derive(Clone, Copy, PartialEq)]
pub enum Calls {
    Simplified,
    /// They stay calls, for a user's rules of CPS conversion to decide on.
    AsWritten,
}

/// An expression, and the scopes that its parts had in the source.
pub struct Translated {
    expr: Expr<Core>,
    pub scopes: Scopes,
}

impl Deref for Translated {
    type Target = Expr<Core>;

    fn deref(&self) -> &Expr<Core> {
        &self.expr
    }
}

pub fn translate(vm: &Vm, expr: &Expr<Boxed>, calls: Calls) -> Translated {
    let (dependencies, known) = (Dependencies::of(expr), FxHashMap::default());
    let mut translator =
        Translator { vm, calls, dependencies, known, recorder: Recorder::default() };
    translator.recorder.define(None, expr);
    let mut core = translator.expr(expr);
    split::split(&mut core);
    Translated { expr: core, scopes: translator.recorder.finish(&translator.known) }
}

struct Translator<'a> {
    vm: &'a Vm,
    calls: Calls,
    dependencies: Dependencies,
    known: FxHashMap<Local, Known>,
    recorder: Recorder,
}

enum Known {
    Copy(Local),
    Constant(Stable),
    Procedure(Arity),
    /// It names a cell, which is empty until its definition has run.
    Checked,
}

impl Rewrite<Boxed, Core> for Translator<'_> {
    fn expr(&mut self, expr: &Expr<Boxed>) -> Expr<Core> {
        let (span, scope) = (expr.span, self.recorder.scope);
        self.recorder.has_source |= !span.is_none();
        let core = match &expr.kind {
            Kind::Local(local) => self.local(local, span),
            Kind::Global(global) => Expr::stable(Stable::Global(global.clone()).resolve(), span),
            Kind::Lambda(lambda) => self.eta_reduce(lambda).unwrap_or_else(|| self.common(expr)),
            Kind::Call(callee, arguments) => self.call(callee, arguments, span),
            Kind::Block(steps, result) => {
                let mut translated = Vec::new();
                for step in steps {
                    self.step(step, &mut translated);
                    self.recorder.declare_step(step, false);
                }
                Expr::block(translated, self.expr(result), span)
            }
            Kind::Letrec((), steps, result) => {
                steps.iter().for_each(|step| self.recorder.declare_step(step, true));
                Expr::block(self.letrec(steps), self.expr(result), span)
            }
            Kind::Define(global, value) => {
                self.recorder.define(Some(&global.name), value);
                let definition = self.common(expr);
                self.recorder.end_definition();
                definition
            }
            _ => self.common(expr),
        };
        self.recorder.scope = scope;
        // What is left of a block may be a part of it, which has a scope already.
        if core.scope == ScopeId::TOP { core.within(scope) } else { core }
    }

    fn lambda(&mut self, lambda: &Lambda<Boxed>) -> Lambda<Core> {
        let outer = self.recorder.scope;
        self.recorder.enter(lambda);
        let body = self.expr(&lambda.body);
        self.recorder.scope = outer;
        lambda.with_body(body)
    }
}

impl Translator<'_> {
    fn local(&self, local: &Local, span: Span) -> Expr<Core> {
        match self.known.get(local) {
            Some(Known::Copy(original)) => Expr::local(original, span),
            Some(Known::Constant(constant)) => Expr::stable(constant.clone(), span),
            Some(Known::Checked) => {
                let name = self.vm.heap.symbol(local.name().map_or("t", |name| name));
                let content =
                    Expr::primitive_call("%cell-ref", vec![Expr::local(local, span)], span);
                let name = Expr::constant(self.vm, name, span);
                Expr::primitive_call("%defined", vec![content, name], span)
            }
            _ => Expr::local(local, span),
        }
    }

    fn step(&mut self, step: &Step<Boxed>, steps: &mut Vec<Step<Core>>) {
        match step {
            Step::Do(expr) => steps.push(Step::Do(self.expr(expr))),
            Step::Let(local, value) => {
                let value = self.expr(value);
                self.bind(local, value, steps)
            }
            Step::Fix(never, _) => match *never {},
        }
    }

    fn bind(&mut self, local: &Local, value: Expr<Core>, steps: &mut Vec<Step<Core>>) {
        let known = match value.kind {
            Kind::Local(original) => Known::Copy(original),
            Kind::Constant(constant) => Known::Constant(Stable::Constant(constant)),
            Kind::Primitive(primitive) => Known::Constant(Stable::Primitive(primitive)),
            Kind::Lambda(lambda) => {
                let arity = lambda.arity();
                steps.push(Step::Fix((), vec![(local.clone(), lambda)]));
                Known::Procedure(arity)
            }
            _ => return steps.push(Step::Let(local.clone(), value)),
        };
        self.known.insert(local.clone(), known);
    }

    fn call(&mut self, callee: &Expr<Boxed>, arguments: &[Expr<Boxed>], span: Span) -> Expr<Core> {
        if let Some(test) = globals::as_test_of_unbound(callee, arguments) {
            return test;
        }
        let mut arguments = self.all(arguments);
        match &callee.kind {
            Kind::Lambda(lambda) if lambda.arity().admits(arguments.len()) => {
                if lambda.info.rest {
                    let rest = arguments.split_off(lambda.arity().min);
                    arguments.push(Expr::primitive_call("list", rest, span));
                }
                self.recorder.declare_all(&lambda.parameters);
                if self.calls == Calls::AsWritten && arguments.len() > 1 {
                    let info = LambdaInfo { rest: false, is_loop: true, ..lambda.info.clone() };
                    let whole =
                        Expr::lambda(info, lambda.parameters.clone(), self.expr(&lambda.body));
                    return Expr::call(whole, arguments, span);
                }
                let mut steps = Vec::new();
                lambda
                    .parameters
                    .iter()
                    .zip(arguments)
                    .for_each(|(local, value)| self.bind(local, value, &mut steps));
                Expr::block(steps, self.expr(&lambda.body), span)
            }
            Kind::Global(global) => self.call_global(global, callee.span, arguments, span),
            _ => Expr::call(self.expr(callee), arguments, span),
        }
    }

    /// `(lambda (x) (f x))` is `f`, if that is a local procedure of the same arity. Any other `f`
    /// might change, fail, or take other counts of arguments; and a name would be lost.
    fn eta_reduce(&self, lambda: &Lambda<Boxed>) -> Option<Expr<Core>> {
        let Kind::Call(callee, arguments) = &lambda.body.kind else { return None };
        let Kind::Local(procedure) = &callee.kind else { return None };
        let passes_on = |(argument, parameter): (&Expr<Boxed>, &Local)| matches!(&argument.kind, Kind::Local(local) if local == parameter);
        let reduces = matches!(self.known.get(procedure), Some(Known::Procedure(arity)) if *arity == lambda.arity())
            && lambda.info.name.is_none()
            && !lambda.info.rest
            && arguments.len() == lambda.parameters.len()
            && arguments.iter().zip(&lambda.parameters).all(passes_on);
        reduces.then(|| Expr::local(procedure, callee.span))
    }

    /// Binds each group of definitions that depend on each other, in an order that respects both
    /// dependencies and effects (Ghuloum and Dybvig, "Fixing letrec (reloaded)", 2009).
    fn letrec(&mut self, steps: &[Step<Boxed>]) -> Vec<Step<Core>> {
        let mut translated = Vec::new();
        for group in self.dependencies.groups(steps) {
            let members = || group.members.iter().map(|index| &steps[*index]);
            if !group.is_recursive {
                members().for_each(|step| self.step(step, &mut translated));
                continue;
            }
            let (lambdas, others): (Vec<_>, Vec<_>) =
                members().partition(|step| letrec::as_lambda(step).is_some());
            for step in &others {
                if let Step::Let(local, value) = step {
                    let empty = Expr::immediate(Value::UNBOUND, value.span);
                    translated.push(Step::Let(
                        local.clone(),
                        Expr::primitive_call("%cell", vec![empty], value.span),
                    ));
                    self.known.insert(local.clone(), Known::Checked);
                }
            }
            let lambdas = || lambdas.iter().filter_map(|step| letrec::as_lambda(step));
            self.known.extend(
                lambdas().map(|(local, lambda)| (local.clone(), Known::Procedure(lambda.arity()))),
            );
            let fix: Vec<_> = lambdas()
                .map(|(local, lambda)| (local.clone(), Rc::new(self.lambda(lambda))))
                .collect();
            if !fix.is_empty() {
                translated.push(Step::Fix((), fix));
            }
            for step in others {
                let Step::Let(local, value) = step else {
                    self.step(step, &mut translated);
                    continue;
                };
                let arguments = vec![Expr::local(local, value.span), self.expr(value)];
                translated.push(Step::Do(Expr::primitive_call(
                    "%cell-set!",
                    arguments,
                    value.span,
                )));
            }
        }
        translated
    }
}
