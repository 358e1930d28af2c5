//! `while`, `dolist` and `for`, as procedures that call themselves last.

use thence_runtime::source::Span;

use super::{Expander, Expr, Step, nil};
use crate::base::failure::Result;
use crate::front::syntax::Syntax;
use crate::ir::tree::{Kind, LambdaInfo, Local};

/// A variable of a loop, its first value, and its next.
struct Variable(Local, Expr, Expr);

fn repeat(
    name: &str,
    variable: Option<Variable>,
    [test, body, result]: [Expr; 3],
    span: Span,
) -> Expr {
    let again = Local::named(name.into());
    let (parameters, first, next) = match variable {
        Some(Variable(local, first, next)) => (vec![local], vec![first], vec![next]),
        None => Default::default(),
    };
    let call = |arguments| Expr::call(Expr::local(&again, span), arguments, span);
    let pass =
        Expr::branch(test, Expr::block(vec![Step::Do(body)], call(next), span), result, span);
    let info = LambdaInfo { name: Some(name.into()), span, rest: false, is_loop: true };
    let start = Box::new(call(first));
    Kind::Letrec((), vec![Step::Let(again, Expr::lambda(info, parameters, pass))], start).at(span)
}

/// Whether the code could tell one variable that changes from a new one for each pass.
fn shares(expr: &Expr, local: &Local, in_closure: bool) -> bool {
    let mut found = match &expr.kind {
        Kind::SetLocal((), target, _) => target == local,
        Kind::Local(read) => in_closure && read == local,
        _ => false,
    };
    let in_closure =
        in_closure || matches!(&expr.kind, Kind::Lambda(lambda) if !lambda.info.is_loop);
    expr.each_child(&mut |child| found = found || shares(child, local, in_closure));
    found
}

/// The value, if the expression is just what `(set local value)` becomes.
fn assigned_value<'e>(step: &'e mut Expr, local: &Local) -> Option<&'e mut Expr> {
    let Kind::Block(steps, _) = &mut step.kind else { return None };
    let [Step::Let(held, value), Step::Do(store)] = &mut steps[..] else { return None };
    let Kind::SetLocal((), target, stored) = &store.kind else { return None };
    (target == local && matches!(&stored.kind, Kind::Local(read) if read == held)).then_some(value)
}

impl Expander<'_> {
    pub(super) fn while_(&mut self, test: &Syntax, body: &[Syntax], span: Span) -> Result<Expr> {
        Ok(repeat("while", None, [self.test(test)?, self.sequence(body, span)?, nil(span)], span))
    }

    pub(super) fn dolist(&mut self, head: &Syntax, body: &[Syntax], span: Span) -> Result<Expr> {
        let Some([name, list]) = head.as_list() else {
            return Err(self.expected("(var list)", head));
        };
        let (rest, list) = (Local::temporary(), self.expr(list)?);
        let of_rest =
            |primitive| Expr::primitive_call(primitive, vec![Expr::local(&rest, span)], head.span);
        let body = self.binding(&[name], |this, locals| {
            Ok(Expr::block(
                vec![Step::Let(locals[0].clone(), of_rest("car"))],
                this.sequence(body, span)?,
                span,
            ))
        })?;
        let test = Expr::primitive_call("not", vec![of_rest("null?")], span);
        Ok(repeat(
            "dolist",
            Some(Variable(rest.clone(), list, of_rest("cdr"))),
            [test, body, nil(span)],
            span,
        ))
    }

    /// All passes share the variable. Where nothing can tell, it is a parameter and needs no cell.
    pub(super) fn for_(&mut self, head: &Syntax, body: &[Syntax], span: Span) -> Result<Expr> {
        let Some([name, first, test, step, result]) = head.as_list() else {
            let message =
                format!("for: expected (var init test step result), found {}", self.show(head));
            return self.throw("EXCEPTION", &message, span);
        };
        let first = self.expr(first)?;
        self.binding(&[name], |this, locals| {
            let local = locals[0].clone();
            let mut parts = [this.test(test)?, this.sequence(body, span)?, this.expr(result)?];
            let mut step = this.expr(step)?;
            if let Some(next) = assigned_value(&mut step, &local)
                && !parts.iter().chain([&*next]).any(|part| shares(part, &local, false))
            {
                let next = std::mem::replace(next, nil(span));
                return Ok(repeat("for", Some(Variable(local, first, next)), parts, span));
            }
            let body = std::mem::replace(&mut parts[1], nil(span));
            parts[1] = Expr::block(vec![Step::Do(body)], step, span);
            Ok(Expr::block(vec![Step::Let(local, first)], repeat("for", None, parts, span), span))
        })
    }
}
