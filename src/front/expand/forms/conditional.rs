//! The conditionals.

use std::rc::Rc;

use thence_runtime::Value;
use thence_runtime::source::Span;

use super::Form;
use crate::base::failure::{Result, syntax_error};
use crate::front::expand::scope::Scope;
use crate::front::expand::{Context, Expr, Step};
use crate::front::syntax::Syntax;
use crate::ir::tree::Local;

pub(super) fn if_(cx: &mut Context, form: &Form) -> Result<Expr> {
    let (test, yes, no) = match form.operands {
        [test, yes] => (test, yes, None),
        [test, yes, no] => (test, yes, Some(no)),
        [_, _, _, extra, ..] => {
            let error = form.wrong_count("2 or 3 operands").related(extra.span, "one too many");
            return Err(error.note("a branch that does several things needs (begin ...)").into());
        }
        _ => return Err(form.wrong_count("2 or 3 operands").into()),
    };
    let (test, yes) = (cx.expr(test, form.scope)?, cx.expr(yes, form.scope)?);
    let no = no.map_or_else(|| Ok(Expr::unspecified(form.span)), |no| cx.expr(no, form.scope))?;
    Ok(Expr::branch(test, yes, no, form.span))
}

pub(super) fn when(cx: &mut Context, form: &Form, wanted: bool) -> Result<Expr> {
    let ([test], body) = form.with_body()?;
    let (test, body, nothing) = (
        cx.expr(test, form.scope)?,
        cx.sequence(body, form.scope, form.span)?,
        Expr::unspecified(form.span),
    );
    Ok(if wanted {
        Expr::branch(test, body, nothing, form.span)
    } else {
        Expr::branch(test, nothing, body, form.span)
    })
}

/// Expands the operands, and joins them from the right.
fn chain(
    cx: &mut Context,
    form: &Form,
    empty: Value,
    join: impl Fn(Expr, Expr) -> Expr,
) -> Result<Expr> {
    let tests =
        cx.nested(form.operands.len(), form.span, |cx| cx.exprs(form.operands, form.scope))?;
    Ok(tests
        .into_iter()
        .rev()
        .reduce(|rest, test| join(test, rest))
        .unwrap_or_else(|| Expr::immediate(empty, form.span)))
}

pub(super) fn and(cx: &mut Context, form: &Form) -> Result<Expr> {
    chain(cx, form, Value::TRUE, |test, rest| {
        Expr::branch(test, rest, Expr::immediate(Value::FALSE, form.span), form.span)
    })
}

pub(super) fn or(cx: &mut Context, form: &Form) -> Result<Expr> {
    chain(cx, form, Value::FALSE, |test, rest| keeping_test(test, |value| value, rest, form.span))
}

/// `(let ((t test)) (if t (then t) otherwise))`.
fn keeping_test(test: Expr, then: impl FnOnce(Expr) -> Expr, otherwise: Expr, span: Span) -> Expr {
    let value = Local::temporary();
    let branch =
        Expr::branch(Expr::local(&value, span), then(Expr::local(&value, span)), otherwise, span);
    Expr::block(vec![Step::Let(value, test)], branch, span)
}

/// What follows the test of a clause.
enum Consequent {
    Body(Expr),
    /// After `=>`.
    Receiver(Expr),
    Missing,
}

/// A clause's head, or None for `else`, and its consequent.
type Clause<T> = (Option<T>, Consequent, Span);

fn clauses<T>(
    cx: &mut Context,
    all: &[Syntax],
    scope: &Rc<Scope>,
    mut head: impl FnMut(&mut Context, &Syntax) -> Result<T>,
) -> Result<Vec<Clause<T>>> {
    let mut clauses = Vec::new();
    for (index, clause) in all.iter().enumerate() {
        let Some([first, rest @ ..]) = clause.as_list() else {
            return Err(cx.expected("a clause in parentheses", clause).into());
        };
        let is_else = cx.is_keyword(first, "else", scope)?;
        if is_else && let Some(later) = all.get(index + 1) {
            return Err(syntax_error(later.span, "no clause may follow the `else` clause")
                .related(first.span, "the `else` is here")
                .into());
        }
        let head = if is_else { None } else { Some(head(cx, first)?) };
        let consequent = match rest {
            [] if is_else => {
                return Err(syntax_error(clause.span, "the `else` clause has no expression").into());
            }
            [] => Consequent::Missing,
            [arrow, receiver] if cx.is_keyword(arrow, "=>", scope)? => {
                Consequent::Receiver(cx.expr(receiver, scope)?)
            }
            _ => Consequent::Body(cx.sequence(rest, scope, clause.span)?),
        };
        clauses.push((head, consequent, clause.span));
    }
    Ok(clauses)
}

