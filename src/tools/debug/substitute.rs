//! Evaluating in a frame. A form is expanded at top level, and then each global that has the name
//! of one of the frame's variables becomes that variable.

use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Span;
use thence_runtime::value::Kind as Object;
use thence_runtime::{ErrorKind, Handle, Value, Vm};

use super::Expr;
use super::frames::Home;
use crate::base::failure::Result;
use crate::ir::global::{Global, KnownProcedure, Owner};
use crate::ir::tree::Kind;

struct Substituter<'a> {
    vm: &'a Vm,
    home: &'a dyn Fn(&str) -> Option<Home>,
    refusal: Option<Diagnostic>,
}

/// A procedure that the form defines outlives the frame, and so does not see it.
pub fn within_frame(vm: &Vm, expr: &Expr, home: &dyn Fn(&str) -> Option<Home>) -> Result<Expr> {
    let mut substituter = Substituter { vm, home, refusal: None };
    let expr = substituter.expr(expr);
    substituter.refusal.map_or(Ok(expr), |refusal| Err(refusal.into()))
}

impl Substituter<'_> {
    fn expr(&mut self, expr: &Expr) -> Expr {
        let home =
            |global: &Global| (self.home)(&global.name).filter(|_| global.owner == Owner::Prompt);
        match &expr.kind {
            Kind::Global(global) if let Some(home) = home(global) => {
                self.access(global, home, None, expr.span)
            }
            Kind::SetGlobal(global, value) if let Some(home) = home(global) => {
                let value = self.expr(value);
                self.access(global, home, Some(value), expr.span)
            }
            Kind::Define(_, value) if KnownProcedure::of(value).is_some() => expr.copy(),
            _ => expr.map_children(&mut |child| self.expr(child)),
        }
    }

    fn access(&mut self, global: &Global, home: Home, new: Option<Expr>, span: Span) -> Expr {
        let constant = |held: Handle| Kind::Constant(held).at(span);
        let trouble = match (home, new) {
            (Home::Accessor(accessor, index), new) => {
                let [index, sets] = [Value::index(index), Value::boolean(new.is_some())]
                    .map(|it| Expr::immediate(it, span));
                return Expr::call(
                    constant(accessor),
                    vec![index, sets, new.unwrap_or_else(|| Expr::unspecified(span))],
                    span,
                );
            }
            (Home::Cell(cell), Some(new)) => {
                return Expr::primitive_call("%cell-set!", vec![constant(cell), new], span);
            }
            (Home::OptimisedAway, _) => "was optimised away",
            (Home::Copy(_), Some(_)) => "was compiled as a variable that never changes",
            (home, None) if home.read(self.vm).is_none() => "is not defined yet",
            (Home::Cell(cell), None) => {
                return Expr::primitive_call("%cell-ref", vec![constant(cell)], span);
            }
            // As a literal, the optimiser would take its parts for constants too.
            (Home::Copy(value), None) => {
                let cell = self.vm.heap.handle(self.vm.heap.object(Object::Cell, [value.get()]));
                return Expr::primitive_call("%cell-ref", vec![constant(cell)], span);
            }
        };
        let refusal =
            Diagnostic::new(ErrorKind::General, span, format!("`{}` {trouble}", global.name));
        self.refusal.get_or_insert(refusal.hint("after :debug on, code keeps all its variables"));
        Expr::unspecified(span)
    }
}
