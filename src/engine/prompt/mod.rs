//! Forms that run one at a time, where any global may be redefined.
//!
//! `(define (f) ...)` defines a hidden global that never changes, and then copies it to `f`. Calls
//! of `f` can go straight to that procedure, or inline it, behind one test that `f` still holds it.
//! Inlined primitives have no such test: see `inlined`.

mod inlined;

use std::rc::Rc;

use thence_runtime::Handle;

use super::{Engine, Purpose};
use crate::base::failure::Result;
use crate::front::dialect;
use crate::front::expand::{Expansion, TopLevel};
use crate::front::syntax::Syntax;
use crate::ir::global::{Global, Knowledge, KnownProcedure, Owner, Stable};
use crate::ir::tree::{Expr, Kernel, Kind, Step};

impl Engine {
    /// Evaluates a form at the prompt's top level.
    pub fn eval(&self, form: &Syntax, purpose: Purpose) -> Result<Handle> {
        Ok(self.vm.call(&self.form_thunk(form, self.prompt(), purpose, false)?, &[])?)
    }

    /// A procedure that runs one form. Unless `is_tail`, the form keeps a frame for backtraces.
    pub fn form_thunk(
        &self,
        form: &Syntax,
        top: &Rc<TopLevel>,
        purpose: Purpose,
        is_tail: bool,
    ) -> Result<Handle> {
        self.expr_thunk(self.expand_form(form, top)?, top, purpose, is_tail)
    }

    /// Expands one form, in the dialect that it was read in.
    pub fn expand(&self, form: &Syntax, top: &Rc<TopLevel>) -> Result<Expansion> {
        self.stats.time("expand", || dialect::of_form(&self.vm, form).expand(self, form, top))
    }

    /// Expands a form, and runs the libraries that it imports.
    pub fn expand_form(&self, form: &Syntax, top: &Rc<TopLevel>) -> Result<Expr<Kernel>> {
        let expansion = self.expand(form, top)?;
        self.instantiate(&expansion.imports)?;
        Ok(expansion.expr)
    }

    /// `form_thunk`, for a form that has been expanded.
    pub fn expr_thunk(
        &self,
        expr: Expr<Kernel>,
        top: &TopLevel,
        purpose: Purpose,
        is_tail: bool,
    ) -> Result<Handle> {
        self.release_inlined(&expr, top, purpose)?;
        self.on_form.get().inspect(|observe| observe(&expr));
        let expr = with_definitions(self.with_probes(&expr, false).unwrap_or(expr));
        self.thunk(&if is_tail { expr } else { expr.keep_frame() }, purpose)
    }
}

/// The source of the procedure that a global holds, if that is the one it was last defined as.
pub fn current_source(global: &Global) -> Option<Rc<Expr<Kernel>>> {
    let Knowledge::Likely(Stable::Global(hidden)) = global.knowledge() else { return None };
    let is_current = hidden.owner == Owner::Prompt
        && hidden.value().is_some()
        && hidden.value() == global.value();
    hidden.definition.borrow().clone().filter(|_| is_current)
}

/// Gives each procedure that the form defines its hidden global.
pub fn with_definitions(expr: Expr<Kernel>) -> Expr<Kernel> {
    let span = expr.span;
    match expr.kind {
        Kind::Block(steps, result) => {
            let convert = |step| {
                if let Step::Do(expr) = step { Step::Do(with_definitions(expr)) } else { step }
            };
            Expr::block(steps.into_iter().map(convert).collect(), with_definitions(*result), span)
        }
        Kind::Define(global, value) => {
            global.definition.replace(Some(value.clone()));
            let Some(procedure) = KnownProcedure::of(&value) else {
                return Kind::Define(global, value).at(span);
            };
            let hidden = hidden_global(&global, &value, procedure);
            let copy =
                Kind::Define(global, Rc::new(Kind::Global(hidden.clone()).at(span))).at(span);
            Expr::block(vec![Step::Do(Kind::Define(hidden, value).at(span))], copy, span)
        }
        kind => kind.at(span),
    }
}

/// A new global for the procedure that `global` is about to be defined as.
fn hidden_global(
    global: &Global,
    source: &Rc<Expr<Kernel>>,
    procedure: Rc<KnownProcedure>,
) -> Global {
    let hidden = Global::new(global.name.clone(), Owner::Prompt);
    hidden.always_bound.set(true);
    hidden.knowledge.replace(Knowledge::Procedure(procedure));
    hidden.definition.replace(Some(source.clone()));
    global.knowledge.replace(Knowledge::Likely(Stable::Global(hidden.clone())));
    hidden
}
