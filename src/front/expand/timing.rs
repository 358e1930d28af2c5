//! `(time expression)`, where nothing binds `time`.
//!
//! It is no keyword, since `time` is a common name for a variable, and at the prompt that may be
//! defined after the procedures that use it. So the choice is made when the form runs:
//!
//! ```text
//! (let ((work (lambda () expression)))
//!   (if (%unchanged? time unbound) (call-timed work) (time (work))))
//! ```

use std::rc::Rc;

use thence_runtime::Value;
use thence_runtime::source::Span;

use super::library::LibraryName;
use super::scope::Scope;
use super::{Binding, Context, Expr, Step};
use crate::base::failure::{Result, internal_error};
use crate::front::syntax::Syntax;
use crate::ir::global::Global;
use crate::ir::tree::{Kind, LambdaInfo, Local};

impl Context<'_> {
    pub(super) fn timed(
        &mut self,
        time: &Global,
        operand: &Syntax,
        scope: &Rc<Scope>,
        span: Span,
    ) -> Result<Expr> {
        let library = self.builtin_library(&LibraryName::of(&["thence", "timing"]))?;
        let timer = library.map(|library| self.exported(&library, &"call-timed".into()));
        let Some(Binding::Global(timer)) = timer.transpose()?.flatten() else {
            return Err(internal_error("(thence timing) lacks call-timed"));
        };
        self.want(&timer);
        let info = LambdaInfo { is_loop: true, ..LambdaInfo::default() };
        let (work, thunk) =
            (Local::temporary(), Expr::lambda(info, Vec::new(), self.expr(operand, scope)?));
        // These have no place, so neither the debugger nor `thence check` takes them for uses.
        let read = |global: &Global| Kind::Global(global.clone()).at(Span::NONE);
        let unbound = Expr::immediate(Value::UNBOUND, Span::NONE);
        let is_unbound = Expr::primitive_call("%unchanged?", vec![read(time), unbound], Span::NONE);
        let value = Expr::call(Expr::local(&work, span), Vec::new(), Span::NONE);
        let choice = Expr::branch(
            is_unbound,
            Expr::call(read(&timer), vec![Expr::local(&work, span)], span),
            Expr::call(read(time), vec![value], span),
            Span::NONE,
        );
        Ok(Expr::block(vec![Step::Let(work, thunk)], choice, span))
    }
}
