//! Recursion in the last operand of `and` or `or`. These return only T or NIL, so that is no tail
//! call, unless the function returns nothing else anyway.
//!
//! ```text
//! before: (if (if (null? XS) #t (not (null? (F (cdr XS))))) #t '())
//! after:  (if (null? XS) #t
//!             (let ((t (cdr XS)))
//!               (if (eq? F %self) (F t) (if (not (null? (apply F (list t)))) #t '()))))
//! ```
//!
//! `%self` is set when `F` is defined, so the test fails once `F` is another function.

use thence_runtime::Value;

use super::operators::{as_test, constant, truth};
use super::{Expr, Step};
use crate::ir::global::Global;
use crate::ir::tree::{Kind, Local};

pub(super) struct Predicate<'a> {
    pub function: &'a Global,
    pub itself: &'a Global,
}

/// The test, if the expression is what `truth` makes of one.
fn tested(expr: &Expr) -> Option<&Expr> {
    let Kind::If(parts) = &expr.kind else { return None };
    let [test, yes, no] = &**parts;
    ((constant(yes), constant(no)) == (Some(Value::TRUE), Some(Value::NIL))).then_some(test)
}

fn operand_of<'e>(expr: &'e Expr, name: &str) -> Option<&'e Expr> {
    match expr.as_primitive_call()? {
        (primitive, [operand]) if primitive.name == name => Some(operand),
        _ => None,
    }
}

fn only_operand(expr: Expr) -> Option<Expr> {
    if let Kind::Call(_, mut operands) = expr.kind { operands.pop() } else { None }
}

impl Predicate<'_> {
    /// None if the body is no such predicate's.
    pub fn body(&self, body: &Expr) -> Option<Expr> {
        let mut recurs = false;
        (self.is_boolean(body, &mut recurs) && recurs).then(|| self.value(body.copy()))
    }

    fn is_own_call(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Call(callee, _) if matches!(&callee.kind, Kind::Global(called) if called == self.function))
    }

    /// A plain tail call of the function is not boolean, as it may reach a later definition.
    fn is_boolean(&self, expr: &Expr, recurs: &mut bool) -> bool {
        match &expr.kind {
            _ if let Some(test) = tested(expr) => {
                *recurs |= self.ends_in_own_call(test);
                true
            }
            Kind::If(parts) => parts[1..].iter().all(|part| self.is_boolean(part, recurs)),
            Kind::Block(_, result) => self.is_boolean(result, recurs),
            _ => matches!(constant(expr), Some(Value::TRUE | Value::NIL)),
        }
    }

    fn ends_in_own_call(&self, test: &Expr) -> bool {
        match &test.kind {
            Kind::If(parts) => parts[1..].iter().any(|part| self.ends_in_own_call(part)),
            Kind::Block(_, result) => self.ends_in_own_call(result),
            _ => self.tests_own_call(test),
        }
    }

    fn tests_own_call(&self, test: &Expr) -> bool {
        let call = operand_of(test, "not").and_then(|inner| operand_of(inner, "null?"));
        call.is_some_and(|call| self.is_own_call(call))
    }

    fn value(&self, expr: Expr) -> Expr {
        match tested(&expr) {
            Some(_) => self.value_of_test(as_test(expr)),
            None => map_results(expr, &|result| self.value(result)).unwrap_or_else(|leaf| leaf),
        }
    }

    fn value_of_test(&self, test: Expr) -> Expr {
        map_results(test, &|result| self.value_of_test(result)).unwrap_or_else(|leaf| {
            if !self.tests_own_call(&leaf) {
                return truth(leaf);
            }
            let call = only_operand(leaf).and_then(only_operand);
            self.guarded(call.expect("it tests a call"))
        })
    }

    fn guarded(&self, call: Expr) -> Expr {
        let (span, Kind::Call(callee, operands)) = (call.span, call.kind) else {
            unreachable!("it is a call")
        };
        let read = |global: &Global| Kind::Global(global.clone()).at(callee.span);
        let locals: Vec<Local> = operands.iter().map(|_| Local::temporary()).collect();
        let arguments = || locals.iter().map(|local| Expr::local(local, span)).collect();
        let again = Expr::call(read(self.function), arguments(), span);
        // A direct call that is no tail call would keep the optimiser from making a loop.
        let list = Expr::primitive_call("list", arguments(), span);
        let other = Expr::primitive_call("apply", vec![read(self.function), list], span);
        let is_same =
            Expr::primitive_call("eq?", vec![read(self.function), read(self.itself)], span);
        let choice = Expr::branch(is_same, again, truth(as_test(other)), span);
        let steps = locals.iter().zip(operands).map(|(local, it)| Step::Let(local.clone(), it));
        Expr::block(steps.collect(), choice, span)
    }
}

/// Rewrites the parts that are in tail position, or gives back an expression that has none.
fn map_results(expr: Expr, rewrite: &dyn Fn(Expr) -> Expr) -> Result<Expr, Expr> {
    let span = expr.span;
    match expr.kind {
        Kind::If(parts) => {
            let [test, yes, no] = *parts;
            Ok(Expr::branch(test, rewrite(yes), rewrite(no), span))
        }
        Kind::Block(steps, result) => Ok(Expr::block(steps, rewrite(*result), span)),
        kind => Err(kind.at(span)),
    }
}
