//! Bodies and top levels: sequences in which definitions may appear.
//!
//! A first pass applies macros just far enough to find every definition. Only then are values and
//! expressions expanded, so that each sees the definitions that come after it.

use std::rc::Rc;

use thence_runtime::source::Span;

use super::forms::{Action, Form, Formals};
use super::scope::{Scope, local_for};
use super::{Binding, Context, Expr, Step, TopLevel, constants, values};
use crate::base::failure::Result;
use crate::front::instrument;
use crate::front::syntax::{Identifier, Syntax};
use crate::ir::Name;
use crate::ir::global::{Global, KnownProcedure, Owner};
use crate::ir::tree::{Kind, Local};

/// An expression that waits for the second pass.
pub(super) enum Deferred {
    Expression(Syntax),
    /// Of `(define (name . formals) body ...)`; several lists of formals make it curried.
    Procedure {
        formals: Vec<Syntax>,
        body: Vec<Syntax>,
        span: Span,
    },
    /// An expression whose values are counted.
    Values(Syntax, Formals),
    Expanded(Expr),
}

#[derive(Clone)]
pub(super) enum Target {
    Local(Local),
    /// A second definition in one body assigns.
    LocalAgain(Local),
    Global(Global),
}

impl Target {
    pub fn read(&self, span: Span) -> Expr {
        match self {
            Target::Local(local) | Target::LocalAgain(local) => Expr::local(local, span),
            Target::Global(global) => Kind::Global(global.clone()).at(span),
        }
    }

    fn name(&self) -> Option<&Name> {
        match self {
            Target::Local(local) | Target::LocalAgain(local) => local.name(),
            Target::Global(global) => Some(&global.name),
        }
    }
}

/// A body or a top level being scanned.
pub(super) struct Sequence {
    pub scope: Rc<Scope>,
    pub waiting: Vec<(Option<Target>, Deferred)>,
    pub steps: Vec<Step>,
    /// The top-level bindings that have been replaced, to restore if the expansion fails.
    replaced: Vec<(Identifier, Option<Binding>)>,
}

impl Sequence {
    pub fn new(scope: Rc<Scope>) -> Sequence {
        Sequence { scope, waiting: Vec::new(), steps: Vec::new(), replaced: Vec::new() }
    }

    pub fn push(&mut self, target: Option<Target>, value: Deferred) {
        self.waiting.push((target, value));
    }

    pub fn will_bind(&mut self, identifier: &Identifier) {
        if self.scope.top.owner == Owner::Prompt && self.scope.is_top_level() {
            self.replaced.push((identifier.clone(), self.scope.own(identifier)));
        }
    }

    /// A variable that no identifier names.
    pub fn hidden(&self, name: &str) -> Target {
        match self.scope.is_top_level() {
            true => Target::Global(Global::new(name.into(), self.scope.top.owner)),
            false => Target::Local(Local::temporary()),
        }
    }

    fn into_parts(mut self, span: Span) -> (Vec<Step>, Expr) {
        let last = self.steps.pop_if(|step| matches!(step, Step::Do(_)));
        let result =
            if let Some(Step::Do(result)) = last { result } else { Expr::unspecified(span) };
        (self.steps, result)
    }
}

/// Gives an anonymous procedure the name that it is being bound to.
pub(super) fn name_procedure(expr: &mut Expr, name: &Name) {
    let is_case_lambda =
        expr.as_primitive_call().is_some_and(|(primitive, _)| primitive.name == "%case-lambda");
    match &mut expr.kind {
        Kind::Lambda(lambda) => Rc::get_mut(lambda)
            .into_iter()
            .for_each(|lambda| _ = lambda.info.name.get_or_insert_with(|| name.clone())),
        Kind::Call(_, clauses) if is_case_lambda => {
            clauses.iter_mut().for_each(|clause| name_procedure(clause, name))
        }
        _ => {}
    }
}