pub(super) fn cond(cx: &mut Context, form: &Form) -> Result<Expr> {
    let (all, scope) = (form.operands, form.scope);
    let clauses = cx.nested(all.len(), form.span, |cx| {
        clauses(cx, all, scope, |cx, test| cx.expr(test, scope))
    })?;
    clauses.into_iter().try_rfold(Expr::unspecified(form.span), |rest, (test, consequent, span)| {
        Ok(match (test, consequent) {
            (None, Consequent::Body(body)) => body,
            (None, _) => {
                return Err(syntax_error(span, "`else` has no value to pass with `=>`").into());
            }
            (Some(test), Consequent::Body(body)) => Expr::branch(test, body, rest, span),
            (Some(test), Consequent::Receiver(receiver)) => {
                keeping_test(test, |value| Expr::call(receiver, vec![value], span), rest, span)
            }
            (Some(test), Consequent::Missing) => keeping_test(test, |value| value, rest, span),
        })
    })
}

/// Several fixnums, or several characters, as bit sets: each one's first member, and its bits.
fn as_sets(data: &[Syntax]) -> Option<Vec<(Value, usize)>> {
    let members = |ordinal: fn(Value) -> Option<i64>| -> Option<Vec<(i64, Value)>> {
        data.iter()
            .map(|datum| datum.as_constant().and_then(|value| Some((ordinal(value)?, value))))
            .collect()
    };
    let mut members = members(Value::as_fixnum)
        .or_else(|| members(|c| Some(c.as_char()? as i64)))
        .filter(|all| all.len() > 2)?;
    members.sort_by_key(|(ordinal, _)| *ordinal);
    let (mut sets, mut start) = (Vec::<(Value, usize)>::new(), 0);
    for (ordinal, value) in members {
        match sets.last_mut() {
            Some((_, bits)) if ordinal - start < 60 => *bits |= 1 << (ordinal - start),
            _ => {
                start = ordinal;
                sets.push((value, 1));
            }
        }
    }
    Some(sets)
}

pub(super) fn case(cx: &mut Context, form: &Form) -> Result<Expr> {
    let ([key], all) = form.at_least()?;
    let (value, key) = (cx.expr(key, form.scope)?, Local::temporary());
    let test = |cx: &mut Context, data: &Syntax| {
        let (all, span) = (cx.list(data, "a list of data, such as (1 2)")?, data.span);
        let mut compare = |primitive, datum| -> Result<Expr> {
            let arguments = vec![Expr::local(&key, span), cx.quote(datum)?];
            Ok(Expr::primitive_call(primitive, arguments, span))
        };
        let in_set = |(first, bits): (Value, usize)| {
            let [first, bits] =
                [first, Value::index(bits)].map(|value| Expr::immediate(value, span));
            Expr::primitive_call("%in-set?", vec![Expr::local(&key, span), first, bits], span)
        };
        let tests: Vec<Expr> = match as_sets(all).filter(|sets| sets.len() <= 32) {
            Some(sets) => sets.into_iter().map(in_set).collect(),
            None if all.len() > 32 => return compare("memv", data),
            None => all.iter().map(|datum| compare("eqv?", datum)).collect::<Result<_>>()?,
        };
        let either =
            |rest, test| Expr::branch(test, Expr::immediate(Value::TRUE, span), rest, span);
        let test = tests.into_iter().rev().reduce(either);
        Ok(test.unwrap_or_else(|| Expr::immediate(Value::FALSE, span)))
    };
    let clauses = cx.nested(all.len(), form.span, |cx| clauses(cx, all, form.scope, test))?;
    let dispatch = clauses.into_iter().rfold(
        Expr::unspecified(form.span),
        |rest, (test, consequent, span)| {
            let body = match consequent {
                Consequent::Body(body) => body,
                Consequent::Receiver(receiver) => {
                    Expr::call(receiver, vec![Expr::local(&key, span)], span)
                }
                Consequent::Missing => Expr::unspecified(span),
            };
            match test {
                Some(test) => Expr::branch(test, body, rest, span),
                None => body,
            }
        },
    );
    Ok(Expr::block(vec![Step::Let(key, value)], dispatch, form.span))
}
