//! Evaluating in a frame. A form is expanded at top level, and then each global that has the name
//! of one of the frame's variables becomes that variable.

use rustc_hash::FxHashMap;
use thence_runtime::diagnostic::Diagnostic;
use thence_runtime::source::Span;
use thence_runtime::value::Kind as Object;
use thence_runtime::{ErrorKind, Handle, Value, Vm};

use super::Expr;
use super::frames::Home;
use crate::base::failure::Result;
use crate::ir::global::{Global, KnownProcedure, Owner};
use crate::ir::tree::{Kind, Local};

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
        let is_missing = matches!((&home, &new), (Home::Cell(_) | Home::Copy(_), None))
            && home.read(self.vm).is_none();
        let access =
            if is_missing { Err("is not defined yet") } else { access(self.vm, home, new, span) };
        access.unwrap_or_else(|trouble| {
            let refusal =
                Diagnostic::new(ErrorKind::General, span, format!("`{}` {trouble}", global.name));
            self.refusal
                .get_or_insert(refusal.hint("after :debug on, code keeps all its variables"));
            Expr::unspecified(span)
        })
    }
}

/// A copy in which those variables are at their homes. A use that cannot be made fails when it runs.
pub(super) fn closed_over(vm: &Vm, expr: &Expr, homes: &FxHashMap<Local, Home>) -> Expr {
    let (local, new) = match &expr.kind {
        Kind::Local(local) if homes.contains_key(local) => (local, None),
        Kind::SetLocal((), local, value) if homes.contains_key(local) => {
            (local, Some(closed_over(vm, value, homes)))
        }
        _ => return expr.map_children(&mut |child| closed_over(vm, child, homes)),
    };
    let (name, is_read) = (local.name().map_or("t", |name| name), new.is_none());
    match access(vm, homes[local].clone(), new, expr.span) {
        Ok(content) if is_read => {
            let name = Expr::constant(vm, vm.heap.symbol(name), Span::NONE);
            Expr::primitive_call("%defined", vec![content, name], expr.span)
        }
        Ok(assignment) => assignment,
        Err(trouble) => failing(vm, &format!("`{name}` {trouble}"), expr.span),
    }
}

pub(super) fn failing(vm: &Vm, message: &str, span: Span) -> Expr {
    Expr::primitive_call("error", vec![Expr::constant(vm, vm.heap.string(message), span)], span)
}

/// Code that reads a variable, or assigns it `new`. If there is none, what is wrong with the variable.
fn access(
    vm: &Vm,
    home: Home,
    new: Option<Expr>,
    span: Span,
) -> std::result::Result<Expr, &'static str> {
    let constant = |held: Handle| Kind::Constant(held).at(span);
    let cell = match (home, new) {
        (Home::Accessor(accessor, index), new) => {
            let [index, sets] = [Value::index(index), Value::boolean(new.is_some())]
                .map(|it| Expr::immediate(it, span));
            let operands = vec![index, sets, new.unwrap_or_else(|| Expr::unspecified(span))];
            return Ok(Expr::call(constant(accessor), operands, span));
        }
        (Home::Cell(cell), Some(new)) => {
            return Ok(Expr::primitive_call("%cell-set!", vec![constant(cell), new], span));
        }
        (Home::OptimisedAway, _) => return Err("was optimised away"),
        (_, Some(_)) => return Err("was compiled as a variable that never changes"),
        (Home::Cell(cell), None) => cell,
        (Home::Procedure(remade), None) => remade.cell(vm),
        // As a literal, the optimiser would take its parts for constants too.
        (Home::Copy(value), None) => vm.heap.handle(vm.heap.object(Object::Cell, [value.get()])),
    };
    Ok(Expr::primitive_call("%cell-ref", vec![constant(cell)], span))
}