impl Context<'_> {
    pub(super) fn body(&mut self, forms: &[Syntax], scope: &Rc<Scope>, span: Span) -> Result<Expr> {
        let mut sequence = Sequence::new(scope.child());
        self.scan(forms, &mut sequence)?;
        self.flush(&mut sequence)?;
        let (steps, result) = sequence.into_parts(span);
        Ok(match steps.iter().any(|step| matches!(step, Step::Let(..))) {
            true => Kind::Letrec((), steps, Box::new(result)).at(span),
            false => Expr::block(steps, result, span),
        })
    }

    pub(super) fn top_level_forms(&mut self, forms: &[Syntax], top: &Rc<TopLevel>) -> Result<Expr> {
        let mut sequence = Sequence::new(Scope::of(top));
        let scanned = forms.chunks(1).try_for_each(|form| {
            self.nodes = 0;
            self.scan(form, &mut sequence)
        });
        let scanned = self.after_scan(scanned, &mut sequence);
        if let Err(failure) = scanned.and_then(|()| self.flush(&mut sequence)) {
            for (identifier, binding) in sequence.replaced.into_iter().rev() {
                binding.map_or_else(
                    || top.undefine(&identifier),
                    |binding| top.define(&identifier, binding),
                );
            }
            return Err(failure);
        }
        let span = forms.first().map_or(Span::NONE, |form| form.span);
        let (steps, result) = sequence.into_parts(span);
        let mut expr = Expr::block(steps, result, span);
        if top.is_by_need() {
            expr = self.by_need(&expr, top)?;
        }
        let expr = instrument::unit(self.vm, expr, self.expander.instruments_all.get());
        if top.owner != Owner::Prompt {
            constants::analyse(&expr, top);
        }
        Ok(expr)
    }

    /// The first pass.
    pub(super) fn scan(&mut self, forms: &[Syntax], sequence: &mut Sequence) -> Result<()> {
        for form in forms {
            let outcome = self.scan_form(form, sequence);
            if self.recover(outcome)?.is_none() {
                self.doubt_definitions(form);
            }
        }
        Ok(())
    }

    fn scan_form(&mut self, form: &Syntax, sequence: &mut Sequence) -> Result<()> {
        let scope = sequence.scope.clone();
        self.spend(1, form)?;
        let (syntax, special) = self.expand_head(form, &scope, &mut |cx| cx.catch_up(sequence))?;
        match special.map(|special| (special, special.action)) {
            Some((special, Action::Definition(define))) => {
                define(self, &Form::new(special, &syntax, &scope)?, sequence)
            }
            Some((special, Action::Splice(splice))) => {
                let forms = splice(self, &Form::new(special, &syntax, &scope)?)?;
                self.nested(1, syntax.span, |this| this.scan(&forms, sequence))
            }
            None if let Some(forms) = self.loaded_by(&syntax, &scope)? => {
                self.nested(1, syntax.span, |this| this.scan(&forms, sequence))
            }
            _ => {
                sequence.push(None, Deferred::Expression(syntax));
                Ok(())
            }
        }
    }

    /// Lets a transformer call what has been defined so far at top level.
    fn catch_up(&mut self, sequence: &mut Sequence) -> Result<()> {
        if !sequence.scope.is_top_level() {
            return Ok(());
        }
        let done = sequence.steps.len();
        self.flush(sequence)?;
        // The prompt's globals have no copies, and within one `begin` or `include` no values yet.
        for step in sequence.steps[done..].iter() {
            if let Step::Do(definition @ Expr { kind: Kind::Define(global, value), .. }) = step
                && global.owner == Owner::Prompt
                && !global.is_bound()
                && (KnownProcedure::of(value).is_some() || matches!(value.kind, Kind::Constant(_)))
            {
                self.expand_wanted()?;
                self.evaluator.evaluate(definition)?;
            }
        }
        Ok(())
    }

    /// The second pass, over what the first has found so far.
    pub(super) fn flush(&mut self, sequence: &mut Sequence) -> Result<()> {
        for (target, deferred) in std::mem::take(&mut sequence.waiting) {
            // Each top-level form has a budget of its own.
            let outer = sequence.scope.is_top_level().then(|| std::mem::take(&mut self.nodes));
            let is_single = target.is_some() && matches!(deferred, Deferred::Expression(_));
            let value =
                self.value(deferred, target.as_ref().and_then(Target::name), &sequence.scope);
            self.nodes = outer.unwrap_or(self.nodes);
            let value = self.recover(value)?.unwrap_or_else(|| Expr::unspecified(Span::NONE));
            if sequence.scope.is_top_level() {
                self.check_still_closed(Some(&value), &sequence.scope.top)?;
            }
            let value = if is_single { values::defined(value, &sequence.scope) } else { value };
            let span = value.span;
            sequence.steps.push(match target {
                None => Step::Do(value),
                Some(Target::Local(local)) => Step::Let(local, value),
                Some(Target::LocalAgain(local)) => {
                    Step::Do(Kind::SetLocal((), local, Box::new(value)).at(span))
                }
                Some(Target::Global(global)) => {
                    let value = Rc::new(value);
                    if global.owner != Owner::Prompt {
                        self.expander.copies.define(&global, &value);
                    }
                    Step::Do(Kind::Define(global, value).at(span))
                }
            });
        }
        Ok(())
    }

    pub(super) fn value(
        &mut self,
        deferred: Deferred,
        name: Option<&Name>,
        scope: &Rc<Scope>,
    ) -> Result<Expr> {
        let mut value = match deferred {
            Deferred::Expression(syntax) => self.expr(&syntax, scope)?,
            Deferred::Procedure { formals, body, span } => {
                self.curried(&formals, &body, scope, span)?
            }
            Deferred::Values(syntax, formals) => formals.count(self.expr(&syntax, scope)?),
            Deferred::Expanded(expr) => expr,
        };
        name.inspect(|name| name_procedure(&mut value, name));
        Ok(value)
    }

    fn curried(
        &mut self,
        formals: &[Syntax],
        body: &[Syntax],
        scope: &Rc<Scope>,
        span: Span,
    ) -> Result<Expr> {
        match formals.split_last() {
            None => self.body(body, scope, span),
            Some((outermost, inner)) => self.nested(1, span, |this| {
                this.lambda_with(outermost, scope, span, |this, scope| {
                    this.curried(inner, body, scope, span)
                })
            }),
        }
    }

    /// Binds a variable that the sequence defines.
    pub(super) fn declare(&mut self, name: &Syntax, sequence: &mut Sequence) -> Result<Target> {
        let (identifier, scope) = (self.identifier(name)?, sequence.scope.clone());
        if !scope.is_top_level() {
            if let Some(Binding::Local(local)) = scope.own(identifier) {
                return Ok(Target::LocalAgain(local));
            }
            let local = local_for(identifier);
            self.bind(&scope, identifier, Binding::Local(local.clone()));
            return Ok(Target::Local(local));
        }
        if let Some(Binding::Macro(_)) = scope.own(identifier) {
            self.flush(sequence)?;
        }
        sequence.will_bind(identifier);
        let imported = match identifier {
            Identifier::Symbol(name) if scope.top.owner != Owner::Builtin => {
                self.resolve_outside(&scope.top, name)?.binding
            }
            _ => None,
        };
        if let Some(Binding::Global(global)) = &imported {
            self.want(global);
        }
        Ok(Target::Global(scope.top.own_global(identifier, imported)))
    }

    /// Expands a transformer's code, once everything before it at top level has been.
    pub(super) fn transformer_code(
        &mut self,
        code: Deferred,
        scope: &Rc<Scope>,
        sequence: Option<&mut Sequence>,
    ) -> Result<Expr> {
        sequence.map(|sequence| self.catch_up(sequence)).transpose()?;
        // Code with stand-ins for its errors is not fit to run.
        let recovery = self.recovery.take();
        let code = self.value(code, None, scope);
        self.recovery = recovery;
        let code = code?;
        self.before_transformer(&code, &scope.top).map(|()| code)
    }
}
