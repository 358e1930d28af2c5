//! The textbook CPS conversion (Plotkin, "Call-by-name, call-by-value and the λ-calculus", 1975),
//! for contrast with `passes::cps`.
//!
//! ```text
//! [x]            = (lambda (k) (k x))
//! [(lambda x e)] = (lambda (k) (k (lambda (c x) ([e] c))))
//! [(f a)]        = (lambda (k) ([f] (lambda (v) ([a] (lambda (w) (v k w))))))
//! [(if t a b)]   = (lambda (k) ([t] (lambda (v) (if v ([a] k) ([b] k)))))
//! ```
//!
//! The result is Scheme in which every procedure, primitives too, takes its continuation first.

use lexpr::Value;

use super::notation::{Redefinable, constant, form, formals, indexed, list, word};
use super::tree::redefinable;
use crate::ir::cps::{Program, Var};
use crate::ir::global::Global;
use crate::ir::tree::{Expr, Kind, Lambda, Renamed, Step};

/// The result nests as deep as the program is long.
pub const MOST_NODES: usize = 20_000;

pub fn convert(expr: &Expr<Renamed>, program: &Program) -> Option<Value> {
    let mut converter = Converter { program, names: redefinable(expr), count: 0 };
    (expr.size() <= MOST_NODES).then(|| converter.expr(expr))
}

struct Converter<'a> {
    program: &'a Program,
    names: Redefinable,
    count: usize,
}

fn lambda(parameter: Value, body: Value) -> Value {
    form("lambda", [list([parameter]), body])
}

impl Converter<'_> {
    fn fresh(&mut self, prefix: &str) -> Value {
        self.count += 1;
        word(format!("{prefix}{}", self.count))
    }

    fn var(&self, var: Var) -> Value {
        indexed(&self.program.names[var], var.index())
    }

    fn expr(&mut self, expr: &Expr<Renamed>) -> Value {
        let k = self.fresh("k");
        let pass = |value| list([k.clone(), value]);
        let body = match &expr.kind {
            Kind::Constant(value) => pass(constant(value.get())),
            Kind::Primitive(primitive) => pass(self.names.fixed(primitive.name)),
            Kind::Local(var) => pass(self.var(*var)),
            Kind::Global(global) => pass(self.names.global(global)),
            Kind::Cell((), global) => pass(form("cell", [self.names.global(global)])),
            Kind::Lambda(lambda) => pass(self.lambda(lambda)),
            Kind::Define(global, value) => self.store("define", global, value, &k),
            Kind::SetGlobal(global, value) => self.store("set!", global, value, &k),
            Kind::If(parts) => {
                let (test, v) = (self.expr(&parts[0]), self.fresh("v"));
                let [yes, no] = [1, 2].map(|arm| list([self.expr(&parts[arm]), k.clone()]));
                list([test, lambda(v.clone(), form("if", [v, yes, no]))])
            }
            Kind::Call(callee, arguments) => {
                let parts = [&**callee].into_iter().chain(arguments);
                let parts: Vec<_> = parts.map(|part| (self.expr(part), self.fresh("v"))).collect();
                let mut call: Vec<Value> = parts.iter().map(|(_, v)| v.clone()).collect();
                call.insert(1, k.clone());
                parts.into_iter().rfold(list(call), |rest, (part, v)| list([part, lambda(v, rest)]))
            }
            Kind::Block(steps, result) => {
                let steps: Vec<_> = steps.iter().map(|step| self.step(step)).collect();
                let last = list([self.expr(result), k.clone()]);
                steps.into_iter().rfold(last, |rest, step| match step {
                    (value, Some(v)) => list([value, lambda(v, rest)]),
                    (group, None) => form("letrec", [group, rest]),
                })
            }
            Kind::SetLocal(never, ..) | Kind::Letrec(never, ..) => match *never {},
        };
        lambda(k, body)
    }

    /// A term and the variable for its value, or the bindings of a `letrec`.
    fn step(&mut self, step: &Step<Renamed>) -> (Value, Option<Value>) {
        match step {
            Step::Do(expr) => (self.expr(expr), Some(self.fresh("v"))),
            Step::Let(var, expr) => (self.expr(expr), Some(self.var(*var))),
            Step::Fix((), group) => {
                (list(group.iter().map(|(var, f)| list([self.var(*var), self.lambda(f)]))), None)
            }
        }
    }

    fn lambda(&mut self, lambda: &Lambda<Renamed>) -> Value {
        let k = self.fresh("k");
        let own = lambda.parameters.iter().map(|var| self.var(*var));
        let parameters = formals([k.clone()].into_iter().chain(own).collect(), lambda.info.rest);
        form("lambda", [parameters, list([self.expr(&lambda.body), k])])
    }

    fn store(&mut self, keyword: &str, global: &Global, value: &Expr<Renamed>, k: &Value) -> Value {
        let (value, v) = (self.expr(value), self.fresh("v"));
        let store = form(keyword, [self.names.global(global), v.clone()]);
        list([value, lambda(v, list([k.clone(), store]))])
    }
}
