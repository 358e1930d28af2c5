//! Calls. Those of CORE's smallest functions become copies of their bodies.
//!
//! ```text
//! before: (if (eq (car xs) 0) a b)
//! after:  (if (let ((t (if (null? xs) xs (car xs)))) (and (number? t) (= t 0))) a b)
//! ```
//!
//! No definition can change what such a name means as an operator, so the copy needs no guard.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use thence_runtime::print::plisp::symbol::is_core;
use thence_runtime::source::Span;
use thence_runtime::{Value, number};

use super::packages::Found;
use super::{Expander, Expr, Step, help, nil};
use crate::base::failure::{Result, internal_error, syntax_error};
use crate::front::expand::library::{Library, LibraryName};
use crate::front::expand::{Binding, Context, Evaluator};
use crate::front::syntax::Syntax;
use crate::ir::global::Global;
use crate::ir::rewrite::Rewrite;
use crate::ir::tree::{Kernel, Kind, Lambda, Local};

const OPEN_CODED: &str = include_str!("../../../runtime/scheme/thence/plisp/operators.scm");

/// Beyond this many operands, arithmetic is a call, so that a long sum makes no deep tree.
const MOST_OPERANDS: usize = 8;

pub(super) fn library(host: &dyn Evaluator) -> Result<Rc<Library>> {
    Context::new(host).library(&LibraryName::of(&["thence", "plisp", "core"]), Span::NONE)
}

/// What the library calls a function of CORE.
pub(super) fn library_name(name: &str) -> String {
    if name.starts_with(char::is_alphabetic) { name.to_owned() } else { format!("CORE{name}") }
}

/// T or NIL, from a Scheme test.
pub(super) fn truth(test: Expr) -> Expr {
    let span = test.span;
    Expr::branch(test, Expr::immediate(Value::TRUE, span), nil(span), span)
}

pub(super) fn constant(expr: &Expr) -> Option<Value> {
    if let Kind::Constant(constant) = &expr.kind { Some(constant.get()) } else { None }
}

/// A Scheme test, from a pLisp value. It undoes `truth`.
pub(super) fn as_test(expr: Expr) -> Expr {
    let span = expr.span;
    match expr.kind {
        Kind::Constant(value) => Expr::immediate(Value::boolean(!value.get().is_nil()), span),
        Kind::Block(steps, result) => Expr::block(steps, as_test(*result), span),
        Kind::If(parts) => match *parts {
            [test, yes, no]
                if (constant(&yes), constant(&no)) == (Some(Value::TRUE), Some(Value::NIL)) =>
            {
                test
            }
            [test, yes, no] => Expr::branch(test, as_test(yes), as_test(no), span),
        },
        kind => Expr::primitive_call(
            "not",
            vec![Expr::primitive_call("null?", vec![kind.at(span)], span)],
            span,
        ),
    }
}

impl Expander<'_> {
    fn library_binding(&self, name: &str) -> Result<Option<Global>> {
        let mut context = Context::new(self.host);
        let Some(Binding::Global(global)) = context.lookup(&self.core.top, &name.into())? else {
            return Ok(None);
        };
        context.want(&global);
        context.expand_wanted().map(|()| Some(global))
    }

    pub(super) fn library_global(&self, name: &str) -> Result<Global> {
        self.library_binding(name)?
            .ok_or_else(|| internal_error(format!("{} lacks {name}", self.core.name)))
    }

    pub(super) fn core_function(&self, name: &str) -> Result<Option<Global>> {
        if is_core(name) { self.library_binding(&library_name(name)) } else { Ok(None) }
    }

    pub(super) fn library_call(
        &self,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        Ok(call_global(&self.library_global(name)?, arguments, span))
    }

    pub(super) fn call(&mut self, head: &Syntax, operands: &[Syntax], span: Span) -> Result<Expr> {
        let Some(name) = head.name() else {
            return Ok(Expr::call(self.expr(head)?, self.exprs(operands)?, span));
        };
        if let Some(function) = self.core_function(name)? {
            return self.core_call(name, &function, operands, span);
        }
        if self.local(name).is_none()
            && let Some(Found::Scheme(procedure)) = self.find(name)?
        {
            let arguments = self
                .exprs(operands)?
                .into_iter()
                .map(|argument| self.library_call("to-scheme", vec![argument], span));
            let call = Expr::call(
                Expr::stable(procedure, head.span),
                arguments.collect::<Result<_>>()?,
                span,
            );
            return self.library_call("from-scheme-result", vec![call], span);
        }
        Ok(Expr::call(self.variable(name, head.span)?, self.exprs(operands)?, span))
    }

    fn core_call(
        &mut self,
        name: &str,
        function: &Global,
        operands: &[Syntax],
        span: Span,
    ) -> Result<Expr> {
        if function.known_procedure().is_some_and(|known| known.clause(operands.len()).is_none()) {
            let message =
                format!("`{}` cannot take {} operands", name.to_lowercase(), operands.len());
            let usage = help::core(self.host, name).map(|(usage, _)| usage).unwrap_or_default();
            return Err(syntax_error(span, message).hint(format!("expected {usage}")).into());
        }
        let mut arguments = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let takes_function =
                index == 0 && matches!(name, "APPLY" | "FUNCALL" | "MAP" | "MAPCAR" | "MAPCAN");
            let core = operand
                .name()
                .filter(|name| takes_function && self.local(name).is_none())
                .map(|name| self.core_function(name));
            arguments.push(match core.transpose()?.flatten() {
                Some(function) => Kind::Global(function).at(operand.span),
                None => self.expr(operand)?,
            });
        }
        match name {
            "LIST" => Ok(Expr::primitive_call("list", arguments, span)),
            "NOT" | "NULL" => Ok(truth(Expr::primitive_call(
                "not",
                arguments.into_iter().map(as_test).collect(),
                span,
            ))),
            "FUNCALL" => {
                let rest = arguments.split_off(1);
                Ok(Expr::call(self.library_call("function", arguments, span)?, rest, span))
            }
            "EQ" => self.eq(arguments, span),
            "+" | "-" | "*" | "/" if (3..=MOST_OPERANDS).contains(&arguments.len()) => {
                let combine =
                    self.library_global(if matches!(name, "+" | "-") { "CORE+" } else { "CORE*" })?;
                let others = arguments.split_off(1).into_iter().rev();
                arguments.extend(
                    others.reduce(|right, left| call_global(&combine, vec![left, right], span)),
                );
                Ok(call_global(function, arguments, span))
            }
            _ => Ok(call_global(function, arguments, span)),
        }
    }

    /// A constant or a sum as an operand decides which of `eq`'s cases can apply.
    fn eq(&self, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        if constant(&arguments[0]).is_some() {
            arguments.swap(0, 1);
        }
        let name = match constant(&arguments[1]) {
            Some(value) if number::is_number(value) => "eq-number",
            Some(value) if value.as_symbol().is_some() => "eq-symbol",
            Some(value) if !value.is_pointer() => "eq-word",
            None if is_arithmetic(&arguments[1]) => "eq-number",
            _ => "EQ",
        };
        self.library_call(name, arguments, span)
    }
}

fn is_arithmetic(expr: &Expr) -> bool {
    expr.as_primitive_call().is_some_and(|(it, _)| matches!(it.name, "+" | "-" | "*"))
}

fn is_open_coded(function: &Global) -> bool {
    let heads = ["({} ", "({})", "{}\n"].map(|head| head.replace("{}", &function.name));
    heads.iter().any(|head| OPEN_CODED.contains(&format!("\n(define {head}")))
}

fn call_global(function: &Global, arguments: Vec<Expr>, span: Span) -> Expr {
    let known = function.known_procedure().filter(|_| is_open_coded(function));
    let clause =
        known.and_then(|known| Some(known.clauses[known.clause(arguments.len())?].clone()));
    let Some(lambda) = clause.filter(|lambda| !lambda.info.rest) else {
        return Expr::call(Kind::Global(function.clone()).at(span), arguments, span);
    };
    let mut uses = 0;
    lambda.body.walk(&mut |expr| uses += usize::from(matches!(expr.kind, Kind::Local(_))));
    let is_direct = arguments.iter().all(|argument| duplicate(argument).is_some())
        || uses == arguments.len() && starts_with(&lambda.body, &lambda.parameters);
    let (mut copier, mut steps) = (Copier { span, values: FxHashMap::default() }, Vec::new());
    for (parameter, argument) in lambda.parameters.iter().zip(arguments) {
        match is_direct || constant(&argument).is_some() {
            true => _ = copier.values.insert(parameter.clone(), argument),
            false => steps.push(Step::Let(copier.fresh(parameter), argument)),
        }
    }
    Expr::block(steps, copier.expr(&lambda.body), span)
}

/// Whether the first thing that the expression does is to read these variables, in order.
fn starts_with(expr: &Expr, locals: &[Local]) -> bool {
    match &expr.kind {
        Kind::Local(local) => std::slice::from_ref(local) == locals,
        Kind::If(parts) => starts_with(&parts[0], locals),
        Kind::Call(_, arguments) if arguments.len() == 1 => starts_with(&arguments[0], locals),
        Kind::Call(_, arguments) => {
            arguments.len() == locals.len()
                && arguments.iter().zip(locals.chunks(1)).all(|(argument, local)| {
                    matches!(argument.kind, Kind::Local(_)) && starts_with(argument, local)
                })
        }
        _ => false,
    }
}

fn duplicate(expr: &Expr) -> Option<Expr> {
    match &expr.kind {
        Kind::Local(local) => Some(Expr::local(local, expr.span)),
        Kind::Constant(constant) => Some(Kind::Constant(constant.clone()).at(expr.span)),
        _ => None,
    }
}

/// Copies a body to the place of a call, with new variables.
struct Copier {
    span: Span,
    values: FxHashMap<Local, Expr>,
}

impl Copier {
    fn fresh(&mut self, local: &Local) -> Local {
        let fresh = Local::temporary();
        self.values.insert(local.clone(), Expr::local(&fresh, self.span));
        fresh
    }
}

impl Rewrite<Kernel, Kernel> for Copier {
    fn expr(&mut self, expr: &Expr) -> Expr {
        let span = self.span;
        match &expr.kind {
            Kind::Local(local) => (self.values.get(local).and_then(duplicate))
                .or_else(|| self.values.remove(local))
                .expect("an argument that is no atom is used once"),
            Kind::Call(callee, arguments) if let Kind::Global(function) = &callee.kind => {
                call_global(function, self.all(arguments), span)
            }
            Kind::Block(steps, result) => {
                let copy = |step: &Step| match step {
                    Step::Do(expr) => Step::Do(self.expr(expr)),
                    Step::Let(local, value) => Step::Let(self.fresh(local), self.expr(value)),
                    Step::Fix(never, _) => match *never {},
                };
                Expr::block(steps.iter().map(copy).collect(), self.expr(result), span)
            }
            _ => Expr { span, ..self.common(expr) },
        }
    }

    fn lambda(&mut self, lambda: &Lambda<Kernel>) -> Lambda<Kernel> {
        let parameters = lambda.parameters.iter().map(|parameter| self.fresh(parameter)).collect();
        Lambda { info: lambda.info.clone(), parameters, body: self.expr(&lambda.body) }
    }
}
